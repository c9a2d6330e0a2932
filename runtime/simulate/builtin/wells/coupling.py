"""The wells' terms in the pressure equation."""

from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.state import Connections, WellFlow, WellFlows


@inlined
def add_well_sources(has_gas: bool, wells: Wells, flows: WellFlows, cells: Cells) -> float:
    """Add the connections to their cells' `outflow` and `mixing`. Returns the power dissipated."""
    power, outflow, mixing = 0.0, cells.outflow, cells.mixing
    streams = cells.stream[cells.pressure.size :]
    for well in flows.wells:
        for c in range(well.first, well.end):
            connection, stream = flows.connections[c], streams[c]
            cell, into_cell = connection.cell, well.sign * connection.rate
            power += into_cell * into_cell / (connection.conductance + 1e-30)
            if into_cell <= 0:
                outflow[cell] -= into_cell
                continue
            outflow[cell] -= into_cell * stream[0] * connection.volume_factor[0]
            if has_gas:
                mixing[0, cell] += into_cell * stream[1]
                mixing[1, cell] += into_cell * stream[2]
            else:
                outflow[cell] -= into_cell * stream[1] * connection.volume_factor[1]
    return power


@inlined
def add_well_diagonal(wells: Wells, flows: WellFlows, diagonal: Singles) -> None:
    """A well on a pressure holds each of its cells on its own."""
    for well in flows.wells:
        if well.rate_conductance == 0:
            for connection in flows.connections[well.first : well.end]:
                diagonal[connection.cell] += connection.conductance


@inlined
def add_rate_wells(wells: Wells, flows: WellFlows, x: Singles, image: Singles) -> float:
    """A well on a rate evens out its cells' pressures. Returns its part of x·image."""
    energy = 0.0
    for well in flows.wells:
        if well.rate_conductance > 0:
            mean = _mean(well, flows.connections, x)
            for connection in flows.connections[well.first : well.end]:
                excess = x[connection.cell] - mean
                image[connection.cell] += connection.conductance * excess
                energy += connection.conductance * excess * excess
    for group in range(flows.group_share.size):
        energy += _add_group(flows, group, x, image)
    return energy


@inlined
def _mean(well: WellFlow, all_connections: Connections, x: Singles) -> float:
    total = 0.0
    for connection in all_connections[well.first : well.end]:
        total += connection.conductance * x[connection.cell]
    return total / well.rate_conductance


@kernel
def _add_group(flows: WellFlows, group: int, x: Singles, image: Singles) -> float:
    """A group on a rate evens out its wells' pressures, since it shares by their potentials."""
    share, conductance, total, energy = flows.group_share[group], 1e-30, 0.0, 0.0
    for well in flows.wells:
        if well.group == group and well.rate_conductance > 0:
            conductance += well.rate_conductance
            total += well.rate_conductance * _mean(well, flows.connections, x)
    for well in flows.wells:
        if well.group == group and well.rate_conductance > 0:
            excess = _mean(well, flows.connections, x) - total / conductance
            for connection in flows.connections[well.first : well.end]:
                image[connection.cell] += share * connection.conductance * excess
            energy += share * well.rate_conductance * excess * excess
    return energy
