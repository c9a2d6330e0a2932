import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import psutil
import pytest
from decks import DECK, ON_FLOW, before, compiled, edited, simulated, write_study
from waiting import eventually

from wagopt.runtime.simulate.flow import FlowSimulator
from wagopt.runtime.simulate.protocol import Job, SimulationError

HANG = "print('working', flush=True); time.sleep(600)"


def started(pid_file):
    return eventually(lambda: pid_file.exists() and pid_file.read_text())


def is_alive(pid):
    try:
        return psutil.Process(int(pid)).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def failure(plan):
    with pytest.raises(SimulationError) as raised:
        simulated(plan)
    return raised.value


def test_flow_runs_within_a_slurm_job_step(tmp_path, flow, monkeypatch):
    step = {"JOBID": "7", "JOB_ID": "7", "STEPID": "0", "STEP_ID": "0", "NODELIST": "node"}
    for name, value in step.items():
        monkeypatch.setenv(f"SLURM_{name}", value)
    assert simulated(compiled(tmp_path, DECK, ON_FLOW)).days[-1] == 720


def test_a_run_leaves_no_scratch_folder(tmp_path, flow, scratch):
    assert simulated(compiled(tmp_path, DECK, ON_FLOW)).days[-1] == 720
    assert not list(scratch.iterdir())


def test_a_deck_that_flow_rejects_fails_with_its_reason_and_log(tmp_path, flow, scratch):
    error = failure(compiled(tmp_path, edited(before("PROPS", "NOSUCH\n 1 /")), ON_FLOW))
    assert "NOSUCH" in error.reason and "NOSUCH" in error.log
    assert not list(scratch.iterdir())


def test_an_early_end_is_a_failure_whatever_the_exit_status(tmp_path, flow, stand_in):
    stand_in(
        "deck.write_text(deck.read_text().rpartition('TSTEP')[0])\n"
        f"os.execv({flow!r}, ['flow', *sys.argv[1:]])"
    )
    error = failure(compiled(tmp_path, DECK, ON_FLOW))
    assert error.reason == "Flow ended early, on day 540 of 720" and "Report step" in error.log


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("", "Flow left no readable results"),
        ("Path('CASE.SMSPEC').write_text('not a summary')", "Flow left no readable results"),
        ("os.kill(os.getpid(), 9)", "Flow was ended by signal 9"),
    ],
)
def test_a_crash_or_a_lack_of_results_is_a_failure(tmp_path, stand_in, body, reason):
    stand_in(body)
    assert failure(compiled(tmp_path, DECK, ON_FLOW)).reason.startswith(reason)


def test_flow_is_ended_at_the_time_limit(tmp_path, stand_in, scratch):
    pid = stand_in(HANG)
    error = failure(compiled(tmp_path, DECK, ON_FLOW + "execution { time_limit = 2 s }"))
    assert (error.reason, error.log) == ("Flow ran past the time limit of 2 s", "working\n")
    assert not is_alive(pid.read_text()) and not list(scratch.iterdir())


def test_flow_is_ended_on_cancel(tmp_path, stand_in):
    pid_file, plan, cancel = stand_in(HANG), compiled(tmp_path, DECK, ON_FLOW), Event()
    job = Job(0, plan.controls.schedule(plan.controls.start))
    with ThreadPoolExecutor() as pool:
        running = pool.submit(FlowSimulator(plan).simulate, job, cancel)
        pid = started(pid_file)
        cancel.set()
        assert isinstance(running.exception(), SimulationError)
    assert not is_alive(pid)


def wag_simulate(study):
    # A shell that started the tests in the background has left SIGINT ignored.
    return subprocess.Popen(
        [sys.executable, "-m", "wagopt", "simulate", study, "--workers", "1"],
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )


@pytest.mark.parametrize("executor", ["threads", "dask"])
def test_ctrl_c_leaves_neither_flow_nor_its_folder(tmp_path, stand_in, scratch, executor):
    pid_file, more = stand_in(HANG), f"{ON_FLOW}execution {{ executor = {executor} }}"
    with wag_simulate(write_study(tmp_path, DECK, more)) as wag:
        pid = started(pid_file)
        os.killpg(wag.pid, signal.SIGINT)  # as a terminal does
        assert b"Traceback" not in wag.communicate(timeout=120)[1] and wag.returncode == 130
    assert not is_alive(pid) and not list(scratch.iterdir())


def test_nor_do_they_outlive_a_command_that_is_killed(tmp_path, stand_in, scratch):
    pid_file = stand_in(HANG)
    with wag_simulate(write_study(tmp_path, DECK, ON_FLOW)) as wag:
        pid = started(pid_file)
        eventually(lambda: len(psutil.Process(wag.pid).children()) == 2)  # Flow and its watchdog
        wag.kill()
    assert eventually(lambda: not is_alive(pid) and not list(scratch.iterdir()))


@pytest.mark.parametrize(
    ("module", "extra", "more"),
    [("resfo", "flow", ON_FLOW), ("distributed", "cluster", "execution { executor = dask }")],
)
def test_a_missing_extra_gives_the_command_that_installs_it(
    tmp_path, wag, stand_in, monkeypatch, module, extra, more
):
    stand_in("")
    monkeypatch.setitem(sys.modules, module, None)
    done = wag("simulate", write_study(tmp_path, DECK, more))
    assert done.status == 2 and f'pip install ".[{extra}]"' in done.err
