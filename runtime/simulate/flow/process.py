"""Running a simulator's program, and making sure that it ends."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Event
from typing import IO, Any

from wagopt.runtime.simulate.flow.programs import Program
from wagopt.runtime.simulate.protocol import SimulationError

_WATCHDOG = Path(__file__).with_name("watchdog.py")
_JOB_STEP = ("SLURM_", "PMI_", "PMIX_")
_POLL = 0.03  # seconds
_LOG_LIMIT = 200_000  # bytes, from the end
_ERRORS = ("Error", "Program threw", "Failed to", "what():", "@--  ERROR")


def run_deck(
    program: Program, deck: Path, flags: list[str], time_limit: float | None, cancel: Event
) -> str:
    """Run `deck` in its own folder and return the log."""
    # Within a job step, MPI would take the simulator for one of the step's tasks, and fail.
    inherited = {
        name: text
        for name, text in os.environ.items()
        if name == "SLURM_CONF" or not name.startswith(_JOB_STEP)
    }
    environment = program.environment(inherited) | {"TMPDIR": str(deck.parent)}
    command = program.command(deck, flags)
    with (deck.parent / "log").open("w+b") as output, ExitStack() as running:
        try:
            process = running.enter_context(_started(command, output, deck.parent, environment))
        except OSError as error:
            raise SimulationError(f"{program.name} could not be started: {error}") from error
        stopped = _wait(process, time_limit, cancel)
        running.close()
        output.seek(max(0, output.seek(0, os.SEEK_END) - _LOG_LIMIT))
        log = output.read().decode(errors="replace")
    if stopped or process.returncode:
        raise SimulationError(f"{program.name} {stopped or _cause(process.returncode, log)}", log)
    return log


@contextmanager
def _started(
    command: list[str], output: IO[bytes], folder: Path, environment: dict[str, str]
) -> Iterator[subprocess.Popen[bytes]]:
    """It ends with all its children, also if wagopt is killed.

    It does not hear Ctrl-C, which arrives as `cancel` and so is not taken for a crash.
    """
    options: dict[str, Any] = {
        "cwd": folder,
        "env": environment,
        "stdout": output,
        "stderr": output,
    }
    if sys.platform == "win32":
        from wagopt.runtime.simulate.flow.windows_job import CREATION_FLAGS, in_job

        options |= {"stdin": subprocess.DEVNULL, "creationflags": CREATION_FLAGS}
        with subprocess.Popen(command, **options) as process, in_job(process):
            yield process
    else:
        with _in_session(command, stdin=subprocess.DEVNULL, **options) as process:
            watchdog = [sys.executable, "-I", "-S", str(_WATCHDOG), str(process.pid), str(folder)]
            with _in_session(watchdog, stdin=subprocess.PIPE, **options):
                yield process


@contextmanager
def _in_session(command: list[str], **options: Any) -> Iterator[subprocess.Popen[bytes]]:
    with subprocess.Popen(command, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def _wait(process: subprocess.Popen[bytes], time_limit: float | None, cancel: Event) -> str | None:
    """Why it has to be stopped, or None once it has ended by itself."""
    started = time.monotonic()
    while process.poll() is None:
        if cancel.wait(_POLL):
            return "was cancelled"
        if time_limit is not None and time.monotonic() - started > time_limit:
            return f"ran past the time limit of {time_limit:g} s"
    return None


def _cause(status: int, log: str) -> str:
    how = f"ended with status {status}" if status > 0 else f"was ended by signal {-status}"
    lines = [line.strip() for line in log.splitlines() if line.strip()]
    for at, line in enumerate(lines):
        if line.startswith(_ERRORS):
            return f"{how}: {' '.join(lines[at : at + 3])[:400]}"
    return how
