"""The share of the channel ensemble study's time that tracking and checkpoints take.

python benchmarks/tracking.py [--workers N]

Runs robust.wag in a new store. Each checkpoint and each update of MLflow counts by the clock, as if
every core stood still for it; in fact the simulations go on meanwhile.
"""

import argparse
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import wagopt

STUDY = Path(__file__).resolve().parents[1] / "tests" / "cases" / "channel" / "robust.wag"
TARGET = 0.05
seconds = Counter()


@contextmanager
def timed(part):
    began = time.perf_counter()
    yield
    seconds[part] += time.perf_counter() - began


def time_calls(owner, name, part):
    setattr(owner, name, timed(part)(getattr(owner, name)))


def time_updates(mirror_type):
    """The first and the last update come once, however long the run."""
    send = mirror_type._send

    def timed_send(mirror, result):
        once = mirror._sent is None or result.status != "running"
        with timed("first, last update" if once else "updating MLflow"):
            send(mirror, result)

    mirror_type._send = timed_send


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int)
    options = parser.parse_args()
    wagopt.simulate(STUDY.with_name("co2_wag.wag"))  # compiling is no part of the study's time

    with TemporaryDirectory() as folder, timed("all"):
        uri = f"sqlite:///{folder}/mlflow.db"
        with timed("importing MLflow"):
            from wagopt.runtime.tracking.store import Store
        from wagopt.runtime.run import attempt, lifecycle
        from wagopt.runtime.run import optimization as search
        from wagopt.runtime.tracking.mirror import Mirror

        time_calls(Store, "__init__", "creating the store")
        time_calls(lifecycle, "create_run", "creating the run")
        time_calls(search.Optimization, "_checkpoint", "checkpoints")
        time_calls(search.Optimization, "save", "checkpoints")
        time_updates(Mirror)
        time_calls(search.Optimization, "run", "search")
        time_calls(attempt, "write_artifacts", "report")
        result = wagopt.run(STUDY, workers=options.workers, tracking_uri=uri)

    once = ("importing MLflow", "creating the store", "creating the run", "first, last update")
    recurring = ("checkpoints", "updating MLflow")
    print(f"{result.simulations} simulations in {len(result.history) - 1} iterations")
    for part in (*once, *recurring, "report", "all"):
        print(f"{part:20}{seconds[part]:8.2f} s")
    fixed, running = (sum(seconds[part] for part in parts) for parts in (once, recurring))
    share = (fixed + running) / seconds["all"]
    print(f"While searching: {running / seconds['search']:6.1%}")
    print(f"With set-up:     {share:6.1%} (target: under {TARGET:.0%})")
    raise SystemExit(share >= TARGET)


if __name__ == "__main__":
    main()
