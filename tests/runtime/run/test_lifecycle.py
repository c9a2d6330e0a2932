import json

import pytest
from mishaps import essence

import wagopt
from wagopt.runtime.origin import Origin
from wagopt.runtime.run.events import Advanced, Notice, Prune, Simulated
from wagopt.runtime.run.lifecycle import advance_run, create_run
from wagopt.runtime.stored.compiling import compile_origin

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")


def created(store, study, variant=None, after=None, **overrides):
    origin = Origin(study, overrides, variant)
    plan = compile_origin(origin, lambda: store)
    return create_run(store, plan, origin, after=after), plan


def test_a_run_raises_the_npv_within_its_budget_on_any_number_of_workers(tiny_study):
    one, three = (wagopt.run(tiny_study, workers=workers) for workers in (1, 3))
    assert one.final.mean > one.initial.mean
    assert 3 < one.simulations <= 40
    assert essence(one) == essence(three)


def test_simulating_the_controls_file_gives_the_final_npvs(tiny_study):
    result = wagopt.run(tiny_study)
    again = wagopt.simulate(tiny_study, controls=result.controls)
    assert [one.npv for one in again.realizations] == pytest.approx(result.final.npv, rel=1e-9)


def test_mlflow_holds_the_settings_the_source_and_the_convergence(tiny_study, store):
    result = wagopt.run(tiny_study, overrides={"price": "70 $/STB"})
    info = store.find(result.run_id)
    assert (info.status, info.experiment, info.name) == ("finished", "tiny", "tiny price=70 $/STB")
    assert info.params["economics.oil_price"] == info.params["let.price"] == "70 $/STB"
    assert info.params == result.settings
    assert {"version.wagopt", "version.numba", "version.python"} < set(info.tags)
    manifest = json.loads(store.download(result.run_id, "run.json").read_text())
    assert info.tags["wag.hash"] == manifest["hash"]
    assert store.download(result.run_id, "study/tiny.wag").read_text() == tiny_study.read_text()
    curve = sorted((step, v) for key, step, v in store.readings(result.run_id) if key == "npv_mean")
    assert curve == [(point.simulations, point.values.mean) for point in result.history]
    assert info.metrics["gain"] == pytest.approx(
        100 * (result.final.mean / result.initial.mean - 1)
    )


def test_a_study_without_a_study_line_of_its_own_is_named_after_its_file(tiny_study, store):
    tiny_study.with_name("cheap_gas.wag").write_text('include "tiny.wag"\n')
    run = store.find(created(store, tiny_study.with_name("cheap_gas.wag"))[0])
    assert (run.experiment, run.name) == ("tiny", "cheap_gas")


def test_mlflow_has_the_objective_in_the_users_units(tiny_study, store):
    tiny_study.write_text(tiny_study.read_text() + "objective { maximize mean(oil_produced) }\n")
    result = wagopt.run(tiny_study)
    barrels = [
        one.oil_produced
        for one in wagopt.simulate(tiny_study, controls=result.controls).realizations
    ]
    assert store.find().metrics["objective"] == pytest.approx(sum(barrels) / 3)


def test_held_out_realizations_judge_the_result_and_do_not_shape_it(tiny_study, store):
    result = wagopt.run(tiny_study, variant="held_out")
    assert result.logits == wagopt.run(tiny_study).logits
    for controls, values in (
        (None, result.held_out.initial),
        (result.controls, result.held_out.final),
    ):
        unseen = wagopt.simulate(tiny_study, variant="held_out", controls=controls).realizations[3:]
        assert result.held_out.realizations == tuple(one.name for one in unseen)
        assert values.npv == pytest.approx([one.npv for one in unseen], rel=1e-9)
    gain = 100 * (result.held_out.final.mean / result.held_out.initial.mean - 1)
    assert store.find(result.run_id).metrics["held_out_gain"] == pytest.approx(gain)


def test_taking_over_an_earlier_stage_equals_computing_it(tiny_study, store):
    source, plan = created(store, tiny_study, "two_stages", tail_budget="30")
    advance_run(store, source, plan)
    results, heard = [], []
    for after in (None, (source, 1)):
        run_id, plan = created(store, tiny_study, "two_stages", after)
        heard.append([])
        results.append(advance_run(store, run_id, plan, listener=heard[-1].append))
    assert essence(results[0]) == essence(results[1])
    assert sorted(store.readings(results[0].run_id)) == sorted(store.readings(results[1].run_id))
    simulated = [sum(isinstance(event, Simulated) for event in events) for events in heard]
    assert simulated == [results[0].simulations, results[0].stages[1].simulations]


def test_a_listener_can_prune_a_run(tiny_study, store):
    def listener(event):
        if isinstance(event, Advanced) and len(event.result.history) == 2:
            raise Prune

    result = advance_run(store, *created(store, tiny_study), listener=listener)
    assert (result.status, len(result.history)) == ("pruned", 2)
    assert store.find(result.run_id).status == "pruned"


def test_a_report_that_cannot_be_drawn_does_not_fail_the_run(tiny_study, store, monkeypatch):
    monkeypatch.setattr("wagopt.runtime.run.attempt.write_artifacts", lambda *_: 1 / 0)
    heard = []
    result = advance_run(store, *created(store, tiny_study), listener=heard.append)
    assert result.status == "finished"
    assert isinstance(heard[-1], Notice)
    assert "could not be drawn" in heard[-1].message
