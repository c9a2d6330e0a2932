"""Between a compositional fluid's moles and the surface volumes that wells go by.

All that enters a well passes the separators together. Each component then has a *yield* of surface
oil and of gas, by which the connections share those volumes.
"""

import numpy as np

from wagopt.runtime.simulate.builtin.composition.flash import Equilibrium, equilibrate
from wagopt.runtime.simulate.builtin.composition.hydrocarbon import TRACE, molar_volumes
from wagopt.runtime.simulate.builtin.composition.scratch import FEED, IN_OIL, LIQUID, put, take
from wagopt.runtime.simulate.builtin.fluid.eos_tables import (
    STREAM_INTERVALS,
    TEMPERATURE,
    VOLUME,
    EosTables,
)
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mixtures import Mixtures
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    maximum,
    total,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import repeated
from wagopt.runtime.simulate.builtin.wells.controls import RESERVOIR_RATE, WellControl
from wagopt.runtime.simulate.builtin.wells.state import (
    Connections,
    WellFlow,
    WellFlows,
    components,
    counted,
)

_TOLERANCE = 1e-3  # in ln K, which hardly depends on composition at the surface
_TRICKLE = 1e-3  # bar of drawdown, by which connections count while nothing flows


@inlined
def _entering(well: WellFlow, rate: float) -> float:
    return max(-well.sign * rate, 0.0)


@inlined
def _flash_well(
    eos: EosTables, mixtures: Mixtures, stage: int, at: int, pressure: Lanes
) -> tuple[Equilibrium, Lanes, Lanes]:
    """`FEED`, in every lane. With its molar volumes of liquid and vapor."""
    isotherm, memory, either = eos.isotherms[stage], mixtures.well_equilibria[stage], 0.0 * pressure
    found = equilibrate(isotherm, mixtures, memory, repeated(at), pressure, either, _TOLERANCE)
    liquid, vapor = molar_volumes(eos, stage, mixtures.scratch, found, pressure)
    return found, liquid, vapor


