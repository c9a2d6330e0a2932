"""The limits of `facilities` within a step, while what the producers draw changes.

The pressure equation has cut wells back for the step as a whole. Here their flow is scaled in each
substep, so that the volumes that leave the reservoir keep the limits too, and use them fully.
"""

from collections.abc import Sequence

import numpy as np

from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.controls import BHP, GroupControl
from wagopt.runtime.simulate.builtin.wells.plant import THROTTLE, common_share, plant_limit
from wagopt.runtime.simulate.builtin.wells.state import WellFlow, WellFlows, components, counted


@kernel
def hold_plant(
    groups: Sequence[GroupControl], flows: WellFlows, volume: Singles, days: float
) -> None:
    """Set the wells' `volume` for a substep, from their `passing` and `most_scale`."""
    produced = 0.0
    for plant in groups:
        if not plant.is_plant:
            continue
        _use_room(plant, produced, flows.wells)
        for limit in range(BHP + 1, THROTTLE):
            _cut_back(plant, limit, plant_limit(plant, limit, produced, flows.wells), flows.wells)
        for well in flows.wells:
            if not _counts(plant, well):
                continue
            produced += 0.0 if plant.injects else well.scale * well.passing[2] * well.co2_share
            part = 1.0 / (1 << flows.connections[well.first].rank)
            well.mean_scale += (well.scale - 1.0) * part
            for connection in flows.connections[well.first : well.end]:
                volume[connection.slot] = abs(connection.rate) * well.scale * days * part
                if not plant.injects:
                    connection.held_back += connection.rate * (1 - well.scale) * days * part


@inlined
def _counts(plant: GroupControl, well: WellFlow) -> bool:
    return (well.sign > 0) == plant.injects


@inlined
def _rate(plant: GroupControl, well: WellFlow, limit: int) -> float:
    return counted(well, limit, components(well.passing, 1.0)) if _counts(plant, well) else 0.0


@inlined
def _use_room(plant: GroupControl, produced: float, wells: Sequence[WellFlow]) -> None:
    """Wells that were cut back all go the same part of the way to what their own limits allow."""
    for well in wells:
        if _counts(plant, well):
            well.scale = min(well.most_scale, 1.0) if well.group >= 0 else well.most_scale
    way = 1.0
    for limit in range(BHP + 1, THROTTLE):
        room, more = plant_limit(plant, limit, produced, wells), 0.0
        if room == np.inf:
            continue
        for well in wells:
            rate = _rate(plant, well, limit)
            room, more = room - rate * well.scale, more + rate * (well.most_scale - well.scale)
        if more > max(room, 0.0):
            way = min(way, max(room, 0.0) / more)
    for well in wells:
        if _counts(plant, well):
            well.scale += way * (well.most_scale - well.scale)


@inlined
def _cut_back(plant: GroupControl, limit: int, most: float, wells: Sequence[WellFlow]) -> None:
    if most == np.inf:
        return
    total = 0.0
    for well in wells:
        well.content, well.offered = _rate(plant, well, limit), well.scale
        well.potential = well.content if plant.injects else 1.0
        total += well.content * well.scale
    if total > most:
        share = common_share(wells, most)
        for well in wells:
            if well.content > 0:
                well.scale = min(well.scale, share * well.potential / well.content)
