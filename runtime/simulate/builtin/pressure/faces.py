"""Darcy's law across faces and NNCs, with upstream mobilities."""

from wagopt.runtime.simulate.builtin.fluid.phases import TINY
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    WIDTH,
    Lanes,
    absolute,
    broadcast,
    maximum,
    minimum,
    rounded_product,
    total,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Where, add, listed, load, store
from wagopt.runtime.simulate.builtin.pressure.matrix import Matrix
from wagopt.runtime.simulate.builtin.pressure.mixtures import mix_moles_in


@inlined
def both_weights(tables: Tables, cells: Cells, phase: int, at: Where, to: Where) -> Lanes:
    """Twice a phase's weight at a face. Where it is absent, a mixture has no weight to give it."""
    before, after = load(cells.weight[phase], at), load(cells.weight[phase], to)
    if tables.has_composition and phase > 0:
        saturation = cells.mixtures.saturation[phase - 1]
        here, there = load(saturation, at), load(saturation, to)
        return 2.0 * (here * before + there * after) / (here + there + TINY)
    return before + after


@inlined
def _phase_flux(
    tables: Tables,
    mesh: Mesh,
    cells: Cells,
    phase: int,
    face: int,
    at: Where,
    to: Where,
    slopes: bool,
) -> tuple[Lanes, Lanes]:
    """A phase's upstream mobility and its flux, both for a unit transmissibility."""
    drop = load(cells.pressure, at) - load(cells.pressure, to)
    if slopes:
        weight = both_weights(tables, cells, phase, at, to)
        drop = drop + 0.5 * load(mesh.depth_change, face) * weight
    if tables.has_capillarity and phase != 1:
        above_oil = cells.capillary[phase // 2]
        drop = drop + (load(above_oil, at) - load(above_oil, to))
    mobility = where(drop > 0.0, load(cells.mobility[phase], at), load(cells.mobility[phase], to))
    if mesh.has_thresholds:
        threshold = load(mesh.threshold, face)
        held = minimum(maximum(drop, 0.0 - threshold), threshold)
        store(cells.held[phase], face, held)
        mobility, drop = where(absolute(drop) < threshold, 0.0, mobility), drop - held
    return mobility, mobility * drop


@inlined
def _mix_in(
    tables: Tables, cells: Cells, origin: Where, to: Where, oil: Lanes, gas: Lanes, fuse_free: bool
) -> None:
    """`fuse_free` fixes only the rounding, on which the last digits of stored results depend."""
    if tables.has_composition:
        mix_moles_in(cells.mixtures, origin, to, oil, gas)
        return
    oil, per_gas = oil * load(cells.content[0], origin), load(cells.content[2], origin)
    dissolved = load(cells.content[1], origin)
    if fuse_free:
        add(cells.mixing[1], to, gas * per_gas + rounded_product(oil, dissolved))
    else:
        add(cells.mixing[1], to, rounded_product(gas, per_gas) + oil * dissolved)
    if tables.has_wet_gas:
        oil = oil + gas * per_gas * load(cells.content[3], origin)
    add(cells.mixing[0], to, oil)


@inlined
def _flow(
    tables: Tables, mesh: Mesh, cells: Cells, face: int, at: Where, to: Where, slopes: bool
) -> tuple[Lanes, Lanes]:
    """Eight faces, from the cells `at` to the cells `to`. Returns their coupling and power."""
    rock = load(mesh.transmissibility, face)
    mobility, water = _phase_flux(tables, mesh, cells, 0, face, at, to, slopes)
    oil_mobility, oil = _phase_flux(tables, mesh, cells, 1, face, at, to, slopes)
    mobility, water, oil = mobility + oil_mobility, rock * water, rock * oil
    flux = leaving = arriving = water + oil
    if tables.has_gas:
        gas_mobility, gas = _phase_flux(tables, mesh, cells, 2, face, at, to, slopes)
        mobility, gas = mobility + gas_mobility, rock * gas
        flux = flux + gas
        oil_on, gas_on = maximum(oil, 0.0), maximum(gas, 0.0)
        _mix_in(tables, cells, to, at, oil_on - oil, gas_on - gas, False)
        _mix_in(tables, cells, at, to, oil_on, gas_on, True)
        leaving = water + oil_on + gas_on
        arriving = water + minimum(oil, 0.0) + minimum(gas, 0.0)
    add(cells.outflow, at, leaving)
    add(cells.outflow, to, 0.0 - arriving)
    store(cells.flux, face, flux)
    return rock * mobility, flux * flux / (rock * mobility + TINY)


@kernel
def flow_faces(tables: Tables, mesh: Mesh, cells: Cells, matrix: Matrix) -> float:
    """Fluxes between cells. Returns the power they dissipate, the scale of a solver's error."""
    power, size = broadcast(0.0), cells.pressure.size
    for axis in range(3):
        stride, slopes = mesh.stride[axis], mesh.slopes[axis]
        for at in mesh.blocks:
            coupling, more = _flow(tables, mesh, cells, axis * size + at, at, at + stride, slopes)
            store(matrix.coupling[axis], at, coupling)
            power = power + more
    if mesh.has_nncs:
        for nnc in range(0, mesh.nncs.shape[1], WIDTH):
            before, after = listed(mesh.nncs[0], nnc), listed(mesh.nncs[1], nnc)
            coupling, more = _flow(tables, mesh, cells, 3 * size + nnc, before, after, True)
            store(matrix.nnc_coupling, nnc, coupling)
            power = power + more
    return total(power)
