"""What earlier runs have left on users' disks still opens."""

import json
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import wagopt
from wagopt.runtime.origin import Origin
from wagopt.runtime.stored.verification import Verification
from wagopt.runtime.sweep.design import design_sweep
from wagopt.runtime.sweep.journal import Journal
from wagopt.runtime.tracking.formats import Manifest, read_checkpoint, read_record

SAMPLES = Path(__file__).with_name("format-1")
RECORDS = {
    "run.json": Manifest,
    "result.json": wagopt.Result,
    "sweep.json": wagopt.SweepResult,
    "verification.json": Verification,
}


def holds(read, stored):
    """Whether all that was stored has been read. A later field may come on top."""
    if isinstance(stored, dict):
        return all(key in read and holds(read[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(read) == len(stored) and all(map(holds, read, stored))
    return read == stored


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_is_read_with_nothing_lost(name):
    stored = json.loads((SAMPLES / name).read_bytes())
    assert stored["format"] == 1
    assert holds(read_record(RECORDS[name], SAMPLES / name).model_dump(mode="json"), stored)


def stored_run(store, project, checkpoint):
    shutil.copy(SAMPLES / "study.wag", project)
    run_id = store.create_run("sample", "sample")
    folder = store.folder(run_id)
    folder.write_artifact("run.json", (SAMPLES / "run.json").read_text())
    own = replace(checkpoint, result=checkpoint.result.model_copy(update={"run_id": run_id}))
    folder.write(folder.checkpoint, own.to_bytes())
    return run_id


def test_a_run_resumes_from_its_manifest_and_checkpoint(store, project, no_reports):
    checkpoint = read_checkpoint(SAMPLES / "checkpoint.npz")
    then = checkpoint.result
    now = wagopt.resume(stored_run(store, project, checkpoint))
    assert (len(then.stages), len(now.stages), now.status) == (1, 2, "finished")
    assert now.stages[0].logits == then.stages[0].logits
    assert now.history[: len(then.history)] == then.history
    steps = [point.simulations for point in now.history]
    assert steps == sorted(set(steps))
    assert then.simulations < steps[-1] <= 48


@pytest.mark.parametrize("change", [{"version": 2}, {"initial": {"record": "point", "x": 1}}])
def test_an_optimizers_state_that_is_not_understood_is_refused(store, project, change):
    checkpoint = read_checkpoint(SAMPLES / "checkpoint.npz")
    checkpoint.optimizer.data.update(change)
    with pytest.raises(wagopt.UsageError, match=r"checkpoint\.npz cannot be resumed"):
        wagopt.resume(stored_run(store, project, checkpoint))


def test_a_controls_file_gives_the_npvs_of_its_run():
    final = read_record(wagopt.Result, SAMPLES / "result.json").final
    again = wagopt.simulate(SAMPLES / "study.wag", controls=SAMPLES / "controls.csv")
    # As closely as two simulators must agree: this one may have been improved since.
    assert [one.npv for one in again.realizations[:2]] == pytest.approx(final.npv, rel=0.02)


def test_a_journal_holds_the_trials_of_its_sweep(store, project):
    design = design_sweep(Origin(SAMPLES / "study.wag"), lambda: store)
    journal = Journal(Path(shutil.copy(SAMPLES / "journal.jsonl", project)), design)
    trials = read_record(wagopt.SweepResult, SAMPLES / "sweep.json").trials
    assert [trial.params for trial in trials] == [{"sigma": "0.1"}, {"sigma": "0.3"}]
    assert journal.trials == {trial.number: trial for trial in trials}


@pytest.mark.parametrize("name", RECORDS)
def test_a_newer_or_damaged_record_is_refused_by_name(tmp_path, name):
    text, path = (SAMPLES / name).read_text(), tmp_path / name
    path.write_text(json.dumps(json.loads(text) | {"format": 3}))
    with pytest.raises(wagopt.UsageError, match=f"{name} has format 3, which needs a newer"):
        read_record(RECORDS[name], path)
    for damaged in (text[: len(text) // 2], "", "[]", '{"format": 1}'):
        path.write_text(damaged)
        with pytest.raises(wagopt.UsageError, match=f"{name} is damaged"):
            read_record(RECORDS[name], path)


def test_a_newer_or_damaged_checkpoint_is_refused(tmp_path):
    path, data = tmp_path / "checkpoint.npz", (SAMPLES / "checkpoint.npz").read_bytes()
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("checkpoint.json", '{"format": 2}')
    with pytest.raises(wagopt.UsageError, match="has format 2"):
        read_checkpoint(path)
    flags = data.index(b"PK\x01\x02") + 8  # one bit there says that a member is encrypted
    for damaged in (data[: len(data) // 2], b"", data[:flags] + b"\x01" + data[flags + 1 :]):
        path.write_bytes(damaged)
        with pytest.raises(wagopt.UsageError, match="is damaged"):
            read_checkpoint(path)


def test_a_checkpoint_is_never_unpickled(tmp_path):
    path = Path(shutil.copy(SAMPLES / "checkpoint.npz", tmp_path))
    with zipfile.ZipFile(path, "a") as archive, archive.open("optimizer.x.npy", "w") as member:
        np.save(member, np.array([{}], dtype=object))
    with pytest.raises(wagopt.UsageError, match="is damaged"):
        read_checkpoint(path)
