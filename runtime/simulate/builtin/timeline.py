"""Time steps, and what each well does in each.

The steps never depend on the values of the controls: a step that came and went with them would
make NPV jump, and a gradient is the difference of two NPVs.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Mode, Schedule

STEPS_PER_LIFETIME = 96
_RAMP = np.array([0.3, 0.65])  # the first steps after a change of controls, in full steps


class Controls(NamedTuple):
    """A schedule, averaged over each time step."""

    days: Floats  # (steps + 1,)
    mode: Ints  # (steps, wells); all injection by rate is WATER_RATE
    target: Floats
    gas_share: Floats  # of the injection: by surface volume on a rate, by time on a pressure
    valves: Floats  # (steps, wells, zones + 1): the last is open, for connections without one


def discretize(plan: Plan, schedule: Schedule) -> Controls:
    """Choose the time steps. A switch that moves shares its step between both sides."""
    mode = np.where(schedule.mode == Mode.GAS_RATE, int(Mode.WATER_RATE), schedule.mode)
    breaks = schedule.days
    if plan.controls.switches_move:
        changes = schedule.days[1:-1][np.diff(mode, axis=0).any(axis=1)]
        breaks = np.union1d(plan.controls.step_days, changes)
    longest = plan.execution.max_step or breaks[-1] / STEPS_PER_LIFETIME
    days = _subdivide(breaks, longest)

    edges = np.union1d(days, schedule.days)
    period = np.searchsorted(schedule.days[1:-1], edges[:-1], side="right")
    first = np.searchsorted(edges, days[:-1])

    def mean(values: Floats) -> Floats:
        integral = np.add.reduceat(values[period].T * np.diff(edges), first, axis=-1)
        return np.ascontiguousarray((integral / np.diff(days)).T)

    target, mode = mean(schedule.target), mode[period[first]]
    share = mean(schedule.injects_gas.astype(float))
    by_volume = (mode == Mode.WATER_RATE) & (target > 0)
    np.divide(mean(schedule.target * schedule.injects_gas), target, out=share, where=by_volume)
    valves = np.concatenate([mean(schedule.valves), np.ones((*target.shape, 1))], axis=-1)
    return Controls(
        days, np.ascontiguousarray(mode, np.int64), target, share, np.ascontiguousarray(valves)
    )


def _subdivide(breaks: Floats, longest: float) -> Floats:
    """Steps that start short after each break, where pressure changes fastest."""
    days = [breaks[:1]]
    for start, end in pairwise(breaks):
        # Rounded, so that a controls file's decimal days give the same steps.
        length = round((end - start) / longest, 6)
        sizes = np.cumsum(np.concatenate([_RAMP, np.ones(int(length) + 1)]))
        sizes = sizes[: np.searchsorted(sizes, length) + 1]
        days += [start + (end - start) * sizes[:-1] / sizes[-1], np.array([end])]
    return np.concatenate(days)
