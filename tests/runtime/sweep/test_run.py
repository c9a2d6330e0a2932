import csv
import statistics
from dataclasses import replace
from pathlib import Path

import pytest
import sweeps
from mishaps import meddle_with_simulations
from sweeps import SEARCH, TWO_STAGES

import wagopt
from wagopt.runtime.execute import worker
from wagopt.runtime.simulate.protocol import SimulationError

pytestmark = pytest.mark.usefixtures("no_pages")

ROBUST = Path(__file__).parents[2] / "cases/channel/robust.wag"
SIGMAS = "sweep { sigma in [0.01, 0.3] }"


def states(answer):
    return [trial["state"] for trial in answer["trials"]]


def figures(result):
    return result.model_dump(include={"initial", "history", "stages", "logits", "simulations"})


def test_each_trial_is_a_nested_run_and_the_best_is_a_study_that_runs(sweep, store, project):
    answer = sweep(SIGMAS)
    scores = [
        wagopt.run("sweep.wag", overrides={"sigma": sigma}).final.mean for sigma in (0.01, 0.3)
    ]
    assert [trial["score"] for trial in answer["trials"]] == pytest.approx(scores, rel=1e-14)
    assert scores[0] != scores[1]
    assert answer["best"]["score"] == max(trial["score"] for trial in answer["trials"])
    children = store.runs({"mlflow.parentRunId": answer["run_id"]})[::-1]
    assert [run.run_id for run in children] == [trial["run_id"] for trial in answer["trials"]]
    assert [run.params["let.sigma"] for run in children] == ["0.01", "0.3"]
    parent = store.find(answer["run_id"])
    assert (parent.status, parent.metrics["best_score"]) == ("finished", answer["best"]["score"])
    rows = list(csv.DictReader(store.download(parent.run_id, "trials.csv").open()))
    assert [float(row["score ($)"]) for row in rows] == pytest.approx(sorted(scores)[::-1])
    (project / "sweep.wag").unlink()
    assert wagopt.run(answer["best"]["study"]).final.mean == max(scores)


def test_variants_are_swept_and_scored_in_the_users_units(sweep):
    answer = sweep("sweep { variant in [base, two_stages]; score = mean(oil_produced) }")
    for trial, stages in zip(answer["trials"], (1, 2), strict=True):
        result = wagopt.load(trial["run_id"])
        assert len(result.stages) == stages
        barrels = statistics.fmean(result.final.oil_produced) / 0.158987294928
        assert trial["score"] == pytest.approx(barrels)
    best = wagopt.load(answer["best"]["run_id"])
    assert figures(wagopt.run(answer["best"]["study"])) == figures(best)


def test_repeats_run_every_point_on_the_same_seeds(sweep, store):
    answer = sweep("let s = 5", "optimizer { seed = s }", SIGMAS, "sweep { repeats = 2 }")
    for trial in answer["trials"]:
        assert [store.find(run).params["optimizer.seed"] for run in trial["runs"]] == ["5", "6"]
        assert trial["score"] == pytest.approx(statistics.mean(trial["scores"]))
        assert trial["spread"] == pytest.approx(statistics.stdev(trial["scores"]))
        assert trial["spread"] > 0
    alone = wagopt.run("sweep.wag", overrides={"sigma": 0.3, "s": 6})
    assert figures(alone) == figures(wagopt.load(answer["trials"][1]["runs"][1]))


def test_a_first_stage_that_trials_share_is_computed_once_and_changes_nothing(sweep, simulations):
    answer = sweep(TWO_STAGES, "sweep { tail in [34%, 67%, 100%]; score = worst(npv) }")
    results = [wagopt.load(trial["run_id"]) for trial in answer["trials"]]
    shared = results[0].stages[0].simulations
    assert len(simulations) == shared + sum(result.stages[1].simulations for result in results)
    assert [trial["score"] for trial in answer["trials"]] == [r.final.min for r in results]
    assert figures(results[1]) == figures(wagopt.run("sweep.wag", overrides={"tail": "67%"}))


def test_running_again_simulates_nothing_and_one_more_value_costs_one_run(sweep, simulations):
    first = sweep(SIGMAS)
    simulations.clear()
    assert sweep(SIGMAS) == first
    assert simulations == []
    wider = sweep("sweep { sigma in [0.01, 0.3, 1] }")
    assert len(simulations) == wagopt.load(wider["trials"][2]["run_id"]).simulations
    assert [t["score"] for t in wider["trials"][:2]] == [t["score"] for t in first["trials"]]


