"""Time steps, and what each well does in each.

The steps never depend on the values of the controls: a step that came and went with them would
make NPV jump, and a gradient is the difference of two NPVs.
"""

from itertools import pairwise

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.controls import LOGIT_LIMIT
from wagopt.compiler.plan.operations import History, Operations, Status
from wagopt.compiler.plan.schedule import FOLLOW, Mode, Schedule
from wagopt.runtime.simulate.builtin.wells.controls import WellControls, changes_of, overlay

STEPS_PER_LIFETIME = 96
_WITH_HYSTERESIS = 3  # times as many: what a long step overshoots stays trapped
_FAST_FLOOD = 0.05  # pore volumes in a step
_RAMP = np.array([0.3, 0.65])  # the first steps after a change of controls, in full steps
_STEPS_PER_SLUG, _COMPOSITIONAL_STEPS = 6, (15.0, 30.0)  # the latter in days
_SAME_DAY = 1e-5
_BLUR = 2 / 3  # the time over which a moving switch happens, in full steps
_SHIFTS = (np.arange(6) - 2.5) / 6


def longest_step(plan: Plan, days: float, breaks: Floats | None = None) -> float:
    """For a simulation of so many days, whose controls change at `breaks`."""
    reservoir = plan.realizations[0].reservoir
    steps = STEPS_PER_LIFETIME * (
        _WITH_HYSTERESIS if reservoir and reservoir.fluid.hysteresis else 1
    )
    longest = days / steps
    if plan.composition:  # its mobilities change much within each slug
        slug = np.median(np.diff(plan.controls.step_days if breaks is None else breaks))
        longest = min(longest, float(np.clip(slug / _STEPS_PER_SLUG, *_COMPOSITIONAL_STEPS)))
    return plan.execution.max_step or longest


def floods_fast(plan: Plan) -> bool:
    """Whether the highest water rates of study and deck would fill much of the pores in a step.

    Such a field earns most of its NPV in its first few steps, if it is optimized.
    """
    highest = plan.controls.schedule(np.full(plan.controls.start.size, LOGIT_LIMIT))
    rate = np.where(highest.mode == Mode.WATER_RATE, highest.target, 0.0).sum(axis=1).max()
    reservoir, operations = plan.realizations[0].reservoir, plan.realizations[0].operations
    if operations is not None:
        floods = operations.injector & ~operations.injects_gas & (operations.status == Status.OPEN)
        limits = operations.limits[..., Mode.WATER_RATE] * operations.efficiency
        floods &= (highest.mode == FOLLOW).any(axis=0) & np.isfinite(limits)
        rate += np.where(floods, limits, 0.0).sum(axis=1).max()
    volume = rate * highest.days[-1] / STEPS_PER_LIFETIME
    return bool(reservoir and volume > _FAST_FLOOD * reservoir.pore_volume.sum())


def discretize(plan: Plan, operations: Operations, schedule: Schedule, fast: bool) -> WellControls:
    """Choose the time steps. A switch that moves shares its step between both sides."""
    injector = np.array([well.injector for well in plan.wells])
    by_rate = injector & (schedule.mode == Mode.GAS_RATE)
    mode = np.where(by_rate, int(Mode.WATER_RATE), schedule.mode)
    breaks = schedule.days
    if plan.controls.switches_move:
        changes = schedule.days[1:-1][np.diff(mode, axis=0).any(axis=1)]
        breaks = np.union1d(plan.controls.step_days, changes)
    if operations.days.size > 2:
        breaks = _with_deck_days(breaks, operations, schedule)
    longest = longest_step(plan, breaks[-1], breaks)
    limits = np.full(breaks.size - 1, longest)
    if fast and not plan.execution.max_step:
        limits = np.clip(breaks[:-1] / 20, longest / 4, longest)
    days = _subdivide(breaks, limits)

    gas = schedule.injects_gas
    settings = np.dstack([schedule.target, gas, schedule.target * gas, schedule.valves])
    amounts = _integrate(settings, schedule.days, days)
    moving = [plan.controls.layout.switches_move(well) for well in range(len(plan.wells))]
    blurred = np.flatnonzero(moving & (mode == mode[0]).all(axis=0))
    if blurred.size:
        # A sharp switch would put a kink in NPV at every step's edge that it crosses.
        width = np.minimum(_BLUR * longest, np.minimum(days, days[-1] - days))
        shifted = [
            _integrate(settings[:, blurred], schedule.days, days + s * width) for s in _SHIFTS
        ]
        amounts[:, blurred] = np.mean(shifted, axis=0)
    means = amounts / np.diff(days)[:, None, None]

    mode = mode[np.searchsorted(schedule.days[1:-1], days[:-1], side="right")]
    target, share = means[..., 0].copy(), np.minimum(means[..., 1], 1.0)
    np.divide(means[..., 2], target, out=share, where=(mode == Mode.WATER_RATE) & (target > 0))
    return overlay(plan.wells, operations, days, mode, target, share, means[..., 3:])


def discretize_history(plan: Plan, history: History) -> WellControls:
    """Its steps are those of the study, unless it is the longer."""
    operations, shape = history.operations, (1, len(history.wells))
    span = operations.days[[0, -1]]
    changes = changes_of(operations, np.ones(shape, bool))
    breaks = np.union1d(span, operations.days[1:-1][changes])
    longest = longest_step(plan, max(plan.controls.step_days[-1], -span[0]), breaks)
    days = _subdivide(breaks, np.full(breaks.size - 1, longest))
    nothing = np.zeros((days.size - 1, shape[1]))
    mode, no_valves = np.full(nothing.shape, FOLLOW), np.zeros((*nothing.shape, 0))
    return overlay(history.wells, operations, days, mode, nothing, nothing, no_valves)


def _with_deck_days(breaks: Floats, operations: Operations, schedule: Schedule) -> Floats:
    """Add the days when the deck changes something that the schedule does not override."""
    days = operations.days[1:-1]
    mode = schedule.mode[np.searchsorted(schedule.days[1:-1], days, side="right")]
    days = days[changes_of(operations, mode == FOLLOW) & (days < breaks[-1])]
    after = np.searchsorted(breaks, days)
    apart = np.minimum(breaks[after] - days, days - breaks[after - 1]) > _SAME_DAY
    return np.union1d(breaks, days[apart])


def _integrate(values: Floats, periods: Floats, days: Floats) -> Floats:
    """From values by period, well and setting to their integrals between `days`."""
    edges = np.union1d(days, periods)
    period = np.searchsorted(periods[1:-1], edges[:-1], side="right")
    pieces = values[period] * np.diff(edges)[:, None, None]
    return np.add.reduceat(pieces, np.searchsorted(edges, days[:-1]))


def _subdivide(breaks: Floats, limits: Floats) -> Floats:
    """Steps that start short after each break, where pressure changes fastest."""
    days = [breaks[:1]]
    for (start, end), longest in zip(pairwise(breaks), limits, strict=True):
        # Rounded, so that a controls file's decimal days give the same steps.
        length = round((end - start) / longest, 6)
        sizes = np.cumsum(np.concatenate([_RAMP, np.ones(int(length) + 1)]))
        sizes = sizes[: np.searchsorted(sizes, length) + 1]
        days += [start + (end - start) * sizes[:-1] / sizes[-1], np.array([end])]
    return np.concatenate(days)
