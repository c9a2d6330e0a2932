"""What each well is asked to do: a study's schedule laid over its deck's operations."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.operations import (
    EconomicLimit,
    GroupLimits,
    Operations,
    Status,
    idle_operations,
)
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.schedule import FOLLOW, Mode
from wagopt.compiler.plan.wells import Well

# A well's limits are those of `Mode`, then one on all that it injects, whatever the fluid.
BHP, INJECTION_RATE, LIMITS = int(Mode.BHP), len(Mode), len(Mode) + 1
RESERVOIR_RATE = int(Mode.RESERVOIR_RATE)


class WellControls(NamedTuple):
    """Arrays are by time step, then by well."""

    days: Floats  # (steps + 1,)
    period: Ints  # (steps,): of the operations
    sign: Floats  # 1 for an injector, -1 for a producer
    limits: Floats  # (steps, wells, LIMITS): rates count the time off stream
    gas_share: Floats  # of the injection: by surface volume on a rate, by time on a pressure
    valves: Floats  # (steps, wells, zones + 1): the last is for connections without one
    efficiency: Floats  # 0 while the well is shut
    crossflow: Flags
    retried: Flags
    retest: Floats  # 0 for a well that flows again as soon as it can
    auto_stop: Flags
    observed: Floats  # (steps, wells, 3): where not 0, their reservoir volume is a limit
    economic_limits: Floats
    workover: Flags
    groups: GroupLimits  # by period
    counts_voidage: bool  # some limit is on a reservoir volume


def operations_of(plan: Plan, realization: Realization) -> Operations:
    """The deck's, or for wells written in the language one period without crossflow."""
    reservoir, wells = realization.reservoir, plan.wells
    if realization.operations is not None:
        return realization.operations
    assert reservoir is not None
    operations = idle_operations(plan.controls.step_days[[0, -1]], wells)
    for at, well in enumerate(wells):
        top = reservoir.grid.depth[tuple(well.cells[0, ::-1])]
        operations.reference_depth[0, at] = (
            top if well.reference_depth is None else well.reference_depth
        )
        operations.well_index[at][0] = reservoir.well_index[at]
    return operations


def changes_of(operations: Operations, follows: Flags) -> Flags:
    """Per period but the first: whether it changes anything for wells that follow so by then."""

    def changed(*arrays: Floats | Ints | Flags) -> Flags:
        values = np.dstack(arrays)
        return np.asarray((values[1:] != values[:-1]).any(axis=2))

    o = operations
    followed = changed(o.status, o.injector, o.injects_gas, o.limits, o.observed) | o.retried[1:]
    by_well = np.where(follows, followed, changed(o.kept_limits))
    by_well |= changed(o.efficiency, o.crossflow, o.reference_depth, o.economic_limits, o.workover)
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
    gas_share = np.where(follows, operations.injects_gas[period], gas_share)

    limits = np.full((*mode.shape, LIMITS), np.inf)
    limits[..., :INJECTION_RATE] = np.where(
        follows[..., None], operations.limits[period], operations.kept_limits[period]
    )
    on_rate = mode > BHP
    for rate, share in (Mode.WATER_RATE, 1 - gas_share), (Mode.GAS_RATE, gas_share):
        # An injector on a pressure has each fluid's limit for that fluid's share of the time.
        limits[injects & (on_rate | (share == 0)), rate] = np.inf
        limits[injects, rate] *= np.where(share > 0, share, 1.0)[injects]
    step, well = np.nonzero(~follows)
    limits[step, well, np.where(injects & on_rate, INJECTION_RATE, mode)[step, well]] = target[
        step, well
    ]
    closed = np.where(follows, status != Status.OPEN, on_rate & (target <= 0))
    limits[..., BHP + 1 :] *= np.maximum(operations.efficiency[period], 1e-30)[..., None]
    limits[closed, BHP + 1 :] = 0.0

    economic_limits, workover = operations.economic_limits[period], operations.workover[period]
    for at, cut in enumerate(well.shut_in_water_cut for well in wells):
        if cut is not None:  # it takes the place of the deck's WECON, as on Flow
            own = ~follows[:, at]
            economic_limits[own, at], workover[own, at] = 0.0, False
            economic_limits[own, at, EconomicLimit.WATER_CUT] = cut

    efficiency = np.where(follows & (status == Status.SHUT), 0.0, operations.efficiency[period])
    observed = operations.observed[period] * (efficiency * follows)[..., None]
    groups = operations.groups
    voidage = (
        limits[~closed, RESERVOIR_RATE],
        groups.limits[..., RESERVOIR_RATE],
        groups.voidage_replacement,
    )
    begins = np.diff(period, prepend=-1)[:, None] > 0
    return WellControls(
        days=days,
        period=period,
        sign=np.where(injects, 1.0, -1.0),
        limits=limits,
        gas_share=np.ascontiguousarray(gas_share, float),
        valves=np.ascontiguousarray(np.dstack([valves, np.ones_like(target)])),
        efficiency=efficiency,
        crossflow=operations.crossflow[period] & (follows | ~closed),
        retried=operations.retried[period] & begins & follows,
        retest=np.where(follows & ~closed, operations.retest[period], 0.0),
        auto_stop=operations.auto_stop[period],
        observed=observed,
        economic_limits=economic_limits,
        workover=workover,
        groups=groups,
        counts_voidage=bool(observed.any()) or any(np.isfinite(each).any() for each in voidage),
    )
