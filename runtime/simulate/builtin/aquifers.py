"""Carter–Tracy and Fetkovich aquifers.

Within a step, either kind is a source of water whose rate is linear in its cell's pressure.
"""

from collections.abc import Sequence
from math import expm1
from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.aquifer import Aquifer, CarterTracy
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.runtime.simulate.builtin.fluid.tables import GRAVITY, Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import PaddedBox
from wagopt.runtime.simulate.builtin.numerics.jit import ABSENT, inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles

_LAST_WATER = 0.02  # the saturation below which an aquifer draws less and less from a cell


class Aquifers(NamedTuple):
    """One simulation's. All is absent in the lean build."""

    has_aquifers: bool = ABSENT
    capacity: Floats = ABSENT  # per aquifer, like the next five: m3/bar
    time_constant: Floats = ABSENT
    first_row: Ints = ABSENT  # one longer: its run of `influence`; empty for Fetkovich's
    first: Ints = ABSENT  # one longer: its run of connections
    influx: Floats = ABSENT  # state: surface m3 so far
    age: Floats = ABSENT  # state: days so far
    influence: Floats = ABSENT  # (rows, 2): dimensionless time and pressure
    cell: Ints = ABSENT  # per connection, like the rest
    share: Floats = ABSENT
    pressure: Floats = ABSENT  # the aquifer's on day 0, at the cell's depth
    rate: Floats = ABSENT  # surface m3/day into the cell
    conductance: Floats = ABSENT  # the slope of the reservoir rate with the cell's pressure


def untouched_aquifers(reservoir: Reservoir, tables: Tables) -> Aquifers:
    """On day 0."""
    if tables.has_regions is ABSENT:
        return Aquifers()
    aquifers, depth = reservoir.aquifers, reservoir.grid.depth.ravel()
    models = [_constants(aquifer) for aquifer in aquifers]
    cells = _joined([aquifer.cells for aquifer in aquifers]).astype(np.int64)
    heads = [a.pressure + GRAVITY * a.water_density * (depth[a.cells] - a.depth) for a in aquifers]
    return Aquifers(
        has_aquifers=bool(aquifers),
        capacity=np.array([model[0] for model in models], float),
        time_constant=np.array([model[1] for model in models], float),
        first_row=np.cumsum([0, *(len(model[2]) for model in models)]),
        first=np.cumsum([0, *(aquifer.cells.size for aquifer in aquifers)]),
        influx=np.zeros(len(aquifers)),
        age=np.zeros(len(aquifers)),
        influence=_joined([model[2].ravel() for model in models]).reshape(-1, 2),
        cell=PaddedBox(*reservoir.pore_volume.shape).positions().ravel()[cells],
        share=_joined([aquifer.shares for aquifer in aquifers]),
        pressure=_joined(heads) - tables.datum,
        rate=np.zeros(cells.size),
        conductance=np.zeros(cells.size),
    )


def _constants(aquifer: Aquifer) -> tuple[float, float, Floats]:
    model = aquifer.model
    if isinstance(model, CarterTracy):
        return model.influx_constant, model.time_constant, np.c_[model.time, model.pressure]
    return model.capacity, model.capacity / max(model.productivity, 1e-30), np.zeros((0, 2))


def _joined(parts: Sequence[Floats | Ints]) -> Floats:
    return np.concatenate([np.zeros(0), *parts])


@inlined
def _response(aquifers: Aquifers, number: int, days: float) -> tuple[float, float]:
    """An aquifer's productivity in a step, and the pressure that its influx so far has cost."""
    capacity, constant = aquifers.capacity[number], aquifers.time_constant[number]
    row, end = aquifers.first_row[number], aquifers.first_row[number + 1]
    drained = aquifers.influx[number] / (capacity + 1e-30)
    if row == end:
        return -capacity * expm1(-days / (constant + 1e-30)) / days, drained
    table, start = aquifers.influence, aquifers.age[number] / constant
    while row + 2 < end and table[row + 1, 0] < start + days / constant:
        row += 1
    slope = (table[row + 1, 1] - table[row, 1]) / (table[row + 1, 0] - table[row, 0])
    pressure = table[row, 1] + slope * (start + days / constant - table[row, 0])
    return capacity / (constant * (pressure - start * slope)), drained * slope


@kernel
def add_aquifer_sources(tables: Tables, aquifers: Aquifers, cells: Cells, days: float) -> float:
    """Set the rates at the latest pressures, in the cells' `outflow` too. Returns their power."""
    power = 0.0
    for number in range(aquifers.influx.size):
        productivity, drawdown = _response(aquifers, number, days)
        for c in range(aquifers.first[number], aquifers.first[number + 1]):
            cell = aquifers.cell[c]
            drop = aquifers.pressure[c] - drawdown - cells.pressure[cell]
            if tables.has_capillarity:
                drop -= cells.capillary[0, cell]
            index, water_factor = productivity * aquifers.share[c], cells.pvt[cell, 0]
            if drop < 0:
                saturation = max(cells.mass[cell, 0], 0.0) * water_factor / cells.volume[cell]
                index *= min(saturation / _LAST_WATER, 1.0)
            aquifers.rate[c], aquifers.conductance[c] = index * drop, index * water_factor
            cells.outflow[cell] -= index * drop * water_factor
            power += index * drop * drop
    return power


@inlined
def add_aquifer_diagonal(aquifers: Aquifers, diagonal: Singles) -> None:
    """An aquifer holds each of its cells as a well on a pressure does."""
    for c in range(aquifers.cell.size):
        diagonal[aquifers.cell[c]] += aquifers.conductance[c]


@inlined
def list_aquifers(
    aquifers: Aquifers,
    cells: Cells,
    rank: Indices,
    cursor: Ints,
    upstream: Indices,
    downstream: Indices,
    volume: Singles,
    days: float,
) -> None:
    """Enter each connection among the level faces, and count the step's influx as made."""
    source = len(cells.stream) - 1
    cells.stream[source, 0] = 1.0
    for number in range(aquifers.influx.size):
        aquifers.age[number] += days
        for c in range(aquifers.first[number], aquifers.first[number + 1]):
            cell = aquifers.cell[c]
            slot = cursor[rank[cell]]
            cursor[rank[cell]] += 1
            upstream[slot], downstream[slot] = source, cell
            volume[slot] = aquifers.rate[c] * days / (1 << rank[cell])
            aquifers.influx[number] += aquifers.rate[c] * days
