"""Running the `flow` program, and making sure that it ends."""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from threading import Event
from typing import IO

from wagopt.runtime.errors import UsageError
from wagopt.runtime.simulate.protocol import SimulationError

_WATCHDOG = Path(__file__).with_name("watchdog.py")
_JOB_STEP = ("SLURM_", "PMI_", "PMIX_")
_POLL = 0.03  # seconds
_LOG_LIMIT = 200_000  # bytes, from the end
# Flow is an MPI program. Run alone, it needs neither MPI's helper daemon nor its network.
_ALONE = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self", "OMPI_MCA_pml": "ob1"}
# Otherwise Flow checks for drawdown only as a step begins, and a producer that loses it within
# the step injects oil that never existed.
DRAWDOWN_CHECK = "--enable-well-operability-check-iter=true"


def find_flow() -> str:
    """The program that WAG_FLOW names, or else `flow` on the search path."""
    named = os.environ.get("WAG_FLOW")
    if found := shutil.which(named or "flow"):
        return str(Path(found).absolute())
    if named:
        raise UsageError(f"WAG_FLOW is {named}, which is not a program that can be run")
    raise UsageError(
        "OPM Flow was not found; on Debian or Ubuntu, install it with: "
        "sudo apt-get install libopm-simulators-bin (or set WAG_FLOW to its path)"
    )


def run_flow(
    program: str, deck: Path, time_limit: float | None, cancel: Event, check_drawdown: bool
) -> str:
    """Run `deck` in its own folder and return the log."""
    flags = ["--threads-per-process=1", *[DRAWDOWN_CHECK] * check_drawdown]
    # Within a job step, MPI would take Flow for one of the step's tasks, and fail to start.
    inherited = {name: text for name, text in os.environ.items() if not name.startswith(_JOB_STEP)}
    environment = {**_ALONE, **inherited, "OMP_NUM_THREADS": "1", "TMPDIR": str(deck.parent)}
    with (deck.parent / "log").open("w+b") as output, ExitStack() as running:
        try:
            flow = running.enter_context(
                _started([program, deck.name, *flags], output, deck.parent, environment)
            )
            watchdog = [sys.executable, "-I", "-S", str(_WATCHDOG), str(flow.pid), str(deck.parent)]
            running.enter_context(_started(watchdog, output, deck.parent, environment))
        except OSError as error:
            raise SimulationError(f"Flow could not be started: {error}") from error
        stopped = _wait(flow, time_limit, cancel)
        running.close()
        output.seek(max(0, output.seek(0, os.SEEK_END) - _LOG_LIMIT))
        log = output.read().decode(errors="replace")
    if stopped or flow.returncode:
        raise SimulationError(stopped or _cause(flow.returncode, log), log)
    return log


@contextmanager
def _started(
    command: list[str], output: IO[bytes], folder: Path, environment: dict[str, str]
) -> Iterator[subprocess.Popen[bytes]]:
    """In a session of its own, so that Ctrl-C arrives as `cancel` and is not taken for a crash."""
    with subprocess.Popen(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.PIPE,
        stdout=output,
        stderr=output,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)


def _wait(process: subprocess.Popen[bytes], time_limit: float | None, cancel: Event) -> str | None:
    """Why Flow has to be stopped, or None once it has ended by itself."""
    started = time.monotonic()
    while process.poll() is None:
        if cancel.wait(_POLL):
            return "Flow was cancelled"
        if time_limit is not None and time.monotonic() - started > time_limit:
            return f"Flow ran past the time limit of {time_limit:g} s"
    return None


def _cause(status: int, log: str) -> str:
    how = f"ended with status {status}" if status > 0 else f"was ended by signal {-status}"
    lines = [line.strip() for line in log.splitlines() if line.strip()]
    for at, line in enumerate(lines):
        if line.startswith(("Error", "Program threw", "Failed to", "what():")):
            return f"Flow {how}: {' '.join(lines[at : at + 3])[:400]}"
    return f"Flow {how}"
