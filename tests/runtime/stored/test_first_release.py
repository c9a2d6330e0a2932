"""What the first release stored opens, and resumes under the rules that it began with."""

import json
import re
import shutil
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

import wagopt
from wagopt.runtime.execute import worker
from wagopt.runtime.simulate.valuation import value
from wagopt.runtime.stored.load import plan_to_resume
from wagopt.runtime.tracking.view import view_of

STORED = Path(__file__).with_name("first-release")
RUNS = json.loads((STORED / "names.json").read_text())


@pytest.fixture(autouse=True)
def _stored(project, no_reports, monkeypatch):
    monkeypatch.setattr("wagopt.runtime.sweep.summary.sweep_files", lambda _: {})
    for name in ("field.wag", "deck.wag", "SMALL.DATA"):
        shutil.copy(STORED / name, project)
    shutil.copytree(STORED / "runs", project / "mlruns/runs")
    with closing(sqlite3.connect(project / "mlruns/mlflow.db")) as database, database:
        for row in map(json.loads, (STORED / "database.jsonl").read_text().splitlines()):
            if isinstance(row, dict):
                columns, marks = ", ".join(row["columns"]), ", ".join("?" * len(row["columns"]))
                insert = f"INSERT OR REPLACE INTO {row['table']} ({columns}) VALUES ({marks})"
            else:
                database.execute(insert, row)


def test_a_finished_run_opens_in_every_command(wag, project):
    run_id = RUNS["finished"]
    result = wagopt.load(run_id)
    assert (result.status, len(result.stages)) == ("finished", 2)
    assert result.final.water_produced is None
    assert "CO2 stored" in wag("resume", run_id).out
    assert run_id[:8] in wag("runs").out
    for command in (["report", run_id], ["compare", run_id, RUNS["late"]], ["export", run_id]):
        finished = wag(*command)
        assert finished.status == 0, finished.err


@pytest.mark.parametrize("name", ["early", "late"])
def test_an_interrupted_run_ends_where_its_uninterrupted_twin_did(name):
    then, twin = wagopt.load(RUNS[name]), wagopt.load(RUNS["finished"])
    now = wagopt.resume(RUNS[name])
    assert (then.status, now.status, now.notes) == ("interrupted", "finished", ())
    assert now.history[: len(then.history)] == then.history
    assert now.simulations == twin.simulations
    # Another processor may round otherwise.
    assert now.logits == pytest.approx(twin.logits, abs=0.02)


def test_a_stored_run_keeps_its_rules_and_a_new_one_has_todays(store):
    plan = plan_to_resume(store, RUNS["late"])
    assert (plan.stages[1].violation, plan.controls.series[-1].group) == (0.01, None)
    new, old = wagopt.run("field.wag"), wagopt.load(RUNS["finished"])
    assert plan_to_resume(store, new.run_id).controls.series[-1].group.tolist() == [0, 1, 0, 1]
    assert new.stages[0].logits != pytest.approx(old.stages[0].logits, abs=0.02)
    assert new.stages[1].improved
    assert new.final.mean >= 0.99 * new.stages[0].value


def test_a_finished_run_takes_more_budget():
    then = wagopt.load(RUNS["finished"])
    now = wagopt.resume(RUNS["finished"], budget=200)
    assert now.stages[0].logits == then.stages[0].logits
    assert now.simulations > then.simulations


def test_a_finished_run_has_frames_and_a_place_beside_a_new_one(wag, store):
    frames = wagopt.frames(RUNS["finished"])
    assert frames.profiles is None and "oil_produced (STB)" in frames.history
    assert "has no profiles" in wag("export", RUNS["finished"], "--profiles", "p.csv").err
    new = wagopt.run("field.wag")
    done = wag("compare", RUNS["finished"], new.run_id, "--json")
    assert set(json.loads(done.out)["runs"][0]["settings"]) <= {"optimizer.violation"}
    assert "warning" not in done.err
    view = view_of([run for run in store.runs() if run.experiment == "field"], None)
    assert {"metrics.`npv_mean`", "metrics.`npv_millions`"} <= set(view["selectedColumns"])


def assert_all_values_are_todays(result, study):
    for values, controls in ((result.initial, None), (result.final, result.controls)):
        today = wagopt.simulate(study, controls=controls).realizations
        assert values.npv == pytest.approx([one.npv for one in today], rel=1e-4)


def test_a_run_on_a_deck_resumes():
    then, now = wagopt.load(RUNS["deck"]), wagopt.resume(RUNS["deck"])
    assert now.status == "finished"
    assert now.simulations > then.simulations
    assert_all_values_are_todays(now, "deck.wag")


@pytest.mark.parametrize(("name", "study"), [("deck", "deck.wag"), ("late", "field.wag")])
def test_corrected_results_are_announced_and_never_mixed(wag, store, monkeypatch, name, study):
    def corrected(production, *rest):
        return value(replace(production, volumes=0.8 * production.volumes), *rest)

    monkeypatch.setattr(worker, "value", corrected)
    finished = wag("resume", RUNS[name], "--json")
    (note,) = json.loads(finished.out)["notes"]
    # On top of what today's simulator really changes.
    assert float(re.search(r"NPV by up to ([\d.]+)%", note)[1]) == pytest.approx(20, abs=2)
    assert f"warning: {note}" in finished.err
    assert store.find(RUNS[name]).tags["wag.notes"] == note
    assert_all_values_are_todays(wagopt.load(RUNS[name]), study)


def test_a_sweep_goes_on_under_its_rules_and_says_so(store, caplog):
    (sweep,) = store.runs({"wag.kind": "sweep"})
    begun = [run.run_id for run in reversed(store.runs({"wag.kind": "trial"}))]
    result = wagopt.sweep("field.wag")
    assert (result.run_id, result.status) == (sweep.run_id, "finished")
    assert [trial.run_id for trial in result.trials[:2]] == begun
    last = result.trials[2].run_id
    assert plan_to_resume(store, last).stages[1].violation == 0.01
    assert begun[0] in store.find(last).tags["wag.shared"]
    assert "An earlier wagopt began this sweep" in caplog.text


def test_a_new_sweep_takes_over_no_stage_of_an_old_one(store, project):
    study = project / "other.wag"
    text = (project / "field.wag").read_text().replace("[99%, 95%, 90%]", "[98%]")
    study.write_text(text)
    result = wagopt.sweep(study)
    assert result.notes == ()
    assert "wag.shared" not in store.find(result.trials[0].run_id).tags
