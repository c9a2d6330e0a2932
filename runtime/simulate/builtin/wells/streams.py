"""The wells' part in the transport. A connection is a level face to a row for the wellbore."""

import numpy as np

from wagopt.compiler.arrays import Ints
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import BHP, LIMITS, WellControls
from wagopt.runtime.simulate.builtin.wells.crossflow import mix_wellbore
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

RATE_MARGIN = 1.5  # how far a producer may raise its flow within a step, to hold its rate


@inlined
def _holds_rate(flows: WellFlows, well: int) -> bool:
    holds: bool = flows.sign[well] < 0 and flows.rate_conductance[well] > 0
    return holds and not flows.stopped[well]


@inlined
def _moves_as_one(flows: WellFlows, well: int) -> bool:
    """Whether a well's flow is shared out or mixed afresh at each substep."""
    return _holds_rate(flows, well) or flows.crossing[well]


@inlined
def add_well_outflow(wells: Wells, flows: WellFlows, outflow: Singles) -> None:
    """Add the most that the wells may draw from each cell, in reservoir m3/day."""
    for well in range(flows.sign.size):
        margin = RATE_MARGIN if _holds_rate(flows, well) else 1.0
        for c in range(wells.first[well], wells.first[well + 1]):
            outflow[wells.cell[c]] += max(-flows.sign[well] * flows.rate[c], 0.0) * margin


@inlined
def rank_connections(wells: Wells, flows: WellFlows, rank: Indices, counts: Ints) -> None:
    """Rank the connections by their cells' `rank`, and count them in by rank."""
    for well in range(flows.sign.size):
        shared = 0
        if _moves_as_one(flows, well):
            for c in range(wells.first[well], wells.first[well + 1]):
                shared = max(shared, rank[wells.cell[c]])
        for c in range(wells.first[well], wells.first[well + 1]):
            flows.rank[c] = max(shared, rank[wells.cell[c]])
            counts[flows.rank[c]] += 1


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
    for well in range(flows.sign.size):
        for c in range(wells.first[well], wells.first[well + 1]):
            cell, wellbore, rank = wells.cell[c], cells.pressure.size + c, flows.rank[c]
            slot = flows.slot[c] = cursor[rank]
            cursor[rank] += 1
            injects = flows.sign[well] * flows.rate[c] > 0
            upstream[slot] = wellbore if injects else cell
            downstream[slot] = cell if injects else wellbore
            volume[slot] = abs(flows.rate[c]) * days / (1 << rank)


@inlined
def wells_change_within_step(wells: Wells, flows: WellFlows) -> bool:
    """Whether `update_wells` has anything to do in this step."""
    changing = False
    for well in range(flows.sign.size):
        changing |= _moves_as_one(flows, well)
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
    for well in range(flows.sign.size):
        if _moves_as_one(flows, well) and flows.rank[wells.first[well]] >= due:
            returned = _mix(tables, wells, well, flows, cells) if flows.crossing[well] else 0.0
            if _holds_rate(flows, well):
                days = controls.days[step + 1] - controls.days[step]
                _hold_rates(wells, well, flows, cells, volume, days, min(returned, 1.0))


@inlined
def _mix(tables: Tables, wells: Wells, well: int, flows: WellFlows, cells: Cells) -> float:
    """Pass on what a wellbore takes in now. Returns the share of it that goes back into cells."""
    water = oil = gas = surfactant = 0.0
    if flows.sign[well] > 0:
        water, gas = flows.surface_rate[well, 0], flows.surface_rate[well, 2]
        surfactant = water if tables.foam_strength > 0 else 0.0
    for c in range(wells.first[well], wells.first[well + 1]):
        rate, stream = max(-flows.sign[well] * flows.rate[c], 0.0), cells.stream[wells.cell[c]]
        water, oil = water + rate * stream[0], oil + rate * stream[1]
        gas, surfactant = gas + rate * stream[2], surfactant + rate * stream[3]
    streams = cells.stream[cells.pressure.size :]
    return mix_wellbore(wells, flows, well, streams, (water, oil, gas), surfactant)


@inlined
def _hold_rates(
    wells: Wells,
    well: int,
    flows: WellFlows,
    cells: Cells,
    volume: Singles,
    days: float,
    returned: float,
) -> None:
    """Scale a producer's inflow to its limits, as what it draws changes within the step."""
    first, end = wells.first[well], wells.first[well + 1]
    scale = min(flows.headroom[well], RATE_MARGIN)
    for limit in range(BHP + 1, LIMITS):
        if 0 < flows.limits[well, limit] < np.inf:
            count, weights = 1e-30, flows.counted[well, limit]
            for c in range(first, end):
                rate, stream = max(flows.rate[c], 0.0), cells.stream[wells.cell[c]]
                for component in 1, 0, 2:
                    count += rate * (weights[component] * stream[component])
            scale = min(scale, returned + flows.limits[well, limit] / count)
    for c in range(first, end):
        if flows.rate[c] > 0:
            volume[flows.slot[c]] = flows.rate[c] * scale * (days / (1 << flows.rank[c]))
