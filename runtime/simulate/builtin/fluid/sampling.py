"""The fluid's laws, called from Python: masses from saturations, and saturations from masses."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wagopt.compiler.arrays import Floats
from wagopt.runtime.simulate.builtin.fluid.mobility import mobilities
from wagopt.runtime.simulate.builtin.fluid.phases import (
    flash,
    limit_dissolution,
    look_up_pvt,
    pore_factor,
)
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.numerics.jit import ABSENT, entry
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH, broadcast, minimum
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Indices,
    Singles,
    gather,
    listed,
    run,
    scatter,
    zeros,
)
from wagopt.runtime.simulate.builtin.numerics.reference import by_reference


class Sample(NamedTuple):
    """The fluid in some states."""

    mass: Floats  # (..., 4): of water, oil, gas and surfactant in a unit of reference pore volume
    mobility: Floats  # (..., 3): of water, oil and gas
    oil_saturation: Floats
    gas_saturation: Floats
    free_gas: Floats  # the part of the gas's `mass` that is not dissolved
    pore_factor: Floats
    water_factor: Floats


def fill_cells(tables: Tables, cell: ArrayLike, pressure: ArrayLike, *state: ArrayLike) -> Sample:
    """Cells of the mesh in a `state` of Sw, Sg, Rs, Rv and surfactant. All broadcast together."""
    sw, sg, dissolved, vaporized, surfactant = state
    return _sample(tables, True, cell, pressure, dissolved, vaporized, surfactant, sw, sg, 0, 0)


def flash_cells(
    tables: Tables, cell: Indices, pressure: ArrayLike, most_dissolved: ArrayLike, mass: Floats
) -> Sample:
    """Cells that hold a `mass` as in `Sample`."""
    return _sample(tables, False, cell, pressure, most_dissolved, 0, 0, *mass.T)


def _sample(tables: Tables, filling: bool, *values: ArrayLike) -> Sample:
    tables = tables._replace(has_composition=ABSENT, eos=ABSENT)  # so as to share compiled code
    cell, *columns = np.broadcast_arrays(*values)
    shape, count = cell.shape, cell.size
    cells = np.pad(cell.ravel(), (0, WIDTH)).astype(np.uint32)
    conditions, contents, results, gas = zeros(4, count + WIDTH, 4)
    conditions[:count] = np.stack(columns[:4], axis=-1).reshape(count, 4)
    contents[:count] = np.stack(columns[4:], axis=-1).reshape(count, 4)
    _evaluate(tables, filling, cells, conditions, contents, results, gas)
    mass, found, free = (
        rows[:count].reshape(*shape, 4).astype(float) for rows in (contents, results, gas)
    )
    return Sample(mass, found[..., :3], found[..., 3], *np.moveaxis(free, -1, 0))


@entry
def _evaluate(
    tables: Tables,
    filling: bool,
    cells: Indices,
    conditions: Singles,
    contents: Singles,
    results: Singles,
    free_gas: Singles,
) -> None:
    """`contents` are masses. If `filling`, they come as saturations and are replaced by masses."""
    tables = by_reference(tables)
    for at in range(0, cells.size - WIDTH, WIDTH):
        slots, mass, one = listed(cells, at), gather(contents, run(at)), broadcast(1.0)
        pressure, dissolved, vaporized, surfactant = gather(conditions, run(at))
        pvt, slopes = look_up_pvt(tables, slots, pressure)
        pores = pore_factor(tables, slots, pressure)
        if filling:
            sw, sg, dissolved, gas_factor = mass[0], mass[1], minimum(dissolved, pvt[2]), pvt[1]
            liquid = flash(tables, slots, (one, one, dissolved, one), pressure, pvt)
            water, oil = pores * sw / pvt[0], pores * (1.0 - sw - sg) / liquid.oil_factor
            all_oil = oil
            if tables.has_wet_gas:
                vapor = flash(
                    tables, slots, (one, minimum(vaporized, 1.0), one, one), pressure, pvt
                )
                gas_factor = vapor.gas_factor
                all_oil = oil + vapor.vaporized_oil * pores * sg / gas_factor
            mass = water, all_oil, pores * sg / gas_factor + dissolved * oil, surfactant * water
            scatter(contents, run(at), mass)
        elif tables.has_dissolution_limit:
            pvt = limit_dissolution(pvt, slopes, dissolved)[0]
        phases = flash(tables, slots, mass, pressure, pvt)
        water, oil, gas, _ = mobilities(tables, slots, phases, mass, pressure)[0]
        scatter(results, run(at), (water, oil, gas, phases.oil / pores))
        scatter(
            free_gas, run(at), (phases.gas / pores, phases.gas / phases.gas_factor, pores, pvt[0])
        )
