"""What the speed benchmarks share: clocks, and the command in a process of its own."""

import json
import os
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from wagopt.runtime.execute import open_executor
from wagopt.runtime.execute.evaluate import all_or_fail

CHANNEL = Path(__file__).resolve().parents[1] / "tests" / "cases" / "channel"


class Cost(NamedTuple):
    """In seconds, and MB at the peak."""

    wall: float
    cpu: float
    memory: float = 0.0


def cpu_time():
    """Of this process and of its children that have ended."""
    return sum(os.times()[:4])


def batch(plan, tasks, workers=1, repeats=1):
    """The cost of one simulation in the fastest of some batches, and that batch's results."""
    costs = []
    with closing(open_executor(plan, workers)) as executor:
        for _ in range(repeats):
            wall, cpu = time.perf_counter(), cpu_time()
            results = all_or_fail(plan, executor, tasks)
            wall, cpu = time.perf_counter() - wall, cpu_time() - cpu
            costs.append(Cost(wall / len(tasks), cpu / len(tasks)))
    return min(costs), results


def program(command, folder):
    """The cost of a whole process, and what it printed."""
    started = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    cpu = usage.ru_utime + usage.ru_stime
    return Cost(time.perf_counter() - started, cpu, usage.ru_maxrss / 1024), output


def wag(folder, *arguments):
    """The cost of a command, and its JSON."""
    cost, output = program([sys.executable, "-m", "wagopt", *map(str, arguments), "--json"], folder)
    return cost, json.loads(output)
