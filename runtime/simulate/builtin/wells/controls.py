"""What each well is asked to do: a study's schedule laid over its deck's operations."""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.operations import EconomicLimit, Operations, Status
from wagopt.compiler.plan.schedule import FOLLOW, Mode
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.builtin.numerics.records import records

# A well's limits are those of `Mode`, then one on all that it injects, whatever the fluid.
BHP, INJECTION_RATE, LIMITS = int(Mode.BHP), len(Mode), len(Mode) + 1
RESERVOIR_RATE = int(Mode.RESERVOIR_RATE)


class WellControl:
    """One well in one time step. Rates are means that count the time off stream."""

    sign: float  # 1 for an injector, -1 for a producer
    limits: Annotated[Floats, np.float64, LIMITS]
    changed: bool  # they differ from the step before
    observed: Annotated[Floats, np.float64, 3]  # unless 0, their reservoir volume is a limit
    gas_share: float  # of the injection: by surface volume on a rate, by time on a pressure
    stream: int
    efficiency: float  # 0 while the well is shut
    crossflow: bool
    retried: bool
    retest: float  # 0 for a well that flows again as soon as it can
    auto_stop: bool
    judged: bool  # by its economic limits
    economic_limits: Annotated[Floats, np.float64, len(EconomicLimit)]
    workover: bool


class GroupControl:
    """One entry of `GroupLimits` in one period."""

    injects: bool
    gas: bool
    limits: Annotated[Floats, np.float64, len(Mode)]
    reinjection: float
    voidage_replacement: float
    purchase: float
    is_plant: bool


class WellControls(NamedTuple):
    """All wells through one simulation."""

    days: Floats  # (steps + 1,)
    period: Ints  # (steps,): of the operations
    wells: Sequence[Sequence[WellControl]]  # by step
    valves: Floats  # (steps, wells, zones + 1): the last is for connections without one
    groups: Sequence[Sequence[GroupControl]]  # by period
    members: Flags  # (periods, groups, wells)
    counts_voidage: bool  # some limit is on a reservoir volume


def changes_of(operations: Operations, follows: Flags) -> Flags:
    """Per period but the first: whether it changes anything for wells that follow so by then."""

    def changed(*arrays: Floats | Ints | Flags) -> Flags:
        values = np.dstack(arrays)
        return np.asarray((values[1:] != values[:-1]).any(axis=2))

    o = operations
    followed = changed(o.status, o.injector, o.injects_gas, o.limits, o.observed) | o.retried[1:]
    by_well = np.where(follows, followed, changed(o.kept_limits))
    by_well |= changed(o.stream) | changed(
        o.efficiency, o.crossflow, o.reference_depth, o.economic_limits, o.workover
    )
    g = o.groups
    by_group = changed(g.members, g.limits, g.reinjection, g.voidage_replacement)
    return np.asarray(np.hstack([by_well, by_group, changed(np.hstack(o.well_index))]).any(axis=1))


def overlay(
    wells: tuple[Well, ...],
    operations: Operations,
    days: Floats,
    mode: Ints,
    target: Floats,
    gas_share: Floats,
    valves: Floats,
) -> WellControls:
    """From a schedule's means over each time step."""
    period = np.searchsorted(operations.days[1:-1], (days[:-1] + days[1:]) / 2, side="right")
    follows, status = mode == FOLLOW, operations.status[period]
    injects = np.where(follows, operations.injector[period], [well.injector for well in wells])
    closed = np.where(follows, status != Status.OPEN, (mode != BHP) & (target <= 0))
    efficiency = np.where(follows & (status == Status.SHUT), 0.0, operations.efficiency[period])

    rows = records(WellControl, *mode.shape)
    rows["sign"], rows["efficiency"] = np.where(injects, 1.0, -1.0), efficiency
    rows["gas_share"] = np.where(follows, operations.injects_gas[period], gas_share)
    rows["stream"] = operations.stream[period]
    limits = rows["limits"]
    limits[..., :INJECTION_RATE] = np.where(
        follows[..., None], operations.limits[period], operations.kept_limits[period]
    )
    _set_targets(limits, mode, target, injects, rows["gas_share"])
    limits[..., BHP + 1 :] *= np.maximum(efficiency, 1e-30)[..., None]
    limits[closed, BHP + 1 :] = 0.0
    rows["observed"] = operations.observed[period] * (efficiency * follows)[..., None]
    rows["crossflow"] = operations.crossflow[period] & (follows | ~closed)
    begins = np.diff(period, prepend=-1)[:, None] > 0
    rows["retried"] = operations.retried[period] & begins & follows
    rows["retried"][0] |= ~follows[0]  # whatever became of it in the history
    rows["retest"] = np.where(follows & ~closed, operations.retest[period], 0.0)
    rows["auto_stop"] = operations.auto_stop[period]

    economic_limits = rows["economic_limits"]
    economic_limits[:], rows["workover"] = (
        operations.economic_limits[period],
        operations.workover[period],
    )
    for at, well in enumerate(wells):
        if well.shuts_in:  # it takes the place of the deck's WECON, as on Flow
            own = ~follows[:, at]
            economic_limits[own, at], rows["workover"][own, at] = 0.0, False
            economic_limits[own, at, EconomicLimit.WATER_CUT] = well.shut_in_water_cut or 0.0
            economic_limits[own, at, EconomicLimit.GAS_OIL_RATIO] = well.shut_in_gas_oil_ratio or 0
    if economic_limits.any():
        rows["judged"] = economic_limits.any(axis=2) & ~injects & ~closed & (efficiency > 0)
        rows["changed"][1:] = (limits[1:] != limits[:-1]).any(axis=2) | begins[1:]

    groups = records(GroupControl, *operations.groups.members.shape[:2])
    for name in GroupControl.__annotations__:
        groups[name] = getattr(operations.groups, name)
    voidage = (
        limits[~closed, RESERVOIR_RATE],
        groups["limits"][..., RESERVOIR_RATE],
        groups["voidage_replacement"],
    )
    return WellControls(
        days=days,
        period=period,
        wells=rows,
        valves=np.ascontiguousarray(np.dstack([valves, np.ones_like(target)])),
        groups=groups,
        members=operations.groups.members,
        counts_voidage=any(np.isfinite(each).any() for each in voidage)
        or bool(rows["observed"].any()),
    )


def _set_targets(
    limits: Floats, mode: Ints, target: Floats, injects: Flags, gas_share: Floats
) -> None:
    """Put the schedule's targets in place of the deck's limits."""
    limits[..., INJECTION_RATE], by_rate = np.inf, injects & (mode > BHP)
    for rate, share in (Mode.WATER_RATE, 1 - gas_share), (Mode.GAS_RATE, gas_share):
        # An injector on a pressure has each fluid's limit for that fluid's share of the time.
        limits[by_rate | (injects & (share == 0)), rate] = np.inf
        limits[..., rate] *= np.where(injects & (share > 0), share, 1.0)
    at = np.nonzero(mode != FOLLOW)
    limits[*at, np.where(by_rate, INJECTION_RATE, mode)[at]] = target[at]
