"""The wells' part in the transport. A connection is a level face to a row for the wellbore."""

from wagopt.compiler.arrays import Ints
from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles
from wagopt.runtime.simulate.builtin.wells.state import WellControls, WellFlows, Wells

RATE_MARGIN = 1.5  # how far a producer may raise its flow within a step, to hold its rate
_LIQUID_RATE = int(Mode.LIQUID_RATE)


@inlined
def add_well_outflow(wells: Wells, flows: WellFlows, outflow: Singles) -> None:
    """Add the most that the wells may draw from each cell, in reservoir m3/day."""
    for well in range(wells.sign.size):
        holds_rate = wells.sign[well] < 0 and flows.rate_conductance[well] > 0
        for c in range(wells.first[well], wells.first[well + 1]):
            if wells.sign[well] < 0:
                outflow[wells.cell[c]] += flows.rate[c] * (RATE_MARGIN if holds_rate else 1.0)


@inlined
def rank_connections(wells: Wells, flows: WellFlows, rank: Indices, counts: Ints) -> None:
    """Rank the connections by their cells' `rank`, and count them in by rank."""
    for well in range(wells.sign.size):
        # A producer on a rate shares it out afresh at each substep, so it moves as one.
        shared = 0
        if wells.sign[well] < 0 and flows.rate_conductance[well] > 0:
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
    for well in range(wells.sign.size):
        for c in range(wells.first[well], wells.first[well + 1]):
            cell, wellbore, rank = wells.cell[c], cells.pressure.size + c, flows.rank[c]
            slot = flows.slot[c] = cursor[rank]
            cursor[rank] += 1
            upstream[slot] = wellbore if wells.sign[well] > 0 else cell
            downstream[slot] = cell if wells.sign[well] > 0 else wellbore
            volume[slot] = flows.rate[c] * days / (1 << rank)


@inlined
def wells_change_within_step(wells: Wells, flows: WellFlows) -> bool:
    """Whether `update_wells` has anything to do in this step."""
    holding = False
    for well in range(wells.sign.size):
        holding |= wells.sign[well] < 0 and flows.rate_conductance[well] > 0
    return holding


@inlined
def update_wells(
    wells: Wells,
    controls: WellControls,
    step: int,
    flows: WellFlows,
    cells: Cells,
    volume: Singles,
    due: int,
) -> None:
    """Before a substep in which the ranks from `due` up move, once their streams are known."""
    for well in range(wells.sign.size):
        on_rate = wells.sign[well] < 0 and flows.rate_conductance[well] > 0
        if on_rate and flows.rank[wells.first[well]] >= due:
            _hold_rate(wells, controls, step, well, flows, cells, volume)


@inlined
def _hold_rate(
    wells: Wells,
    controls: WellControls,
    step: int,
    well: int,
    flows: WellFlows,
    cells: Cells,
    volume: Singles,
) -> None:
    """Scale a producer's flow to its target, as what it draws changes within the step."""
    first, end = wells.first[well], wells.first[well + 1]
    counted = 1e-30
    for c in range(first, end):
        counted += flows.rate[c] * cells.stream[wells.cell[c], 1]
        if controls.mode[step, well] == _LIQUID_RATE:
            counted += flows.rate[c] * cells.stream[wells.cell[c], 0]
    target = controls.target[step, well] * flows.openness[well]
    scale = min(target / counted, flows.headroom[well], RATE_MARGIN)
    days = (controls.days[step + 1] - controls.days[step]) / (1 << flows.rank[first])
    for c in range(first, end):
        volume[flows.slot[c]] = flows.rate[c] * scale * days
