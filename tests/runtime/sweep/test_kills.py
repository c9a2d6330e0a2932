import shutil
import signal
import subprocess
import sys

import mishaps
import pytest
import sweeps
from sweeps import SEARCH, TWO_STAGES

from wagopt.runtime.stored.load import load_result
from wagopt.runtime.tracking.store import Store

pytestmark = pytest.mark.usefixtures("no_pages")

GRID = TWO_STAGES, "sweep { tail in [34%, 67%]; score = worst(npv); repeats = 2 }"
# Each process goes on from where the one before it died, and is killed at this call.
GRID_KILLS = [
    "asking:1",  # the point is queued, and no trial has begun
    "run.json:1",  # the run is in MLflow, and has no folder yet
    "simulation:2",  # before the first checkpoint
    "simulation:15",  # in the first stage
    "stage-1.npz:1",  # between the stages
    "simulation:20",  # in the second stage
    "scoring:1",  # between two repeats
    "telling:2",  # the trial's runs have ended, and the journal does not know
    "told:1",
    "stage-1.npz:1",  # while taking over the shared stage
    "publishing:1",
]
SEARCH_KILLS = ["sync:5", "told:3", "simulation:12", "telling:2", "told:2", "creating:1", "sync:9"]


def essence(answer, store):
    """All that two sweeps of one study share. Repeated metric steps would show."""
    found = [sorted(store.readings(answer["run_id"])), answer["best"]["number"]]
    for trial in answer["trials"]:
        found.append({key: value for key, value in trial.items() if key not in ("run_id", "runs")})
        for run in trial["runs"]:
            found += [mishaps.essence(load_result(store, run)), sorted(store.readings(run))]
            found.append(store.find(run).status)
    return found


@pytest.mark.parametrize(
    ("lines", "kills"), [(GRID, GRID_KILLS), ([SEARCH], SEARCH_KILLS)], ids=["grid", "search"]
)
def test_a_sweep_killed_again_and_again_ends_exactly_like_an_unbroken_one(
    lines, kills, project, store, sweep
):
    shutil.copytree(project / "mlruns", project / "other")
    uri = f"sqlite:///{project / 'other/mlflow.db'}"
    unbroken = sweep(*lines, flags=["--tracking-uri", uri])

    command = [sys.executable, "-P", sweeps.__file__, "sweep.wag", *kills]
    killed = subprocess.run(command, capture_output=True, text=True, check=True)
    assert killed.stdout.splitlines() == [f"{kill} {-signal.SIGKILL}" for kill in kills]
    (parent,) = store.runs({"wag.kind": "sweep"})
    assert parent.status == "interrupted"
    with (store.folder(parent.run_id).path / "journal.jsonl").open("a") as journal:
        journal.write('{"op_code":4,"worker')  # half a line, and the writer's lock
    (store.folder(parent.run_id).path / "journal.jsonl.lock").touch()

    resumed = sweep(*lines)
    assert resumed["run_id"] == parent.run_id
    assert essence(resumed, store) == essence(unbroken, Store(uri))


def test_ctrl_c_stops_a_sweep_and_prints_the_command_that_goes_on(project, store, wag):
    sweeps.write(project, "sweep { sigma in [0.1, 1] }")
    arguments = "sweep", "sweep.wag", "--set", "price=70 $/STB"
    with mishaps.start("hang", 20, *arguments, stdin=subprocess.PIPE) as process:
        assert process.stdout.readline() == "hanging\n"
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert "To go on: wag sweep sweep.wag --set 'price=70 $/STB'" in process.stderr.read()
    assert [run.tags["wag.status"] for run in store.runs()] == ["interrupted"] * 2
    assert "wag sweep sweep.wag" in wag("resume").err
    assert wag(*arguments).status == 0
    assert [run.status for run in store.runs()] == ["finished"] * 3
