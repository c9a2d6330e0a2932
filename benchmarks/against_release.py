"""This checkout's built-in simulator against another's: its speed, and whether any bit differs.

    python -m benchmarks.against_release CHECKOUT STUDY...

Each study is simulated at its starting controls and at random ones, by the two in turn.
"""

import json
import os
import subprocess
import sys
from pathlib import Path

# Only what every release has.
SIMULATE = """
import json, sys, time
from pathlib import Path
from threading import Event
import numpy as np
from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.protocol import Job

plan = compile_study(read_study(Path(sys.argv[1])), simulator="builtin", optimizing=False)
simulator, start, seconds, volumes = BuiltinSimulator(plan), plan.controls.start, [], []
for spread in 0, 0, 0, 0, 1:
    noise = np.random.default_rng(0).normal(size=start.size)
    schedule = plan.controls.schedule(start + spread * noise)
    started = time.process_time()
    volumes.append(simulator.simulate(Job(0, schedule), Event()).volumes.tolist())
    seconds.append(time.process_time() - started)
print(json.dumps([min(seconds[:-1]), volumes]))
"""


def simulated(checkout, study):
    done = subprocess.run(
        [sys.executable, "-c", SIMULATE, Path(study).resolve()],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        stdout=subprocess.PIPE,
        check=True,
    )
    return json.loads(done.stdout)


if __name__ == "__main__":
    checkouts = Path(__file__).resolve().parents[1], Path(sys.argv[1]).resolve()
    for study in sys.argv[2:]:
        turns = [[simulated(checkout, study) for checkout in checkouts] for _ in range(2)]
        ours, theirs = (min(turn[side][0] for turn in turns) for side in range(2))
        same = turns[0][0][1] == turns[0][1][1]
        print(f"{study}: {ours:.3f} s, {ours / theirs:.2f} times; same bits: {same}", flush=True)
