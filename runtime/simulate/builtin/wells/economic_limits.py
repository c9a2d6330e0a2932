"""WECON: producers that are closed, or lose a connection, when they no longer pay."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.operations import EconomicLimit
from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.wells.controls import WellControl
from wagopt.runtime.simulate.builtin.wells.state import (
    Components,
    Connections,
    WellFlow,
    added,
    components,
    counted,
    is_closed,
)

_MIN_OIL, _MIN_GAS, _WATER_CUT, _GAS_OIL, _WATER_GAS = map(int, EconomicLimit)
_CUT_BACK = int(Mode.LIQUID_RATE), int(Mode.GAS_RATE)
_TINY = 1e-30


@kernel
def apply_economic_limits(
    control: WellControl, well: WellFlow, connections: Connections, days: Floats, step: int
) -> None:
    """Judge a well by its first rates in a step, which have the mobilities of the step's middle.

    In the step in which it passes a limit it flows for the part before, so NPV has no jump.
    """
    limits, before, well.economic_excess = control.economic_limits, well.economic_excess, np.nan
    if not control.judged or is_closed(well):
        return
    rates, excess = components(well.surface_rate, 1.0), 0.0
    if control.workover:
        _work_over(connections, limits)
    else:
        excess = _ratio_excess(limits, rates)[0]
    _, oil, gas = rates
    if control.changed:
        # A well whose pressure has just been raised gives little, but only for a moment.
        oil, gas = max(oil, well.last_rate[1]), max(gas, well.last_rate[2])
    excess = max(excess, control.efficiency * limits[_MIN_OIL] / (oil + _TINY))
    excess = max(excess, control.efficiency * limits[_MIN_GAS] / (gas + _TINY))

    part = 0.0 if excess >= 1 else 1.0
    if excess > before:
        apart = (days[step + 1] - days[step - 1]) / (2 * (days[step + 1] - days[step]))
        part = min(max(0.5 + apart * (1 - excess) / (excess - before), 0.0), 1.0)
    well.economic_excess, well.uneconomic, well.last_step = excess, part == 0, excess >= 1
    well.paying_share = part
    if part < 1:
        for limit in _CUT_BACK:
            well.cutback[limit] = part * counted(well, limit, rates)


@inlined
def _ratio(limit: int, rates: Components) -> float:
    water, oil, gas = rates
    if limit == _WATER_CUT:
        return water / (water + oil + _TINY)
    return gas / (oil + _TINY) if limit == _GAS_OIL else water / (gas + _TINY)


@inlined
def _ratio_excess(limits: Floats, rates: Components) -> tuple[float, int]:
    """The most by which a ratio exceeds its limit, as a factor, and which limit that is."""
    worst, which = 0.0, _WATER_CUT
    for limit in _WATER_CUT, _GAS_OIL, _WATER_GAS:
        if limits[limit] > 0 and _ratio(limit, rates) > worst * limits[limit]:
            worst, which = _ratio(limit, rates) / limits[limit], limit
    return worst, which


@inlined
def _work_over(connections: Connections, limits: Floats) -> None:
    """Plug the worst connection, and so on until the others together keep the limits."""
    for _ in connections:
        rates = 0.0, 0.0, 0.0
        for connection in connections:
            if connection.rate > 0 and not connection.plugged:
                rates = added(rates, connection.drawn, connection.rate / connection.mobility)
        excess, limit = _ratio_excess(limits, rates)
        if excess <= 1:
            return
        worst, highest = 0, -1.0
        for at, connection in enumerate(connections):
            ratio = _ratio(limit, components(connection.drawn, 1.0))
            if connection.rate > 0 and not connection.plugged and ratio > highest:
                worst, highest = at, ratio
        connections[worst].plugged = True
