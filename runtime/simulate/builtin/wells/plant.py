"""The limits of `facilities` within a step, while what the producers draw changes.

The pressure equation has cut wells back for the step as a whole, as for any group. Here their
flow is scaled in each substep, so that the volumes that leave the reservoir keep the limits too.
"""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.controls import GroupControl
from wagopt.runtime.simulate.builtin.wells.state import (
    Components,
    WellFlow,
    WellFlows,
    added,
)

_WATER_RATE, _LIQUID_RATE, _GAS_RATE = map(int, (Mode.WATER_RATE, Mode.LIQUID_RATE, Mode.GAS_RATE))


@kernel
def hold_plant(
    groups: Sequence[GroupControl], flows: WellFlows, volume: Singles, days: float
) -> None:
    """Set the wells' `volume` for a substep, from their `passing` and `most_scale`."""
    produced = 0.0
    for group in groups:
        if not group.is_plant:
            continue
        planned = most = 0.0, 0.0, 0.0
        purest = 1e-30  # only CO2 is bought and recycled
        for well in flows.wells:
            if _counts(group, well):
                planned = added(planned, well.passing, _planned_scale(well))
                most = added(most, well.passing, well.most_scale)
                purest = max(purest, well.co2_share)
        if group.injects:
            supply = group.purchase + group.reinjection * produced
            reach = _reach(planned[2], most[2], supply / purest)
        else:
            reach = _production_reach(group, planned, most)
        for well in flows.wells:
            if not _counts(group, well):
                continue
            base = _planned_scale(well)
            scale = base * min(reach, 1.0) + (well.most_scale - base) * max(reach - 1.0, 0.0)
            produced += 0.0 if group.injects else scale * well.passing[2] * well.co2_share
            part = 1.0 / (1 << flows.connections[well.first].rank)
            well.mean_scale += (scale - 1.0) * part
            for connection in flows.connections[well.first : well.end]:
                volume[connection.slot] = abs(connection.rate) * scale * days * part


@inlined
def _counts(group: GroupControl, well: WellFlow) -> bool:
    return (well.sign > 0 and well.passing[2] > 0) if group.injects else well.sign < 0


@inlined
def _planned_scale(well: WellFlow) -> float:
    """What the pressure equation went by, as far as the well's own limits still allow it."""
    return min(well.most_scale, 1.0) if well.cut_by_plant else well.most_scale


@inlined
def _production_reach(group: GroupControl, planned: Components, most: Components) -> float:
    liquid = _reach(planned[0] + planned[1], most[0] + most[1], group.limits[_LIQUID_RATE])
    water = _reach(planned[0], most[0], group.limits[_WATER_RATE])
    return min(liquid, water, _reach(planned[2], most[2], group.limits[_GAS_RATE]))


@inlined
def _reach(planned: float, most: float, limit: float) -> float:
    """Where a limit lies: 0 is no flow, 1 the planned rate and 2 the most."""
    if limit == np.inf or limit >= most:
        return 2.0
    return limit / planned if limit < planned else 1.0 + (limit - planned) / (most - planned)
