"""Peaceman wells, each flowing as fast as all of its limits allow."""

import numpy as np

from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.wells.closing import close_if_unable, reopen_if_due
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import BHP, INJECTION_RATE, LIMITS, WellControls
from wagopt.runtime.simulate.builtin.wells.crossflow import (
    drive_with_crossflow,
    mix_wellbore,
    net_rates,
)
from wagopt.runtime.simulate.builtin.wells.head import head_of_cell_fluids, head_of_wellbore_flow
from wagopt.runtime.simulate.builtin.wells.properties import read_cell, read_injected
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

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
    """Each well's pressure and its connections' rates, given the cells' pressures.

    A deck's well has its head set, and is closed or reopened, only when the step is `starting`.
    """
    for well in range(flows.sign.size):
        flows.sign[well] = controls.sign[step, well]
        share, by_time = (
            controls.gas_share[step, well],
            controls.limits[step, well, INJECTION_RATE] == np.inf,
        )
        for c in range(wells.first[well], wells.first[well + 1]):
            read_cell(tables, cells, wells.cell[c], flows, c)
            if flows.sign[well] > 0:
                read_injected(tables, cells, wells.cell[c], share, by_time, flows.injected[c])
        if not wells.of_deck:
            head_of_cell_fluids(tables, wells, controls, step, well, cells, flows)
        elif starting:
            reopen_if_due(controls, step, well, flows)
            for _ in range(_HEAD_ITERATIONS):
                _flow_well(tables, wells, controls, step, well, cells, flows)
                head_of_wellbore_flow(tables, wells, controls.period[step], well, cells, flows)
            close_if_unable(tables, wells, controls, step, well, cells, flows)
        _flow_well(tables, wells, controls, step, well, cells, flows)


@kernel
def _flow_well(
    tables: Tables,
    wells: Wells,
    controls: WellControls,
    step: int,
    well: int,
    cells: Cells,
    flows: WellFlows,
) -> None:
    first, end, sign = wells.first[well], wells.first[well + 1], flows.sign[well]
    closed = flows.closed_on[well] < np.inf
    openness = 0.0 if closed and not controls.auto_stop[step, well] else flows.openness[well]
    on_stream = openness * controls.efficiency[step, well]
    for c in range(first, end):
        index = wells.index_[controls.period[step], c] * controls.valves[step, well, wells.zone[c]]
        flows.conductance[c] = index * on_stream * flows.mobility[c]
        flows.threshold[c] = sign * (cells.pressure[wells.cell[c]] - flows.head[c])
    for rate in range(BHP + 1, LIMITS):
        most = 0.0 if closed else controls.limits[step, well, rate]
        flows.limits[well, rate] = most * openness if most < np.inf else most

    limit = sign * (controls.limits[step, well, BHP] - tables.datum)
    drive = _drive_without_crossflow(wells, flows, well, limit)
    crossing = flows.stopped[well] = False
    if controls.crossflow[step, well]:
        for c in range(first, end):
            crossing |= flows.conductance[c] > 0 and drive < flows.threshold[c]
        if crossing:
            drive = drive_with_crossflow(wells, flows, well, limit)
    flows.crossing[well] = crossing
    flows.bhp[well] = sign * drive + tables.datum

    conductance = flow = most = 0.0
    for c in range(first, end):
        most += flows.conductance[c] * max(limit - flows.threshold[c], 0.0)
        if drive <= flows.threshold[c] and not crossing:
            flows.conductance[c] = 0.0
        flows.rate[c] = flows.conductance[c] * (drive - flows.threshold[c])
        conductance += flows.conductance[c]
        flow += max(flows.rate[c], 0.0)
    flows.rate_conductance[well] = conductance if drive != limit else 0.0
    flows.headroom[well] = most / (flow + 1e-30)
    _set_streams(tables, wells, well, cells, flows, drive)


@inlined
def _set_streams(
    tables: Tables, wells: Wells, well: int, cells: Cells, flows: WellFlows, drive: float
) -> None:
    """Set a well's surface rates, and what it sends into its cells."""
    first, end, sign = wells.first[well], wells.first[well + 1], flows.sign[well]
    rates = (0.0, 0.0, 0.0) if flows.stopped[well] else net_rates(wells, flows, well, drive)[0]
    for component in range(3):
        flows.surface_rate[well, component] = max(rates[component], 0.0)
    if flows.crossing[well]:
        water, oil, gas = rates if sign > 0 else (0.0, 0.0, 0.0)
        for c in range(first, end):
            scale = max(-sign * flows.rate[c], 0.0) / (flows.mobility[c] + 1e-30)
            water += scale * flows.drawn[c, 0]
            oil += scale * flows.drawn[c, 1]
            gas += scale * flows.drawn[c, 2]
        mix_wellbore(wells, flows, well, cells, (water, oil, gas), 0.0)
    elif sign > 0:
        for c in range(first, end):
            stream, injected = cells.stream[cells.pressure.size + c], flows.injected[c]
            stream[0], stream[1], stream[2] = injected[0], 0.0, injected[2]
            stream[3] = injected[0] if tables.foam_strength > 0 else 0.0


@inlined
def _drive_without_crossflow(wells: Wells, flows: WellFlows, well: int, limit: float) -> float:
    """The signed BHP within all of a well's limits, if each connection is a check valve.

    A rate is then convex and piecewise linear in it, so Newton's method from above closes at
    least one connection each time.
    """
    first, end, drive = wells.first[well], wells.first[well + 1], limit
    for rate in range(BHP + 1, LIMITS):
        target, weights = flows.limits[well, rate], flows.counted[rate]
        for _ in range(end - first + 1 if target < np.inf else 0):
            slope = offset = 0.0
            for c in range(first, end):
                if drive > flows.threshold[c]:
                    stream, volume = flows.injected[c], 1.0
                    if flows.sign[well] < 0:
                        stream, volume = flows.drawn[c], flows.mobility[c] + 1e-30
                    count = weights[0] * stream[0] + weights[1] * stream[1] + weights[2] * stream[2]
                    slope += flows.conductance[c] * (count / volume)
                    offset += flows.conductance[c] * (count / volume) * flows.threshold[c]
            if slope > 0 and target <= 0:
                for c in range(first, end):
                    if flows.conductance[c] > 0:
                        drive = min(drive, flows.threshold[c])
                return drive
            if slope == 0 or (target + offset) / slope >= drive:
                break
            drive = (target + offset) / slope
    return drive
