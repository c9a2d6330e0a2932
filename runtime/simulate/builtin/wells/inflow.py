"""What all wells do at the cells' latest pressures. Connections follow Peaceman's model."""

import numpy as np

from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.wells.bottom_hole import solve_well
from wagopt.runtime.simulate.builtin.wells.closing import is_closed, reopen_if_due
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import (
    BHP,
    INJECTION_RATE,
    LIMITS,
    RESERVOIR_RATE,
    WellControls,
)
from wagopt.runtime.simulate.builtin.wells.crossflow import counted, mix_wellbore
from wagopt.runtime.simulate.builtin.wells.economic_limits import apply_economic_limits
from wagopt.runtime.simulate.builtin.wells.groups import limit_groups
from wagopt.runtime.simulate.builtin.wells.head import head_of_cell_fluids, head_of_wellbore_flow
from wagopt.runtime.simulate.builtin.wells.properties import read_cell, read_injected
from wagopt.runtime.simulate.builtin.wells.state import WellFlows
from wagopt.runtime.simulate.builtin.wells.voidage import set_voidage_factors

_HEAD_ITERATIONS = 2  # the second has the pressures and rates of the step's own controls


@kernel
def flow_wells(
    tables: Tables,
    wells: Wells,
    controls: WellControls,
    step: int,
    cells: Cells,
    flows: WellFlows,
    starting: bool,
) -> None:
    """Each well's pressure and its connections' rates.

    A deck's well has its head set, and meets its economic limits, when the step is `starting`.
    """
    for well in range(flows.sign.size):
        flows.sign[well] = controls.sign[step, well]
        share = controls.gas_share[step, well]
        by_time = controls.limits[step, well, INJECTION_RATE] == np.inf
        for c in range(wells.first[well], wells.first[well + 1]):
            read_cell(tables, cells, wells.cell[c], flows, c)
            if flows.sign[well] > 0:
                read_injected(tables, cells, wells.cell[c], share, by_time, flows.injected[c])
        if not wells.of_deck:
            head_of_cell_fluids(tables, wells, controls, step, well, cells, flows)
        elif starting:
            reopen_if_due(wells, controls, step, well, flows)
    if starting and controls.counts_voidage:
        set_voidage_factors(tables, wells, controls, step, cells, flows)

    trials = _HEAD_ITERATIONS if starting and wells.of_deck else 0
    for trial in range(trials + 1):
        for well in range(flows.sign.size):
            _prepare(tables, wells, controls, step, well, cells, flows)
            solve_well(wells, flows, well)
        if controls.groups.injects.size:
            limit_groups(wells, controls, step, flows)
        for well in range(flows.sign.size):
            _set_streams(tables, wells, well, cells, flows)
            if trial < trials:
                head_of_wellbore_flow(tables, wells, controls.period[step], well, cells, flows)
            if trial == trials - 1:
                apply_economic_limits(wells, controls, step, well, flows)


@inlined
def _prepare(
    tables: Tables,
    wells: Wells,
    controls: WellControls,
    step: int,
    well: int,
    cells: Cells,
    flows: WellFlows,
) -> None:
    """Set all that `solve_well` goes by."""
    sign, closed = flows.sign[well], is_closed(flows, well)
    openness = 0.0 if closed and not controls.auto_stop[step, well] else flows.openness[well]
    on_stream = openness * controls.efficiency[step, well]
    for c in range(wells.first[well], wells.first[well + 1]):
        index = wells.index_[controls.period[step], c] * controls.valves[step, well, wells.zone[c]]
        flows.capacity[c] = 0.0 if flows.plugged[c] else index * on_stream * flows.mobility[c]
        flows.threshold[c] = sign * (cells.pressure[wells.cell[c]] - flows.head[c])
    flows.may_cross[well] = controls.crossflow[step, well]
    flows.limits[well, BHP] = sign * (controls.limits[step, well, BHP] - tables.datum)
    for rate in range(BHP + 1, LIMITS):
        most = min(controls.limits[step, well, rate], flows.cutback[well, rate])
        if rate == RESERVOIR_RATE and controls.counts_voidage:
            water, oil, gas = controls.observed[step, well]
            if water + oil + gas > 0:
                most = min(most, counted(flows, well, rate, (water, oil, gas)))
        flows.limits[well, rate] = 0.0 if closed else most * openness if most < np.inf else most


@inlined
def _set_streams(tables: Tables, wells: Wells, well: int, cells: Cells, flows: WellFlows) -> None:
    """Set what a well sends into its cells."""
    first, end, sign = wells.first[well], wells.first[well + 1], flows.sign[well]
    if flows.crossing[well]:
        water = oil = gas = 0.0
        if sign > 0:
            water, gas = flows.surface_rate[well, 0], flows.surface_rate[well, 2]
        for c in range(first, end):
            scale = max(-sign * flows.rate[c], 0.0) / (flows.mobility[c] + 1e-30)
            water += scale * flows.drawn[c, 0]
            oil += scale * flows.drawn[c, 1]
            gas += scale * flows.drawn[c, 2]
        mix_wellbore(
            wells, flows, well, cells.stream[cells.pressure.size :], (water, oil, gas), 0.0
        )
    elif sign > 0:
        for c in range(first, end):
            stream, injected = cells.stream[cells.pressure.size + c], flows.injected[c]
            stream[0], stream[1], stream[2] = injected[0], 0.0, injected[2]
            stream[3] = injected[0] if tables.foam_strength > 0 else 0.0
