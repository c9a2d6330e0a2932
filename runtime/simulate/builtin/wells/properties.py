"""All that the wells ask of the fluid model."""

from wagopt.runtime.simulate.builtin.fluid.phases import flash, look_up_pvt
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH, broadcast, total
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, repeated
from wagopt.runtime.simulate.builtin.wells.state import Components, ConnectionFlow


@inlined
def read_cell(tables: Tables, cells: Cells, connection: ConnectionFlow) -> None:
    """Set a connection's `mobility`, `drawn` and `volume_factor`."""
    cell = connection.cell
    water, oil, gas = cells.mobility[0, cell], cells.mobility[1, cell], cells.mobility[2, cell]
    water_factor, gas_factor = cells.pvt[cell, 0], cells.pvt[cell, 1]
    per_oil, dissolved = cells.content[0, cell], cells.content[1, cell]
    connection.mobility = water + oil + gas
    connection.drawn[0] = water / water_factor
    connection.drawn[1] = oil * per_oil
    connection.drawn[2] = gas * cells.content[2, cell] + oil * per_oil * dissolved
    connection.volume_factor[0] = water_factor
    connection.volume_factor[1] = 1 / per_oil - dissolved * gas_factor
    connection.volume_factor[2] = gas_factor
    if tables.has_wet_gas:
        vaporized = cells.content[3, cell]
        connection.drawn[1] += gas * cells.content[2, cell] * vaporized
        connection.volume_factor[1] /= 1 - dissolved * vaporized
        connection.volume_factor[2] -= vaporized * connection.volume_factor[1]


@inlined
def read_injected(cells: Cells, connection: ConnectionFlow, share: float, by_time: bool) -> None:
    """Set the components in a reservoir m3 of water and its `share` of gas."""
    cell, injected = connection.cell, connection.injected
    water_factor, gas_factor = cells.pvt[cell, 0], cells.pvt[cell, 1]
    if not by_time:
        share = share * gas_factor / (share * gas_factor + (1 - share) * water_factor)
    injected[0], injected[2] = (1 - share) / water_factor, share / gas_factor


@inlined
def surface_weight(tables: Tables, cell: int, amounts: Components | Singles) -> float:
    """Of these components together, in m3·bar per m."""
    water, oil, gas = amounts[0], amounts[1], amounts[2]
    if tables.has_regions:
        weights = tables.weights[cell]
        return float(water * weights[0] + oil * weights[1] + gas * weights[2])
    return water * tables.water_weight + oil * tables.oil_weight + gas * tables.gas_weight


@inlined
def phase_weight(cells: Cells, cell: int, phase: int) -> tuple[float, float]:
    """The mobility of a phase in a cell, and its weight in bar per m."""
    return cells.mobility[phase, cell], cells.weight[phase, cell]


@kernel
def mixture_volume(tables: Tables, cell: int, amounts: Components, pressure: float) -> float:
    """The room that components take in the wellbore beside a cell, at the wellbore's pressure."""
    lanes = broadcast(min(max(pressure, tables.lowest), tables.highest))
    mass = broadcast(amounts[0]), broadcast(amounts[1]), broadcast(amounts[2]), broadcast(0.0)
    slots = repeated(cell)
    phases = flash(tables, slots, mass, lanes, look_up_pvt(tables, slots, lanes)[0])
    return total(phases.volume if tables.has_gas else phases.water + phases.oil) / WIDTH


@inlined
def field_average(cells: Cells) -> tuple[float, float, float]:
    """Pressure, Rs and Rv, weighted by the pore volume that holds oil and gas."""
    pores, pressure, dissolved, vaporized = 1e-30, 0.0, 0.0, 0.0
    for cell in range(cells.pressure.size):
        weight = max(cells.volume[cell] - cells.mass[cell, 0] * cells.pvt[cell, 0], 0.0)
        pores += weight
        pressure += weight * cells.pressure[cell]
        dissolved += weight * cells.content[1, cell]
        vaporized += weight * cells.content[3, cell]
    return pressure / pores, dissolved / pores, vaporized / pores
