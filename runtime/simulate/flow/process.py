"""Running the `flow` program, and making sure that it ends."""

import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from threading import Event

from wagopt.runtime.errors import UsageError
from wagopt.runtime.simulate.protocol import SimulationError

_POLL = 0.1  # seconds
_LOG_LIMIT = 200_000  # characters, from the end
# Flow is an MPI program. Run alone, it needs neither MPI's helper daemon nor its network.
_ALONE = {"OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_btl": "self", "OMPI_MCA_pml": "ob1"}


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


def run_flow(program: str, deck: Path, time_limit: float | None, cancel: Event) -> str:
    """Run `deck` in its own folder and return the log."""
    environment = {**_ALONE, **os.environ, "OMP_NUM_THREADS": "1", "TMPDIR": str(deck.parent)}
    try:
        # In a session of its own, Ctrl-C reaches Flow only as `cancel` and is not taken for a
        # crash. The log comes through a pipe, so if we are killed Flow dies at its next line.
        process = subprocess.Popen(
            [program, deck.name, "--threads-per-process=1"],
            cwd=deck.parent,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            start_new_session=True,
        )
    except OSError as error:
        raise SimulationError(f"Flow could not be started: {error}") from error
    with process:
        try:
            stopped = _wait(process, time_limit, cancel)
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        log = process.communicate()[0].decode(errors="replace")[-_LOG_LIMIT:]
    if stopped:
        raise SimulationError(stopped, log)
    if process.returncode:
        raise SimulationError(_cause(process.returncode, log), log)
    return log


def _wait(process: subprocess.Popen[bytes], time_limit: float | None, cancel: Event) -> str | None:
    """Why Flow has to be stopped, or None once it has ended by itself."""
    started = time.monotonic()
    while not cancel.is_set():
        with suppress(subprocess.TimeoutExpired):
            process.communicate(timeout=_POLL)
            return None
        if time_limit is not None and time.monotonic() - started > time_limit:
            return f"Flow ran past the time limit of {time_limit:g} s"
    return "Flow was cancelled"


def _cause(status: int, log: str) -> str:
    how = f"ended with status {status}" if status > 0 else f"was ended by signal {-status}"
    lines = [line.strip() for line in log.splitlines() if line.strip()]
    for at, line in enumerate(lines):
        if line.startswith(("Error", "Program threw", "Failed to", "what():")):
            return f"Flow {how}: {' '.join(lines[at : at + 3])[:400]}"
    return f"Flow {how}"
