"""The weight of the fluid in a wellbore, between its reference depth and each connection."""

from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import WellControls
from wagopt.runtime.simulate.builtin.wells.properties import (
    mixture_volume,
    phase_weight,
    surface_weight,
)
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_TRICKLE = 0.02  # bar of drawdown: it fills a stretch of wellbore through which nothing flows


@inlined
def head_of_cell_fluids(
    tables: Tables,
    wells: Wells,
    controls: WellControls,
    step: int,
    well: int,
    cells: Cells,
    flows: WellFlows,
) -> None:
    """For wells written in the language: the phases as they are in the cells, mixed by mobility."""
    first, end, period = wells.first[well], wells.first[well + 1], controls.period[step]
    # From the bottom up, since a stretch of wellbore holds what enters below it.
    below = below_weight = 0.0
    for c in range(end - 1, first - 1, -1):
        cell = wells.cell[c]
        if flows.sign[well] > 0:
            water, oil, gas = flows.injected[c, 0], flows.injected[c, 1], flows.injected[c, 2]
            weight = surface_weight(tables, cell, water, oil, gas)
        else:
            index = wells.index_[period, c] * controls.valves[step, well, wells.zone[c]]
            index += 1e-6 * wells.index_[period, c]
            for phase in range(3):
                mobility, own_weight = phase_weight(cells, cell, phase)
                below += index * mobility
                below_weight += index * mobility * own_weight
            weight = below_weight / (below + 1e-30)
        above = wells.depth[c - 1] if c > first else wells.reference_depth[period, well]
        flows.head[c] = weight * (wells.depth[c] - above)
    for c in range(first + 1, end):
        flows.head[c] += flows.head[c - 1]


@inlined
def head_of_wellbore_flow(
    tables: Tables, wells: Wells, period: int, well: int, cells: Cells, flows: WellFlows
) -> None:
    """For a deck's wells, as in Flow: what passes each stretch, at the pressure there.

    It goes by the well's latest rates and pressures.
    """
    first, end, sign = wells.first[well], wells.first[well + 1], flows.sign[well]
    water = oil = gas = idle_water = idle_oil = idle_gas = 0.0
    for c in range(end - 1, first - 1, -1):
        index = wells.index_[period, c]
        if index == 0:
            flows.head[c] = 0.0
            continue
        into_cell, stream = sign * flows.rate[c], cells.stream[cells.pressure.size + c]
        if into_cell > 0:
            scale = -into_cell
        else:
            scale, stream = -into_cell / (flows.mobility[c] + 1e-30), flows.drawn[c]
        water, oil, gas = (
            water + scale * stream[0],
            oil + scale * stream[1],
            gas + scale * stream[2],
        )
        idle, idle_scale = flows.drawn[c], _TRICKLE * index
        if sign > 0:
            idle, idle_scale = flows.injected[c], idle_scale * flows.mobility[c]
        idle_water += idle_scale * idle[0]
        idle_oil += idle_scale * idle[1]
        idle_gas += idle_scale * idle[2]

        above = c - 1
        while above >= first and wells.index_[period, above] == 0:
            above -= 1
        top, top_head = wells.reference_depth[period, well], 0.0
        if above >= first:
            top, top_head = wells.depth[above], flows.head[above]
        pressure = sign * flows.drive[well] + (top_head + flows.head[c]) / 2
        mixture = abs(water) + idle_water + 1e-12, abs(oil) + idle_oil, abs(gas) + idle_gas
        weight = surface_weight(tables, wells.cell[c], mixture[0], mixture[1], mixture[2])
        weight /= mixture_volume(
            tables, wells.cell[c], mixture[0], mixture[1], mixture[2], pressure
        )
        flows.head[c] = weight * (wells.depth[c] - top)
    for c in range(first + 1, end):
        flows.head[c] += flows.head[c - 1]
