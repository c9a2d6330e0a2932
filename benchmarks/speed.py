"""The built-in simulator beside OPM Flow, and on one and two workers.

    python benchmarks/speed.py [EGG]

EGG is the folder that holds egg.wag and the Egg model's data.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from measure import CHANNEL, batch, program

from wagopt.compiler import compile_study
from wagopt.compiler.controls.read import read_controls
from wagopt.dsl import read_study
from wagopt.runtime.execute.protocol import Task


def side_by_side(name, study, controls, size):
    """Flow runs as wagopt would drive it in a study. Returns our seconds per simulation."""
    ours, flow = (compile_study(read_study(study), simulator=s) for s in ("builtin", "flow"))
    schedule = ours.controls.schedule(ours.controls.start)
    if controls:
        schedule = read_controls(ours, controls)
    tasks = [Task(k % len(ours.realizations), schedule) for k in range(size)]
    one, alone = batch(ours, tasks, repeats=3)
    two, shared = batch(ours, tasks, workers=2, repeats=3)
    theirs, (reference,) = batch(flow, tasks[:1])
    same = all(np.array_equal(a.totals, b.totals) for a, b in zip(alone, shared, strict=True))
    print(f"{name}: {one.cpu * 1e3:.0f} ms of a core in batches of {size}; Flow {theirs.cpu:.1f} s")
    print(f"  {theirs.cpu / one.cpu:.0f} times Flow's simulations per core-second")
    print(f"  NPV differs from Flow's by {alone[0].totals[0] / reference.totals[0] - 1:+.2%}")
    print(f"  two workers give {one.wall / two.wall:.2f} times one; same bits: {same}", flush=True)
    return one.cpu


if __name__ == "__main__":
    study = CHANNEL / "co2_wag.wag"
    seconds = side_by_side("WAG_VARIED", study, CHANNEL / "WAG_VARIED.csv", 30)
    with TemporaryDirectory() as scratch:
        shutil.copytree(CHANNEL, scratch, dirs_exist_ok=True)
        deck, _ = program(["flow", "WAG_VARIED.DATA", "--threads-per-process=1"], scratch)
        print(f"  Flow on WAG_VARIED.DATA itself: {deck.cpu:.1f} s, {deck.cpu / seconds:.0f} times")
    for folder in sys.argv[1:]:
        side_by_side("Egg", Path(folder) / "egg.wag", None, 10)
