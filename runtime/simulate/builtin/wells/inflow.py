"""What all wells do at the cells' latest pressures. Connections follow Peaceman's model."""

import numpy as np

from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.bottom_hole import solve_well
from wagopt.runtime.simulate.builtin.wells.closing import reopen_if_due
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import (
    BHP,
    INJECTION_RATE,
    LIMITS,
    RESERVOIR_RATE,
    WellControl,
    WellControls,
)
from wagopt.runtime.simulate.builtin.wells.crossflow import mix_wellbore
from wagopt.runtime.simulate.builtin.wells.economic_limits import apply_economic_limits
from wagopt.runtime.simulate.builtin.wells.groups import limit_groups
from wagopt.runtime.simulate.builtin.wells.head import head_of_cell_fluids, head_of_wellbore_flow
from wagopt.runtime.simulate.builtin.wells.plant import start_on_plant
from wagopt.runtime.simulate.builtin.wells.properties import read_cell, read_injected
from wagopt.runtime.simulate.builtin.wells.separator import count_voidage, read_mixtures, send_moles
from wagopt.runtime.simulate.builtin.wells.state import (
    Connections,
    WellFlow,
    WellFlows,
    added,
    components,
    is_closed,
)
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
    period, asked, streams = (
        controls.period[step],
        controls.wells[step],
        cells.stream[cells.pressure.size :],
    )
    depths, of_deck = wells.reference_depth[period], wells.of_deck
    average = 0.0
    if starting:
        _start_step(wells, controls, step, cells, flows)
        if controls.counts_voidage:
            average = set_voidage_factors(tables, cells, asked, flows, controls.days, step)
    for at, well in enumerate(flows.wells):
        connections = flows.connections[well.first : well.end]
        by_time = asked[at].limits[INJECTION_RATE] == np.inf
        for connection in connections:
            read_cell(tables, cells, connection)
        if tables.has_composition:
            read_mixtures(tables, cells, at, well, connections)
            if starting and controls.counts_voidage:
                count_voidage(tables, cells, at, asked[at], flows, average)
        if well.sign > 0:
            for connection in connections:
                read_injected(cells, connection, asked[at].gas_share, by_time)
        if not of_deck or tables.has_composition:
            head_of_cell_fluids(tables, cells, well, connections, depths[at])

    trials = _HEAD_ITERATIONS if starting and of_deck else 0
    for trial in range(trials + 1):
        for at, well in enumerate(flows.wells):
            connections = flows.connections[well.first : well.end]
            _prepare(asked[at], well, connections, cells.pressure, tables.datum)
            solve_well(well, connections, of_deck or flows.group_share.size > 0)
        if flows.group_share.size:
            limit_groups(controls.groups[period], controls.members[period], flows)
        for at, well in enumerate(flows.wells):
            connections, own = (
                flows.connections[well.first : well.end],
                streams[well.first : well.end],
            )
            _set_streams(well, connections, own, tables.foam_strength > 0)
            if tables.has_composition:
                send_moles(tables, cells, well, connections)
            elif trial < trials:
                head_of_wellbore_flow(tables, well, connections, own, depths[at])
            if trial == trials - 1:
                apply_economic_limits(asked[at], well, connections, controls.days, step)


@inlined
def _start_step(
    wells: Wells, controls: WellControls, step: int, cells: Cells, flows: WellFlows
) -> None:
    index, middle = (
        wells.index_[controls.period[step]],
        (controls.days[step] + controls.days[step + 1]) / 2,
    )
    for at, well in enumerate(flows.wells):
        control = controls.wells[step][at]
        well.sign, well.may_cross, well.stream = control.sign, control.crossflow, control.stream
        well.injects_gas, well.efficiency = control.gas_share > 0.5, control.efficiency
        days = controls.days[step + 1] - controls.days[step]
        start_on_plant(well, flows.connections[well.first : well.end], cells.deferred, days)
        reopen_if_due(control, well, flows.connections[well.first : well.end], middle)
        for c in range(well.first, well.end):
            connection = flows.connections[c]
            connection.index, connection.valve = index[c], controls.valves[step, at, wells.zone[c]]


@inlined
def _prepare(
    control: WellControl, well: WellFlow, connections: Connections, pressure: Singles, datum: float
) -> None:
    """Set all that `solve_well` goes by."""
    closed = is_closed(well)
    openness = 0.0 if closed and not control.auto_stop else well.openness
    for connection in connections:
        index = 0.0 if connection.plugged else connection.index * connection.valve
        connection.capacity = index * (openness * control.efficiency) * connection.mobility
        connection.threshold = well.sign * (pressure[connection.cell] - connection.head)
    well.limits[BHP] = well.sign * (control.limits[BHP] - datum)
    for limit in range(BHP + 1, LIMITS):
        most = control.limits[limit]
        if well.cutback[limit] > 0:
            most = min(most, well.cutback[limit])
        well.limits[limit] = 0.0 if closed else most * openness if most < np.inf else most
    if well.observed_voidage > 0:
        well.limits[RESERVOIR_RATE] = min(well.limits[RESERVOIR_RATE], well.observed_voidage)


@inlined
def _set_streams(well: WellFlow, connections: Connections, streams: Singles, foams: bool) -> None:
    """Set what a well sends into its cells."""
    if well.crossing:
        mixture = components(well.surface_rate, max(well.sign, 0.0))
        for connection in connections:
            entering = max(-well.sign * connection.rate, 0.0)
            mixture = added(mixture, connection.drawn, entering / (connection.mobility + 1e-30))
        mix_wellbore(well, connections, streams, mixture, 0.0)
    elif well.sign > 0:
        for at, connection in enumerate(connections):
            for component in range(3):
                streams[at, component] = connection.injected[component]
            streams[at, 3] = connection.injected[0] if foams else 0.0
