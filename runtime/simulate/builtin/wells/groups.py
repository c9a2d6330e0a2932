"""Limits on the rates of groups of wells, or of the whole field.

As in Flow without guide rates, each well gets the same share of its potential, which is its rate
at its pressure limit while on stream. What one cannot use goes to the others.
"""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler.arrays import Flags
from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.wells.bottom_hole import counted_share, solve_well
from wagopt.runtime.simulate.builtin.wells.controls import (
    BHP,
    INJECTION_RATE,
    RESERVOIR_RATE,
    GroupControl,
)
from wagopt.runtime.simulate.builtin.wells.plant import limit_plant
from wagopt.runtime.simulate.builtin.wells.state import (
    WellFlow,
    WellFlows,
    components,
    counted,
)

_WATER_RATE, _GAS_RATE = int(Mode.WATER_RATE), int(Mode.GAS_RATE)


@kernel
def limit_groups(groups: Sequence[GroupControl], members: Flags, flows: WellFlows) -> None:
    """Cut wells back from the rates that their own limits allow."""
    for well in flows.wells:
        well.group = -1
    for number, group in enumerate(groups):
        if group.is_plant:
            limit_plant(group, number, flows)
            continue
        for _ in range(BHP + 1, INJECTION_RATE):
            worst, excess, target = BHP, 1 + 1e-6, 0.0
            for limit in range(BHP + 1, INJECTION_RATE):
                total, most = _rate_and_limit(group, members[number], limit, flows.wells)
                if total > excess * most + 1e-9:
                    worst, excess, target = limit, total / (most + 1e-30), most
            if worst == BHP:
                break
            _set_potentials(group, members[number], worst, flows)
            share = flows.group_share[number] = _share(flows.wells, worst, target)
            for well in flows.wells:
                if _is_cut_back(well, worst, share):
                    well.group, well.limits[worst] = number, share * well.potential
                    solve_well(well, flows.connections[well.first : well.end], well.group >= 0)


@inlined
def _rate(well: WellFlow, limit: int) -> float:
    return counted(well, limit, components(well.surface_rate, 1.0))


@inlined
def _is_limited(group: GroupControl, well: WellFlow) -> bool:
    if well.sign < 0:
        return not group.injects
    return group.injects and group.gas == well.injects_gas


@inlined
def _rate_and_limit(
    group: GroupControl, members: Flags, limit: int, wells: Sequence[WellFlow]
) -> tuple[float, float]:
    """One of a group's rates, and the most that its limit and its production allow."""
    total = produced = other = 0.0
    for at, well in enumerate(wells):
        rate = _rate(well, limit) if members[at] else 0.0
        if _is_limited(group, well):
            total += rate
        elif well.sign < 0:
            produced += rate
        else:
            other += rate
    most, share = group.limits[limit], np.inf
    if limit == RESERVOIR_RATE:
        share = group.voidage_replacement
    elif limit == (_GAS_RATE if group.gas else _WATER_RATE):
        share = group.reinjection
    return total, min(most, max(share * produced - other, 0.0)) if share < np.inf else most


@inlined
def _set_potentials(group: GroupControl, members: Flags, limit: int, flows: WellFlows) -> None:
    for at, well in enumerate(flows.wells):
        well.potential = 0.0
        if members[at] and _is_limited(group, well) and well.efficiency > 0:
            for connection in flows.connections[well.first : well.end]:
                rate = connection.capacity * max(well.limits[BHP] - connection.threshold, 0.0)
                well.potential += rate * counted_share(well, connection, limit) / well.efficiency


@inlined
def _is_cut_back(well: WellFlow, limit: int, share: float) -> bool:
    return well.potential > 0 and share * well.potential < _rate(well, limit)


@inlined
def _share(wells: Sequence[WellFlow], limit: int, target: float) -> float:
    """The total is concave in the share, so each round from below frees at least one more well."""
    share = 0.0
    for _ in wells:
        slope, left = 0.0, target
        for well in wells:
            if _is_cut_back(well, limit, share):
                slope += well.potential
            elif well.potential > 0:
                left -= _rate(well, limit)
        if slope == 0 or left / slope <= share:
            break
        share = left / slope
    return share
