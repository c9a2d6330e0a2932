"""What each well is asked to do: a study's schedule laid over its deck's operations."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.operations import Operations, Status
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.schedule import FOLLOW, Mode

# A well's limits are those of `Mode`, then one on all that it injects, whatever the fluid.
BHP, INJECTION_RATE, LIMITS = int(Mode.BHP), len(Mode), len(Mode) + 1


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


def operations_of(plan: Plan, realization: Realization) -> Operations:
    """The deck's, or for wells written in the language one period without crossflow."""
    reservoir, wells = realization.reservoir, plan.wells
    if realization.operations is not None:
        return realization.operations
    assert reservoir is not None
    no = np.zeros((1, len(wells)), bool)
    limits = np.full((1, len(wells), len(Mode)), np.inf)
    limits[..., BHP] = [well.bhp_limit for well in wells]
    tops = [reservoir.grid.depth[tuple(well.cells[0, ::-1])] for well in wells]
    depths = [
        top if well.reference_depth is None else well.reference_depth
        for well, top in zip(wells, tops, strict=True)
    ]
    return Operations(
        days=plan.controls.step_days[[0, -1]],
        status=np.full(no.shape, Status.OPEN),
        injector=np.array([[well.injector for well in wells]]),
        injects_gas=no,
        limits=limits,
        kept_limits=limits,
        efficiency=np.ones(no.shape),
        crossflow=no,
        reference_depth=np.array([depths]),
        well_index=tuple(index[None] for index in reservoir.well_index),
        retried=no,
        retest=np.zeros(no.shape),
        auto_stop=no,
    )


def changes_of(operations: Operations, follows: Flags) -> Flags:
    """Per period but the first: whether it changes anything for wells that follow so by then."""

    def changed(*arrays: Floats | Ints | Flags) -> Flags:
        values = np.dstack(arrays)
        return np.asarray((values[1:] != values[:-1]).any(axis=2))

    o = operations
    followed = changed(o.status, o.injector, o.injects_gas, o.limits) | o.retried[1:]
    by_well = np.where(follows, followed, changed(o.kept_limits))
    by_well |= changed(o.efficiency, o.crossflow, o.reference_depth)
    return np.asarray(by_well.any(axis=1) | np.diff(np.hstack(o.well_index), axis=0).any(axis=1))


def overlay(
    injector: Flags,
    operations: Operations,
    days: Floats,
    mode: Ints,
    target: Floats,
    gas_share: Floats,
    valves: Floats,
) -> WellControls:
    """From a schedule's means over each time step. `injector` is each well's role in the study."""
    period = np.searchsorted(operations.days[1:-1], (days[:-1] + days[1:]) / 2, side="right")
    follows, status = mode == FOLLOW, operations.status[period]
    injects = np.where(follows, operations.injector[period], injector)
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

    begins = np.diff(period, prepend=-1)[:, None] > 0
    return WellControls(
        days=days,
        period=period,
        sign=np.where(injects, 1.0, -1.0),
        limits=limits,
        gas_share=np.ascontiguousarray(gas_share, float),
        valves=np.ascontiguousarray(np.dstack([valves, np.ones_like(target)])),
        efficiency=np.where(follows & (status == Status.SHUT), 0.0, operations.efficiency[period]),
        crossflow=operations.crossflow[period] & (follows | ~closed),
        retried=operations.retried[period] & begins,
        retest=np.where(follows & ~closed, operations.retest[period], 0.0),
        auto_stop=operations.auto_stop[period],
    )
