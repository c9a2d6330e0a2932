"""WECON: producers that are closed, or lose a connection, when they no longer pay."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.operations import EconomicLimit
from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.wells.closing import is_closed
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import (
    INJECTION_RATE,
    LIMITS,
    WellControls,
)
from wagopt.runtime.simulate.builtin.wells.crossflow import Components, counted
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_MIN_OIL, _MIN_GAS, _WATER_CUT, _GAS_OIL, _WATER_GAS = map(int, EconomicLimit)
_CUT_BACK = int(Mode.LIQUID_RATE), int(Mode.GAS_RATE)
_TINY = 1e-30


@inlined
def _ratio_excess(limits: Floats, rates: Components) -> tuple[float, int]:
    """The most by which a ratio exceeds its limit, as a factor, and which limit that is."""
    worst, which = 0.0, _WATER_CUT
    for limit in _WATER_CUT, _GAS_OIL, _WATER_GAS:
        if limits[limit] > 0 and _ratio(limit, rates) > worst * limits[limit]:
            worst, which = _ratio(limit, rates) / limits[limit], limit
    return worst, which


@inlined
def _ratio(limit: int, rates: Components) -> float:
    water, oil, gas = rates
    if limit == _WATER_CUT:
        return water / (water + oil + _TINY)
    return gas / (oil + _TINY) if limit == _GAS_OIL else water / (gas + _TINY)


@inlined
def apply_economic_limits(
    wells: Wells, controls: WellControls, step: int, well: int, flows: WellFlows
) -> None:
    """Judge a well by its first rates in a step, which have the mobilities of the step's middle.

    In the step in which it passes a limit it flows for the part before, so NPV has no jump.
    """
    limits, before = controls.economic_limits[step, well], flows.economic_excess[well]
    flows.economic_excess[well], efficiency = np.nan, controls.efficiency[step, well]
    stopped = controls.limits[step, well, INJECTION_RATE] == 0 or efficiency == 0
    if flows.sign[well] > 0 or stopped or is_closed(flows, well) or not limits.any():
        return
    water, oil, gas = flows.surface_rate[well]
    rates, excess = (water, oil, gas), 0.0
    if controls.workover[step, well]:
        _work_over(wells, flows, well, limits)
    else:
        excess = _ratio_excess(limits, rates)[0]
    steady = step > 0 and controls.period[step] == controls.period[step - 1]
    for limit in range(LIMITS):
        steady = (
            steady and controls.limits[step, well, limit] == controls.limits[step - 1, well, limit]
        )
    if not steady:
        # A well whose pressure has just been raised gives little, but only for a moment.
        oil, gas = max(oil, flows.last_rate[well, 1]), max(gas, flows.last_rate[well, 2])
    excess = max(excess, efficiency * limits[_MIN_OIL] / (oil + _TINY))
    excess = max(excess, efficiency * limits[_MIN_GAS] / (gas + _TINY))
    flows.economic_excess[well] = excess

    part = 0.0 if excess >= 1 else 1.0
    if excess > before:
        days = controls.days
        apart = (days[step + 1] - days[step - 1]) / (2 * (days[step + 1] - days[step]))
        part = min(max(0.5 + apart * (1 - excess) / (excess - before), 0.0), 1.0)
    flows.uneconomic[well] = part == 0
    flows.last_step[well] = excess >= 1
    if 0 < part < 1:
        for limit in _CUT_BACK:
            if counted(flows, well, limit, rates) > 0:
                flows.cutback[well, limit] = part * counted(flows, well, limit, rates)


@inlined
def _work_over(wells: Wells, flows: WellFlows, well: int, limits: Floats) -> None:
    """Plug the worst connection, and so on until the others together keep the limits."""
    first, end = wells.first[well], wells.first[well + 1]
    for _ in range(first, end):
        water = oil = gas = 0.0
        for c in range(first, end):
            if flows.rate[c] > 0 and not flows.plugged[c]:
                scale = flows.rate[c] / flows.mobility[c]
                water += scale * flows.drawn[c, 0]
                oil += scale * flows.drawn[c, 1]
                gas += scale * flows.drawn[c, 2]
        excess, limit = _ratio_excess(limits, (water, oil, gas))
        if excess <= 1:
            return
        worst, highest = first, -1.0
        for c in range(first, end):
            drawn = flows.drawn[c]
            ratio = _ratio(limit, (1.0 * drawn[0], 1.0 * drawn[1], 1.0 * drawn[2]))
            if flows.rate[c] > 0 and not flows.plugged[c] and ratio > highest:
                worst, highest = c, ratio
        flows.plugged[worst] = True
