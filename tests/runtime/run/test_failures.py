import json

import pytest
from mishaps import essence, meddle_with_simulations

import wagopt
from wagopt.runtime.simulate.protocol import SimulationError

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")


@pytest.fixture
def failing(monkeypatch):
    def install(when):
        def meddle(number, job):
            if when(number, job):
                raise SimulationError("the solver diverged", "step 7\nresidual 1e30")

        meddle_with_simulations(monkeypatch.setattr, meddle)

    return install


def test_a_simulation_that_fails_once_is_tried_again_and_changes_nothing(tiny_study, failing):
    unbroken = wagopt.run(tiny_study)
    failing(lambda number, _: number == 5)
    result = wagopt.run(tiny_study)
    assert [failure.recovered for failure in result.failures] == [True]
    assert essence(result.model_copy(update={"failures": ()})) == essence(unbroken)


def test_a_lost_perturbation_is_shown_with_its_log_and_the_run_goes_on(
    tiny_study, failing, wag, store
):
    doomed = []

    def fourth_and_its_retry(number, job):
        identity = (job.realization, job.schedule.target.tobytes())
        doomed.extend([identity] * (number == 4))
        return identity in doomed

    failing(fourth_and_its_retry)
    status, out, err = wag("run", tiny_study, "--workers", 1, "--json")
    answer = json.loads(out)
    assert status == 0
    assert answer["stages"][0]["mean"] > answer["initial"]["mean"]
    assert "1 simulation failed, 1 of them twice" in err
    (failure,) = answer["failures"]
    assert f"{failure['realization']}: the solver diverged" in err
    assert "residual 1e30" in store.download(answer["run_id"], failure["log"]).read_text()
    info = store.find(answer["run_id"])
    assert info.metrics["failures"] == 1
    assert "the solver diverged" in info.tags["wag.failures"]


def test_too_many_failures_stop_the_run_and_it_can_be_resumed(tiny_study, failing, wag, store):
    failing(lambda number, _: number > 15)
    status, _, err = wag("run", tiny_study)
    stopped = wagopt.load()
    assert (status, stopped.status, store.find().status) == (1, "failed", "failed")
    assert "more than the 20% that the study allows" in err
    assert f"wag resume {stopped.run_id}" in err
    assert stopped.controls.exists()
    assert "failed twice" in store.find().tags["wag.error"]
    failing(lambda *_: False)
    resumed = wagopt.resume()
    assert (resumed.status, resumed.failures) == ("finished", stopped.failures)
    assert resumed.history[: len(stopped.history)] == stopped.history
    assert "wag.error" not in store.find().tags


def test_a_run_that_bears_no_failure_resumes_as_if_unbroken(tiny_study, failing):
    tiny_study.write_text(tiny_study.read_text() + "execution { failure_share = 0% }\n")
    unbroken = wagopt.run(tiny_study)
    failing(lambda number, job: number > 15 and job.realization == 1)
    with pytest.raises(wagopt.RunError, match=r"more than the 0%"):
        wagopt.run(tiny_study)
    failing(lambda *_: False)
    assert essence(wagopt.resume().model_copy(update={"failures": ()})) == essence(unbroken)


def test_a_start_that_fails_on_a_realization_stops_the_run(tiny_study, failing):
    name = wagopt.simulate(tiny_study).realizations[1].name
    failing(lambda _, job: job.realization == 1)
    with pytest.raises(wagopt.RunError, match=f"starting controls failed twice on {name}"):
        wagopt.run(tiny_study)


def test_a_held_out_realization_that_fails_is_left_out_of_both_means(tiny_study, failing):
    whole = wagopt.run(tiny_study, variant="held_out").held_out
    failing(lambda _, job: job.realization == 3 and (job.schedule.valves[:, 1] != 0.5).any())
    held = wagopt.run(tiny_study, variant="held_out").held_out
    assert held.realizations == whole.realizations[1:]
    assert (held.initial.npv, held.final.npv) == (whole.initial.npv[1:], whole.final.npv[1:])


def test_a_simulation_past_the_time_limit_has_failed(tiny_study):
    tiny_study.write_text(tiny_study.read_text() + "execution { time_limit = 1e-9 s }\n")
    with pytest.raises(wagopt.RunError, match=r"failed twice on .*time limit"):
        wagopt.run(tiny_study)


def test_a_missing_flow_is_refused_before_a_run_is_made(tiny_study, wag, store, monkeypatch):
    monkeypatch.setenv("WAG_FLOW", "no-such-flow")
    status, _, err = wag("run", tiny_study, "--simulator", "flow")
    assert (status, store.runs()) == (2, [])
    assert "no-such-flow" in err


def test_simulate_ends_with_the_simulators_last_words(tiny_study, failing, wag):
    failing(lambda *_: True)
    status, out, err = wag("simulate", tiny_study)
    assert (status, out) == (1, "")
    assert "failed twice: the solver diverged\n  | step 7\n  | residual 1e30" in err
