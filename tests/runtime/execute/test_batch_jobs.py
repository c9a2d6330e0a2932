"""Stand-ins for a queue's commands, which run each job script on this machine.

`tests/platforms/test_slurm.py` has a real queue.
"""

import os
import signal
import sys
from contextlib import closing

import numpy as np
import pytest
from decks import DECK, ON_FLOW, compiled

from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.execute import open_executor
from wagopt.runtime.execute.batch_queues import JobState, job_state
from wagopt.runtime.execute.evaluate import evaluate
from wagopt.runtime.execute.protocol import Task

dask = pytest.importorskip("dask")
pytest.importorskip("dask_jobqueue")

SUBMIT = """
import subprocess, sys
from pathlib import Path
script = Path(sys.argv[-1]).read_text() if sys.argv[1:] else sys.stdin.read()
Path("submitted").write_text(script)
quiet = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
job = subprocess.Popen(["bash", "-c", script], start_new_session=True, **quiet).pid
Path("job").write_text(str(job))
print(job)
"""
CANCEL = """
import contextlib, os, pathlib, sys
pathlib.Path("cancelled").touch()
with contextlib.suppress(ProcessLookupError):
    os.killpg(int(sys.argv[-1]), 9)
"""
SQUEUE = """
import pathlib, sys
print("TIMEOUT:TimeLimit" if pathlib.Path(sys.argv[-1]).exists() else "RUNNING:None")
"""


@pytest.fixture
def commands(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    site = {
        "scheduler-options": {"host": "127.0.0.1"},
        "worker-extra-args": ["--host", "127.0.0.1", "--dashboard-address", "127.0.0.1:0"],
        "shared-temp-directory": str(tmp_path),
        "use-stdin": True,
        "lsf-units": "mb",
    }

    def install(**bodies):
        for name, body in bodies.items():
            (tmp_path / name).write_text(f"#!{sys.executable}\n{body}")
            (tmp_path / name).chmod(0o755)

    systems = ("slurm", "pbs", "lsf")
    with dask.config.set({f"jobqueue.{s}.{k}": v for s in systems for k, v in site.items()}):
        yield install


def task_of(plan):
    return [Task(0, plan.controls.start)]


@pytest.fixture(scope="module")
def on_threads(flow, tmp_path_factory):
    plan = compiled(tmp_path_factory.mktemp("threads"), DECK, ON_FLOW)
    return evaluate(plan, task_of(plan))[0].totals


def on_queue(folder, system="slurm", more=""):
    queue = f'jobs = 1, memory = 2 GB, walltime = 90 min, queue = "short", account = "oil"{more}'
    return compiled(folder, DECK, ON_FLOW + f"execution {{ executor = {system}({queue}) }}")


@pytest.mark.parametrize(
    ("system", "submit", "cancel", "directives"),
    [
        ("slurm", "sbatch", "scancel", ["#SBATCH -p short", "-A oil", "-t 01:30:00", "--mem=2G"]),
        ("pbs", "qsub", "qdel", ["#PBS -q short", "-A oil", "walltime=01:30:00", "ncpus=1"]),
        ("lsf", "bsub", "bkill", ["#BSUB -q short", '-P "oil"', "-W 01:30\n", "-n 1"]),
    ],
)
def test_jobs_are_submitted_used_and_cancelled(
    tmp_path, on_threads, commands, monkeypatch, system, submit, cancel, directives
):
    plan = on_queue(tmp_path, system)
    with (
        monkeypatch.context() as patch,
        pytest.raises(UsageError, match=f"`{submit}` was not found"),
    ):
        patch.setenv("PATH", str(tmp_path))
        open_executor(plan)
    commands(**{submit: SUBMIT, cancel: CANCEL, "squeue": SQUEUE})
    np.testing.assert_array_equal(evaluate(plan, task_of(plan))[0].totals, on_threads)
    script = (tmp_path / "submitted").read_text()
    assert [text for text in [*directives, "tls://127.0.0.1"] if text not in script] == []
    assert (tmp_path / "cancelled").exists() and not list(tmp_path.glob(".wag-*"))


def test_a_job_of_two_cores_that_ends_is_replaced(tmp_path, on_threads, commands):
    commands(sbatch=SUBMIT, scancel=CANCEL, squeue=SQUEUE)
    plan = on_queue(tmp_path, more=", cores = 2")
    with closing(open_executor(plan)) as executor:
        next(executor.run(task_of(plan)))
        first = (tmp_path / "job").read_text()
        os.killpg(int(first), signal.SIGKILL)
        (tmp_path / first).touch()
        np.testing.assert_array_equal(next(executor.run(task_of(plan))).totals, on_threads)
    assert (tmp_path / "job").read_text() != first


@pytest.mark.parametrize(
    ("sbatch", "squeue", "message"),
    [
        ("exit('sbatch: error: no such account')", "", "refused the job: sbatch: error: no such"),
        ("print(7)", "print('PENDING:PartitionTimeLimit')", "never start job 7: PartitionTime"),
        ("print(7)", "print('FAILED:NonZeroExitCode')", "3 jobs in a row ended before any"),
    ],
)
def test_jobs_that_can_come_to_nothing_stop_the_run(
    tmp_path, commands, monkeypatch, sbatch, squeue, message
):
    monkeypatch.setattr("wagopt.runtime.execute.batch_jobs._FIRST_LOOK", 0.01)
    commands(sbatch=sbatch, squeue=squeue, scancel="")
    plan = on_queue(tmp_path)
    with pytest.raises(RunError, match=message):
        evaluate(plan, task_of(plan))


@pytest.mark.parametrize(
    ("system", "answer", "state"),
    [
        ("slurm", "PENDING:Priority", JobState(reason="Priority")),
        ("slurm", "PENDING:QOSMaxJobsPerUserLimit", JobState(reason="QOSMaxJobsPerUserLimit")),
        ("slurm", "PENDING:QOSMaxCpuPerJobLimit", JobState(False, "QOSMaxCpuPerJobLimit", True)),
        ("slurm", "slurm_load_jobs error: Invalid job id specified", JobState(ended=True)),
        ("slurm", "slurm_load_jobs error: Socket timed out on send/recv operation", JobState()),
        ("pbs", "Job Id: 7.head\n    job_state = R", JobState()),
        ("pbs", "qstat: 7.head Job has finished, use -x or -H", JobState(ended=True)),
        ("lsf", "PEND", JobState()),
        ("lsf", "EXIT", JobState(ended=True)),
    ],
)
def test_what_a_queue_says_of_a_job(commands, system, answer, state):
    commands(**dict.fromkeys(("squeue", "qstat", "bjobs"), f"print({answer!r})"))
    assert job_state(system, "7") == state
