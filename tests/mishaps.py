"""Things that go wrong during a run. As a script: `mishaps.py MISHAP COUNT wag-arguments...`."""

import itertools
import os
import signal
import subprocess
import sys
from pathlib import Path

from wagopt.runtime.execute import worker
from wagopt.runtime.simulate.choice import choose_simulator


class Meddler:
    """The real simulator, after a call of `meddle(number, job)`, which may raise."""

    def __init__(self, plan, meddle):
        self._simulator, self._meddle = choose_simulator(plan), meddle
        self._numbers = itertools.count(1)

    def simulate(self, job, cancel):
        self._meddle(next(self._numbers), job)
        return self._simulator.simulate(job, cancel)


def meddle_with_simulations(set_attribute, meddle):
    set_attribute(worker, "choose_simulator", lambda plan: Meddler(plan, meddle))


def start(mishap, count, *arguments, **options):
    """`wag` in a process of its own, in which the mishap strikes."""
    command = [sys.executable, "-P", __file__, mishap, str(count), *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, **pipes, **options)


def essence(result):
    """All of a Result that two runs of one study share."""
    return result.model_dump(exclude={"run_id"}), result.controls.read_text()


def _kill():
    os.kill(os.getpid(), signal.SIGKILL)


def _fill_disk():
    import resource

    resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))  # every write to a file now fails


def _hang():
    print("hanging", flush=True)
    sys.stdin.read()


def _kill_at_rename(name, count):
    """With the new content written, but not yet in its place."""
    numbers = itertools.count(1)

    def watch(event, arguments):
        if event == "os.rename" and Path(arguments[1]).name == name and next(numbers) == count:
            _kill()

    sys.addaudithook(watch)


def _kill_before(method):
    from wagopt.runtime.tracking.store import Store

    original = getattr(Store, method)
    setattr(Store, method, lambda *a: _kill() if a[-1] == "finished" else original(*a))


def _forbid_network(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "socket.gethostbyname", "socket.sendto"):
        print(f"network: {event} {arguments}", file=sys.stderr, flush=True)
        raise OSError("no network in this test")


def _main(mishap, count, *arguments):
    from wagopt.cli import main
    from wagopt.runtime.run import attempt
    from wagopt.runtime.tracking import mirror

    signal.signal(signal.SIGINT, signal.default_int_handler)  # whatever the test's shell did
    at_simulation = {"kill": _kill, "full": _fill_disk, "hang": _hang}
    if mishap in at_simulation:
        strike = at_simulation[mishap]
        meddle_with_simulations(setattr, lambda number, _: number == int(count) and strike())
    elif mishap.startswith("write:"):
        _kill_at_rename(mishap.removeprefix("write:"), int(count))
    elif mishap == "unmarked":
        _kill_before("set_status")
    attempt.write_artifacts = lambda *_: None
    mirror._INTERVAL = 0.001  # so that MLflow is hit in mid-stride too
    sys.argv[1:] = arguments
    main()


if __name__ == "__main__":
    if sys.argv[1] == "offline":  # before anything imports MLflow
        sys.addaudithook(_forbid_network)
    _main(*sys.argv[1:])
