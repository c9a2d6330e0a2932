import json

import pytest
from mishaps import essence

import wagopt
from wagopt.runtime.events import Advanced, Notice, Prune, Simulated
from wagopt.runtime.origin import Origin
from wagopt.runtime.run import advance_run, create_run
from wagopt.runtime.stored import compile_origin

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


def warm_study(tiny_study, run_id):
    study = tiny_study.with_name("warm.wag")
    study.write_text(
        f'study warm\ninclude "tiny.wag"\ncontrols {{ warm_start = run("{run_id}") }}\n'
    )
    return study


def test_a_warm_start_begins_where_its_source_ended_and_links_to_it(tiny_study, store):
    source = wagopt.run(tiny_study)
    warm = wagopt.run(warm_study(tiny_study, source.run_id[:8]))
    assert warm.initial.npv == pytest.approx(source.final.npv, rel=1e-6)
    tags = store.find(warm.run_id).tags
    assert tags["wag.warm_start"] == source.run_id
    assert f"/runs/{source.run_id}" in tags["mlflow.note.content"]


def test_a_warm_start_from_a_file_keeps_it_and_links_to_the_run_that_wrote_it(tiny_study, store):
    source, text = wagopt.run(tiny_study), tiny_study.read_text()
    copy = tiny_study.with_name("copy.csv")
    copy.write_bytes(source.controls.read_bytes())
    for path, link in ((source.controls, source.run_id), (copy, copy.as_posix())):
        tiny_study.write_text(f'{text}controls {{ warm_start = file("{path.as_posix()}") }}\n')
        run_id, _ = created(store, tiny_study)
        assert store.find(run_id).tags["wag.warm_start"] == link
        assert store.download(run_id, "start.csv").read_bytes() == copy.read_bytes()


def test_a_warm_started_run_resumes_after_its_source_has_moved_on(tiny_study):
    source = wagopt.run(tiny_study)
    warm = wagopt.run(warm_study(tiny_study, source.run_id))
    assert wagopt.resume(source.run_id, budget=80).logits != source.logits
    assert wagopt.resume(warm.run_id, budget=60).initial == warm.initial


def test_a_warm_start_from_an_unknown_run_points_at_its_id(tiny_study):
    with pytest.raises(wagopt.StudyError, match=r"warm.wag:3:29: error: there is no run `abc123`"):
        wagopt.run(warm_study(tiny_study, "abc123"))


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
    monkeypatch.setattr("wagopt.runtime.sitting.write_artifacts", lambda *_: 1 / 0)
    heard = []
    result = advance_run(store, *created(store, tiny_study), listener=heard.append)
    assert result.status == "finished"
    assert isinstance(heard[-1], Notice)
    assert "could not be drawn" in heard[-1].message
