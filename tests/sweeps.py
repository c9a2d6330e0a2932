"""Small sweeps. As a script, kills one again and again: `sweeps.py STUDY MOMENT:COUNT...`."""

import itertools
import os
import signal
import sys
from pathlib import Path

from wagopt.runtime.origin import Origin
from wagopt.runtime.sweep.design import design_sweep

TINY = Path(__file__).with_name("tiny.wag")
PARAMETERS = """
let sigma = 0.1
let tail = 50%
let share = 99%
optimizer { method = ss_stosag; ratio = 1:1; perturbation = sigma }
"""
TWO_STAGES = "objective { maximize mean(npv); then maximize cvar(npv, tail) keeping share }"
SEARCH = "sweep { sigma in 0.001..3 log; trials = 6; prune = on }"


def write(folder, *lines):
    """The tiny study with more parameters, and these lines."""
    path = Path(folder) / "sweep.wag"
    path.write_text("\n".join([TINY.read_text(), PARAMETERS, *lines]), encoding="utf-8")
    return path


def design(folder, *lines, **origin):
    return design_sweep(Origin(write(folder, *lines), **origin), open_store=None)


def _kill_at(moment, count):
    from wagopt.runtime.execute.worker import Worker
    from wagopt.runtime.sweep import journal, parent, trial
    from wagopt.runtime.tracking.folder import RunFolder
    from wagopt.runtime.tracking.store import Store

    moments = {
        "simulation": (Worker, "perform"),
        "sync": (os, "fsync"),
        "creating": (trial, "create_run"),
        "scoring": (Store, "log_metrics"),
        "asking": (journal.optuna.Study, "ask"),
        "telling": (journal.optuna.Study, "tell"),
        "told": (parent.Parent, "keep_best"),
        "publishing": (parent.Parent, "publish"),
    }
    owner, name = moments.get(moment, (RunFolder, "write"))  # else the name of a file
    original, calls = getattr(owner, name), itertools.count(1)

    def fatal(*arguments, **keywords):
        if (moment in moments or arguments[1].name == moment) and next(calls) == count:
            os.kill(os.getpid(), signal.SIGKILL)
        return original(*arguments, **keywords)

    setattr(owner, name, fatal)


def _main(study, *kills):
    """Forks for each kill, so that MLflow and the simulator are loaded only once."""
    import wagopt.runtime.sweep.run
    from wagopt.cli import invoke
    from wagopt.runtime.run import attempt
    from wagopt.runtime.tracking import mirror

    wagopt.simulate(study, workers=1)
    attempt.write_artifacts = lambda *_: None
    mirror._INTERVAL = 0.01
    for kill in kills:
        moment, count = kill.split(":")
        if (child := os.fork()) == 0:
            _kill_at(moment, int(count))
            os._exit(invoke(["sweep", study, "--workers", "1"]))
        print(kill, os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)


if __name__ == "__main__":
    _main(*sys.argv[1:])
