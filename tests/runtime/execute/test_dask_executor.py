"""Real schedulers and worker processes, all on loopback."""

import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, closing
from threading import Thread

import numpy as np
import pytest
from decks import DECK, ON_FLOW, compiled

import wagopt
from wagopt.compiler.plan import Plan
from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.execute import open_executor
from wagopt.runtime.execute.evaluate import evaluate
from wagopt.runtime.execute.protocol import Task

dask = pytest.importorskip("dask")
distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def start_dask(tmp_path):
    with ExitStack() as stack:

        def start(program, *arguments):
            command = [
                sys.executable,
                "-m",
                f"distributed.cli.dask_{program}",
                *arguments,
                *LOOPBACK,
            ]
            environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
            process = subprocess.Popen(command, stderr=subprocess.DEVNULL, env=environment)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        yield start


def tasks_of(plan):
    return [Task(0, plan.controls.start + shift) for shift in (-1, 0, 1)]


def totals(plan, workers=None):
    return np.array([valuation.totals for valuation in evaluate(plan, tasks_of(plan), workers)])


def test_a_run_that_loses_a_worker_gives_the_result_of_threads(
    tiny_study, no_reports, start_dask, free_port, monkeypatch
):
    on_threads = wagopt.run(tiny_study, workers=1)
    address = f"tcp://127.0.0.1:{free_port}"
    start_dask("scheduler", "--port", str(free_port))
    victim, _ = (
        start_dask("worker", address, "--no-nanny", "--nthreads", "1", "--name", name)
        for name in ("victim", "survivor")
    )
    tiny_study.write_text(
        f'{tiny_study.read_text()}execution {{ executor = scheduler("{address}") }}'
    )
    sent, lost = [], []
    monkeypatch.setattr(Plan, "__getstate__", lambda plan: sent.append(plan) or vars(plan))
    with distributed.Client(address, timeout=120, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=120)
        workers = client.scheduler_info()["workers"]
        (where,) = (at for at, worker in workers.items() if worker["name"] == "victim")

        def kill_with_work_in_hand():
            deadline = time.monotonic() + 60
            while not lost and time.monotonic() < deadline:
                lost.extend(client.processing()[where])
                time.sleep(0.02)
            victim.kill()

        killer = Thread(target=kill_with_work_in_hand)

        def after_an_iteration(_):
            if killer.ident is None:
                victim.send_signal(signal.SIGSTOP)
                killer.start()

        on_dask = wagopt.run(tiny_study, progress=after_an_iteration)
        killer.join()
        plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert lost and victim.wait() == -signal.SIGKILL
    assert (on_dask.history, on_dask.logits) == (on_threads.history, on_threads.logits)
    assert len(on_dask.history) > 2 and not on_dask.failures
    assert len(sent) == 1
    assert not [name for names in plugins.values() for name in names if "wagopt" in name]


def test_a_scheduler_that_goes_away_stops_the_run(tmp_path, start_dask, free_port):
    address = f"tcp://127.0.0.1:{free_port}"
    scheduler = start_dask("scheduler", "--port", str(free_port))
    distributed.Client(address, timeout=120, set_as_default=False).close()
    plan = compiled(tmp_path, DECK, f'execution {{ executor = scheduler("{address}") }}')
    with closing(open_executor(plan)) as executor:
        outcomes = executor.run(tasks_of(plan))
        scheduler.kill()
        with pytest.raises(RunError, match="scheduler was lost"):
            next(outcomes)


def test_a_scheduler_that_is_not_there_is_named(tmp_path, free_port, monkeypatch):
    monkeypatch.setattr("wagopt.runtime.execute.dask_clusters._CONNECT_TIMEOUT", 0.3)
    more = f'execution {{ executor = scheduler("tcp://127.0.0.1:{free_port}") }}'
    with pytest.raises(RunError, match=f"no Dask scheduler answers at tcp://127.0.0.1:{free_port}"):
        open_executor(compiled(tmp_path, DECK, more))


@pytest.fixture(scope="module")
def on_threads(flow, tmp_path_factory):
    return totals(compiled(tmp_path_factory.mktemp("threads"), DECK, ON_FLOW))


def test_a_local_cluster_runs_flow_and_listens_on_loopback_only(tmp_path, on_threads):
    plan = compiled(tmp_path, DECK, ON_FLOW + "execution { executor = dask }")
    (tmp_path / "SMALL.DATA").unlink()  # workers need none of the user's files
    with closing(open_executor(plan, workers=1)) as executor:
        found = [valuation.totals for valuation in executor.run(tasks_of(plan))]
        processes = [psutil.Process(), *psutil.Process().children(recursive=True)]
        sockets = [each for process in processes for each in process.net_connections()]
    np.testing.assert_array_equal(found, on_threads)
    assert {each.laddr.ip for each in sockets if each.status == "LISTEN"} == {"127.0.0.1"}


def test_a_worker_without_flow_says_where_it_is(tmp_path, start_dask, free_port, monkeypatch):
    monkeypatch.setenv("WAG_FLOW", str(tmp_path / "flow"))
    address = f"tcp://127.0.0.1:{free_port}"
    start_dask("scheduler", "--port", str(free_port))
    start_dask("worker", address, "--no-nanny", "--nthreads", "1")
    distributed.Client(address, timeout=120, set_as_default=False).close()
    more = f'{ON_FLOW}execution {{ executor = scheduler("{address}") }}'
    with pytest.raises(UsageError, match=r"on the Dask worker at .*not a program"):
        totals(compiled(tmp_path, DECK, more))
