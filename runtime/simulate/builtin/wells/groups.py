"""Limits on the rates of groups of wells, or of the whole field.

As in Flow without guide rates, each well gets the same share of its potential, which is its rate
at its pressure limit. What one cannot use within its own limits goes to the others.
"""

import numpy as np

from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.wells.bottom_hole import counted_share, solve_well
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import (
    BHP,
    INJECTION_RATE,
    RESERVOIR_RATE,
    WellControls,
)
from wagopt.runtime.simulate.builtin.wells.crossflow import counted
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_WATER_RATE, _GAS_RATE = int(Mode.WATER_RATE), int(Mode.GAS_RATE)


@inlined
def _rate(flows: WellFlows, well: int, limit: int) -> float:
    water, oil, gas = flows.surface_rate[well]
    return counted(flows, well, limit, (water, oil, gas))


@inlined
def _is_limited(controls: WellControls, step: int, group: int, well: int) -> bool:
    groups = controls.groups
    if not groups.members[controls.period[step], group, well]:
        return False
    if controls.sign[step, well] < 0:
        return not groups.injects[group]
    limited: bool = groups.injects[group] and groups.gas[group] == (
        controls.gas_share[step, well] > 0.5
    )
    return limited


@inlined
def _target(controls: WellControls, step: int, group: int, limit: int, flows: WellFlows) -> float:
    """A group's limit on one rate, with what its production allows it to inject."""
    groups, period = controls.groups, controls.period[step]
    share = np.inf
    if groups.injects[group] and limit == RESERVOIR_RATE:
        share = groups.voidage_replacement[period, group]
    elif groups.injects[group] and limit == (_GAS_RATE if groups.gas[group] else _WATER_RATE):
        share = groups.reinjection[period, group]
    allowed = 0.0 if share < np.inf else np.inf
    for well in range(flows.sign.size if share < np.inf else 0):
        if groups.members[period, group, well] and not _is_limited(controls, step, group, well):
            allowed += _rate(flows, well, limit) * (share if flows.sign[well] < 0 else -1.0)
    target: float = min(groups.limits[period, group, limit], max(allowed, 0.0))
    return target


@kernel
def limit_groups(wells: Wells, controls: WellControls, step: int, flows: WellFlows) -> None:
    """Cut wells back from the rates that their own limits allow. Producers come first."""
    for well in range(flows.sign.size):
        flows.group[well] = -1
    for group in range(controls.groups.injects.size):
        for _ in range(BHP + 1, INJECTION_RATE):
            worst, excess, target = BHP, 1 + 1e-6, 0.0
            for limit in range(BHP + 1, INJECTION_RATE):
                most, total = _target(controls, step, group, limit, flows), 0.0
                for well in range(flows.sign.size if most < np.inf else 0):
                    if _is_limited(controls, step, group, well):
                        total += _rate(flows, well, limit)
                if total > excess * most + 1e-9:
                    worst, excess, target = limit, total / (most + 1e-30), most
            if worst == BHP:
                break
            _share_out(wells, controls, step, group, worst, target, flows)


@inlined
def _share_out(
    wells: Wells,
    controls: WellControls,
    step: int,
    group: int,
    limit: int,
    target: float,
    flows: WellFlows,
) -> None:
    count, potential = flows.sign.size, flows.potential
    for well in range(count):
        potential[well] = 0.0
        if _is_limited(controls, step, group, well):
            for c in range(wells.first[well], wells.first[well + 1]):
                rate = flows.capacity[c] * max(flows.limits[well, BHP] - flows.threshold[c], 0.0)
                potential[well] += rate * counted_share(flows, well, c, limit)
    # The total is concave in the share, so each round from below frees at least one more well.
    share = 0.0
    for _ in range(count):
        slope, left = 0.0, target
        for well in range(count):
            if share * potential[well] < _rate(flows, well, limit) and potential[well] > 0:
                slope += potential[well]
            elif potential[well] > 0:
                left -= _rate(flows, well, limit)
        if slope == 0 or left / slope <= share:
            break
        share = left / slope
    flows.group_share[group] = share
    for well in range(count):
        if share * potential[well] < _rate(flows, well, limit) and potential[well] > 0:
            flows.group[well], flows.limits[well, limit] = group, share * potential[well]
            solve_well(wells, flows, well)
