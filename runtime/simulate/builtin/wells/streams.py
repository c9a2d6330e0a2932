"""The wells' part in the transport. A connection is a level face to a row for the wellbore."""

import numpy as np

from wagopt.compiler.arrays import Ints
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import BHP, INJECTION_RATE, WellControls
from wagopt.runtime.simulate.builtin.wells.crossflow import mix_wellbore
from wagopt.runtime.simulate.builtin.wells.plant_substeps import hold_plant
from wagopt.runtime.simulate.builtin.wells.separator import send_moles
from wagopt.runtime.simulate.builtin.wells.state import (
    Components,
    Connections,
    WellFlow,
    WellFlows,
    added,
    components,
)

RATE_MARGIN = 1.5  # how far a producer may raise its flow within a step, to hold its rate


@inlined
def _holds_rate(well: WellFlow) -> bool:
    return well.sign < 0 and well.rate_conductance > 0 and not well.stopped


@inlined
def _moves_as_one(well: WellFlow) -> bool:
    """Whether a well's flow is shared out or mixed afresh at each substep."""
    return _holds_rate(well) or well.crossing or well.on_plant


@inlined
def add_well_outflow(wells: Wells, flows: WellFlows, outflow: Singles) -> None:
    """Add the most that the wells may draw from each cell, in reservoir m3/day."""
    for well in flows.wells:
        margin = RATE_MARGIN if _holds_rate(well) else 1.0
        if well.on_plant:  # so that no substep comes or goes as a limit begins to bind
            margin = min(margin, max(well.headroom, 1.0))
        for connection in flows.connections[well.first : well.end]:
            outflow[connection.cell] += max(-well.sign * connection.rate, 0.0) * margin


@inlined
def rank_connections(wells: Wells, flows: WellFlows, rank: Indices, counts: Ints) -> None:
    """Rank the connections by their cells' `rank`, and count them in by rank."""
    of_plant = 0  # its wells move together
    for well in flows.wells:
        for connection in flows.connections[well.first : well.end]:
            of_plant = max(of_plant, rank[connection.cell] if well.on_plant else 0)
    for well in flows.wells:
        connections, shared = flows.connections[well.first : well.end], of_plant
        if _moves_as_one(well):
            for connection in connections:
                shared = max(shared, rank[connection.cell])
        for connection in connections:
            connection.rank = max(shared, rank[connection.cell])
            counts[connection.rank] += 1


@inlined
def list_connections(
    wells: Wells,
    flows: WellFlows,
    cells: Cells,
    cursor: Ints,
    upstream: Indices,
    downstream: Indices,
    volume: Singles,
    days: float,
) -> None:
    """Enter each connection among the level faces, at the `cursor` of its rank."""
    for well in flows.wells:
        for c in range(well.first, well.end):
            connection, wellbore = flows.connections[c], cells.pressure.size + c
            slot = connection.slot = cursor[connection.rank]
            cursor[connection.rank] += 1
            injects = well.sign * connection.rate > 0
            upstream[slot] = wellbore if injects else connection.cell
            downstream[slot] = connection.cell if injects else wellbore
            volume[slot] = abs(connection.rate) * days / (1 << connection.rank)


@inlined
def wells_change_within_step(wells: Wells, flows: WellFlows) -> bool:
    """Whether `update_wells` has anything to do in this step."""
    changing = False
    for well in flows.wells:
        changing |= _moves_as_one(well)
    return changing


@inlined
def update_wells(
    tables: Tables,
    wells: Wells,
    controls: WellControls,
    step: int,
    flows: WellFlows,
    cells: Cells,
    volume: Singles,
    due: int,
) -> None:
    """Before a substep in which the ranks from `due` up move, once their streams are known."""
    days, stream, size = (
        controls.days[step + 1] - controls.days[step],
        cells.stream,
        cells.pressure.size,
    )
    plant_is_due = False
    for well in flows.wells:
        if _moves_as_one(well) and flows.connections[well.first].rank >= due:
            connections, returned = flows.connections[well.first : well.end], 0.0
            if well.crossing:
                mixture, surfactant = _entering(well, connections, stream, tables.foam_strength > 0)
                own = stream[size + well.first : size + well.end]
                returned = min(mix_wellbore(well, connections, own, mixture, surfactant), 1.0)
                if tables.has_composition:
                    send_moles(tables, cells, well, connections)
            scale = 1.0
            if _holds_rate(well):
                scale = _held_scale(well, connections, stream, returned)
            if well.on_plant:
                _offer_to_plant(well, connections, stream, scale, returned)
                plant_is_due = True
            elif _holds_rate(well):
                for connection in connections:
                    if connection.rate > 0:
                        part = days / (1 << connection.rank)
                        volume[connection.slot] = connection.rate * scale * part
    if plant_is_due:
        hold_plant(controls.groups[controls.period[step]], flows, volume, days)


@inlined
def _entering(
    well: WellFlow, connections: Connections, stream: Singles, foams: bool
) -> tuple[Components, float]:
    """What enters a wellbore now, from the surface and from cells, and the surfactant in it."""
    mixture = components(well.surface_rate, max(well.sign, 0.0))
    surfactant = mixture[0] if foams else 0.0
    for connection in connections:
        rate = max(-well.sign * connection.rate, 0.0)
        mixture = added(mixture, stream[connection.cell], rate)
        surfactant += rate * stream[connection.cell, 3]
    return mixture, surfactant


@inlined
def _held_scale(
    well: WellFlow, connections: Connections, stream: Singles, returned: float
) -> float:
    """The scale of a producer's inflow at its limits, as what it draws changes within the step.

    The share `returned` of its first inflow goes back into cells.
    """
    scale = min(well.headroom, RATE_MARGIN)
    for limit in range(BHP + 1, INJECTION_RATE):
        if 0 < well.limits[limit] < np.inf:
            count, weights = 1e-30, well.counted[limit]
            for connection in connections:
                rate, drawn = max(connection.rate, 0.0), stream[connection.cell]
                for component in 1, 0, 2:
                    count += rate * (weights[component] * drawn[component])
            scale = min(scale, returned + well.limits[limit] / count)
    return scale


@inlined
def _offer_to_plant(
    well: WellFlow, connections: Connections, stream: Singles, scale: float, returned: float
) -> None:
    """Set what `hold_plant` goes by. It scales all connections alike, whichever way they flow."""
    rates, well.most_scale = components(well.surface_rate, 1.0), 1.0
    if well.sign < 0:
        rates = 0.0, 0.0, 0.0
        for connection in connections:
            rates = added(rates, stream[connection.cell], max(connection.rate, 0) * (1 - returned))
            for component in range(3):
                share = stream[connection.cell, component] / (1 << connection.rank)
                connection.now_drawn[component] += share
        if returned < 1:
            well.most_scale = max(scale - returned, 0.0) / (1 - returned)
    elif well.group >= 0:
        well.most_scale = min(well.uncut_flow / (rates[0] + rates[2] + 1e-30), RATE_MARGIN)
    for component in range(3):
        well.passing[component] = rates[component]