@inlined
def _feed(eos: EosTables, mixtures: Mixtures, well: WellFlow, connections: Connections) -> None:
    """Set `FEED` to the mixture that enters a well."""
    scratch, moles = mixtures.scratch, broadcast(0.0)
    for i in range(eos.components):
        amount, stream = 1e-30, mixtures.stream[i // 4]
        for connection in connections:
            rate = _entering(well, connection.rate) + _TRICKLE * connection.index
            amount += rate * max(stream[connection.cell, i % 4], 0.0)
        put(scratch, FEED, i, amount)
        moles = moles + amount
    for i in range(eos.components):
        put(scratch, FEED, i, maximum(take(scratch, FEED, i) / moles, TRACE))


@kernel
def separate(
    tables: Tables, cells: Cells, at: int, well: WellFlow, connections: Connections
) -> None:
    """Set the surface oil and gas in the `stream` of a well's cells, from their moles."""
    eos, mixtures, scratch = tables.eos, cells.mixtures, cells.mixtures.scratch
    _feed(eos, mixtures, well, connections)
    for i in range(eos.components):
        put(scratch, IN_OIL, i, 1.0)  # the share of it that is still liquid
    oil_volume = broadcast(0.0)
    for stage in range(1, len(eos.rt)):
        pressure = broadcast(eos.stage_pressure[stage])
        found, oil_volume, _ = _flash_well(eos, mixtures, stage, at, pressure)
        excess = broadcast(0.0)  # positive below the pseudo-critical temperature
        for i in range(eos.components):
            hotter = eos.constants[TEMPERATURE, i] - eos.temperature[stage]
            excess = excess + take(scratch, FEED, i) * (eos.constants[VOLUME, i] * hotter)
        # Without an incipient phase to compare with, one phase is a liquid if it is dense.
        dense = where(found.liquid.z < 4.0 * found.liquid.b, where(excess > 0.0, 1.0, 0.0), 0.0)
        stays = where(found.liquid.b > found.vapor.b, 1.0 - found.vapor_fraction, dense)
        for i in range(eos.components):
            x = take(scratch, LIQUID, i)
            put(scratch, IN_OIL, i, take(scratch, IN_OIL, i) * stays * x / take(scratch, FEED, i))
            put(scratch, FEED, i, maximum(x, TRACE))
    gas = co2 = 1e-30
    for connection in connections:
        cell, liquid, moles = connection.cell, broadcast(0.0), 0.0
        for i in range(eos.components):
            amount = mixtures.stream[i // 4, cell, i % 4]
            liquid, moles = liquid + amount * take(scratch, IN_OIL, i), moles + amount
        cells.stream[cell, 1] = total(liquid * oil_volume) / WIDTH
        cells.stream[cell, 2] = max(moles - total(liquid) / WIDTH, 0.0) * eos.standard_volume
        rate = _entering(well, connection.rate) + _TRICKLE * connection.index
        gas += rate * cells.stream[cell, 2]
        co2 += rate * mixtures.stream[eos.co2 // 4, cell, eos.co2 % 4] * eos.standard_volume
    well.oil_moles = WIDTH / total(oil_volume)
    if eos.injects_co2:
        injected = eos.streams[well.stream, eos.co2] * eos.standard_volume
        well.co2_share = injected if well.sign > 0 else co2 / gas


@inlined
def _injected_factor(eos: EosTables, stream: int, pressure: float) -> float:
    """Bg of an injected gas, at an absolute pressure."""
    position = min(max((pressure - eos.lowest) * eos.per_bar, 0.0), 0.9999) * STREAM_INTERVALS
    row, shrinkage = int(position), eos.stream_shrinkage[stream]
    return float(1 / (shrinkage[row] + (position - row) * (shrinkage[row + 1] - shrinkage[row])))


@kernel
def read_mixtures(
    tables: Tables, cells: Cells, at: int, well: WellFlow, connections: Connections
) -> None:
    """After `read_cell`, for the pressure equation: set what it says of oil and gas."""
    eos, mixtures = tables.eos, cells.mixtures
    for connection in connections:
        cell, per_total = connection.cell, 1 / (connection.mobility + 1e-30)
        oil, gas = cells.mobility[1, cell] * per_total, cells.mobility[2, cell] * per_total
        for i in range(eos.components):
            amount = oil * mixtures.content[0, i, cell] + gas * mixtures.content[1, i, cell]
            if i == eos.co2:
                amount += connection.drawn[0] * per_total * mixtures.in_water[cell, 1]
            mixtures.stream[i // 4, cell, i % 4] = amount
    separate(tables, cells, at, well, connections)
    for connection in connections:
        cell, moles = connection.cell, 1e-30
        oil, gas = cells.mobility[1, cell] + 1e-9, cells.mobility[2, cell] + 1e-9
        for i in range(eos.components):
            moles += oil * mixtures.content[0, i, cell] + gas * mixtures.content[1, i, cell]
        room = (oil + gas) / moles
        connection.drawn[1] = connection.mobility * cells.stream[cell, 1]
        connection.drawn[2] = connection.mobility * cells.stream[cell, 2]
        connection.volume_factor[1] = room * well.oil_moles
        connection.volume_factor[2] = room / eos.standard_volume
        if well.sign > 0:
            factor = _injected_factor(eos, well.stream, cells.pressure[cell] + tables.datum)
            connection.volume_factor[2] = cells.pvt[cell, 1] = factor


@kernel
def count_voidage(
    tables: Tables,
    cells: Cells,
    at: int,
    control: WellControl,
    flows: WellFlows,
    pressure: float,
) -> None:
    """After `read_mixtures`: a well's oil and gas count by their volume together at a pressure."""
    eos, well, pressure = tables.eos, flows.wells[at], pressure + tables.datum
    factors = well.counted[RESERVOIR_RATE]
    if well.sign > 0:
        factors[2] = _injected_factor(eos, well.stream, pressure)
        return
    _feed(eos, cells.mixtures, well, flows.connections[well.first : well.end])
    found, liquid, vapor = _flash_well(eos, cells.mixtures, np.int64(0), at, broadcast(pressure))  # type: ignore[arg-type]
    room = total(liquid + found.vapor_fraction * (vapor - liquid)) / WIDTH
    factors[1], factors[2] = room * well.oil_moles, room / eos.standard_volume
    well.observed_voidage = counted(well, RESERVOIR_RATE, components(control.observed, 1.0))


@kernel
def send_moles(tables: Tables, cells: Cells, well: WellFlow, connections: Connections) -> None:
    """Once the wellbore's `stream` is set: the moles in what a well sends into its cells."""
    eos, first = tables.eos, cells.pressure.size + well.first
    for i in range(eos.components):
        stream, injected = cells.mixtures.stream[i // 4], eos.streams[well.stream, i]
        mixture = max(well.sign, 0.0) * well.surface_rate[2] * injected
        for connection in connections:
            mixture += _entering(well, connection.rate) * stream[connection.cell, i % 4]
        for at, connection in enumerate(connections):
            own = cells.stream[first + at, 2] * injected
            stream[first + at, i % 4] = connection.of_mixture * mixture if well.crossing else own


@kernel
def add_mole_sources(flows: WellFlows, cells: Cells) -> None:
    """Add what the wells send to their cells' `mixing`."""
    mixing, stream, size = cells.mixtures.mixing, cells.mixtures.stream, cells.pressure.size
    for well in flows.wells:
        for c in range(well.first, well.end):
            connection = flows.connections[c]
            into_cell = well.sign * connection.rate
            if into_cell > 0:
                for i in range(len(mixing)):
                    mixing[i, connection.cell] += into_cell * stream[i // 4, size + c, i % 4]


@kernel
def separate_due(tables: Tables, flows: WellFlows, cells: Cells, due: int) -> None:
    """Before a substep in which the ranks from `due` up move."""
    for at, well in enumerate(flows.wells):
        connections, moves = flows.connections[well.first : well.end], False
        for connection in connections:
            moves |= connection.rank >= due and _entering(well, connection.rate) > 0
        if moves:
            separate(tables, cells, at, well, connections)


@kernel
def record_moles(flows: WellFlows, cells: Cells, step: int) -> None:
    """Record what the wells injected and produced in a step, and empty the wellbores."""
    exchanged, moles = cells.mixtures.exchanged[step], cells.mixtures.moles
    for well in flows.wells:
        for row in range(cells.pressure.size + well.first, cells.pressure.size + well.end):
            for i in range(exchanged.shape[1]):
                exchanged[0 if well.sign > 0 else 1, i] -= well.sign * moles[i // 4, row, i % 4]
                moles[i // 4, row, i % 4] = 0.0