def test_a_failed_trial_is_recorded_and_is_all_that_runs_the_next_time(
    sweep, store, simulations, monkeypatch
):
    working = worker.choose_simulator

    class Broken:
        def simulate(self, job, cancel):
            raise SimulationError("the solver diverged")

    with monkeypatch.context() as patch:
        patch.setattr(
            worker,
            "choose_simulator",
            lambda plan: Broken() if plan.stages[0].perturbation == 0.01 else working(plan),
        )
        answer = sweep(SIGMAS)
    failed, finished = answer["trials"]
    assert (states(answer), failed["score"]) == (["failed", "finished"], None)
    assert "the solver diverged" in failed["error"]
    assert store.find(failed["run_id"]).status == "failed"
    assert answer["best"]["run_id"] == finished["run_id"]
    simulations.clear()
    again = sweep(SIGMAS)
    assert (again["run_id"], states(again)) == (answer["run_id"], ["finished"] * 2)
    assert len(simulations) == wagopt.load(failed["run_id"]).simulations


def test_a_sweep_fails_when_every_trial_does(sweep, store, monkeypatch):
    def diverge(*_):
        raise SimulationError("the solver diverged")

    meddle_with_simulations(monkeypatch.setattr, diverge)
    answer = sweep(SIGMAS, status=1)
    assert (states(answer), answer["best"]) == (["failed"] * 2, None)
    assert store.find(answer["run_id"]).status == "failed"


def test_a_point_inside_a_range_that_does_not_compile_is_a_failed_trial(sweep, store):
    lines = "let life = 720 days", "schedule { lifetime = life }"
    answer = sweep(*lines, "sweep { life in 720..1440 days; trials = 2 }", status=1)
    for trial in answer["trials"]:
        assert "sweep.wag:" in trial["error"]
        assert store.find(trial["run_id"]).status == "failed"


def test_an_infeasible_trial_is_never_the_best(sweep, monkeypatch):
    from wagopt.runtime.optimize import optimizer

    honest = optimizer.verdict
    monkeypatch.setattr(
        optimizer,
        "verdict",
        lambda n, goal, at: replace(honest(n, goal, at), feasible=at.stage.budget < 40),
    )
    answer = sweep("sweep { budget in [15, 40] }")
    modest, ahead = answer["trials"]
    assert ahead["score"] > modest["score"]
    assert (ahead["feasible"], answer["best"]["number"]) == (False, 1)


def test_a_range_is_searched_and_trials_that_fall_behind_are_stopped(sweep, store):
    answer = sweep(SEARCH)
    sigmas = [float(trial["params"]["sigma"]) for trial in answer["trials"]]
    assert len(set(sigmas)) == 6
    assert 0.001 <= min(sigmas) < 0.1 < max(sigmas) <= 3
    assert states(answer)[:3] == ["finished"] * 3
    pruned = [trial["run_id"] for trial in answer["trials"] if trial["state"] == "pruned"]
    assert pruned
    assert all(store.find(run).status == "pruned" and not wagopt.load(run).stages for run in pruned)
    assert answer["best"]["state"] == "finished"


def test_more_trials_go_on_with_the_same_sweep(sweep):
    few, more = (sweep(f"sweep {{ budget in 15..30; trials = {n} }}") for n in (1, 2))
    assert (more["run_id"], more["trials"][:1]) == (few["run_id"], few["trials"])
    assert more["trials"][1]["params"]["budget"].isdigit()


@pytest.mark.parametrize(("edit", "status"), [("# a remark", 0), ("optimizer { seed = 9 }", 1)])
def test_a_study_whose_meaning_is_edited_under_a_sweep_stops_it(
    project, wag, monkeypatch, edit, status
):
    study = sweeps.write(project, SIGMAS)
    meddle_with_simulations(
        monkeypatch.setattr, lambda n, _: n == 4 and sweeps.write(project, SIGMAS, edit)
    )
    finished = wag("sweep", study)
    assert finished.status == status
    assert ("was changed while the sweep ran" in finished.err) == bool(status)


def test_a_sweep_that_is_running_is_not_started_twice(sweep, store, wag):
    with store.folder(sweep("sweep { sigma in [1] }")["run_id"]).hold():
        status, _, err = wag("sweep", "sweep.wag")
    assert status == 2
    assert "still running" in err


def test_a_bad_point_is_refused_before_anything_is_simulated(project, wag, store, simulations):
    status, _, err = wag("sweep", sweeps.write(project, "sweep { budget in [40, 2] }").name)
    assert (status, simulations, store.runs()) == (2, [], [])
    assert err.startswith("sweep.wag:")


def test_the_channel_cases_sweep_runs_on_a_coarse_model(project, wag):
    lines = f'include "{ROBUST.as_posix()}"', "ensemble { realizations = 3 }"
    lines += "optimizer { budget = 45 }", "execution { time_step = 180 days }"
    (project / "small.wag").write_text("\n".join(lines))
    status, out, err = wag("sweep", "small.wag", "--set", "sigma=0.1", "--set", "tail=40%")
    assert status == 0, err
    assert out.count(" finished ") == 3
    assert "Score: cvar(npv, 20%)" in out
