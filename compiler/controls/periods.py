"""Picks and compares the periods of a schedule."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.schedule import Schedule


def take(schedule: Schedule, periods: Ints, days: Floats) -> Schedule:
    """A schedule on `days` that does in each period what this one does in one of `periods`."""
    return Schedule(
        days=days,
        mode=schedule.mode[periods],
        target=schedule.target[periods],
        injects_gas=schedule.injects_gas[periods],
        valves=schedule.valves[periods],
    )


def changes(*arrays: Floats | Ints | Flags) -> Flags:
    """For each period, whether it is the first or any of the arrays differs from the one before."""
    changed: Flags = np.arange(len(arrays[0])) == 0
    for array in arrays:
        changed[1:] |= (array[1:] != array[:-1]).any(axis=tuple(range(1, array.ndim)))
    return changed
