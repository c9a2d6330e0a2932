"""The pressure equation: at the end of a step, the fluids fill the pores exactly.

A cell holds what it started with and what flows in, mixed at the new pressure, less the volume
that flows out. Whatever the step before left over is in its masses, so errors do not add up.
"""

from wagopt.runtime.simulate.builtin.fluid.mobility import mobilities
from wagopt.runtime.simulate.builtin.fluid.phases import (
    TINY,
    Phases,
    flash,
    look_up_pvt,
    pore_factor,
    shrinkage,
)
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    broadcast,
    maximum,
    minimum,
    total,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Singles,
    add,
    gather,
    load,
    run,
    scatter,
    store,
)
from wagopt.runtime.simulate.builtin.pressure.multigrid import Matrix
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.coupling import add_well_diagonal, add_well_sources
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_LEAST_COMPRESSIBILITY = 2e-7  # per bar, in the matrix alone: keeps it regular
_MOST_GROWTH = 0.2  # keeps an extrapolated mobility within a factor of 1.5


@inlined
def _extrapolate(cells: Cells, phase: int, at: int, now: Lanes, stretch: float) -> None:
    """Set a phase's mobility to what its trend gives for the middle of the step."""
    before = load(cells.first_mobility[phase], at)
    growth = (0.5 * stretch) * (now - before) / (now + before + TINY)
    growth = minimum(maximum(growth, -_MOST_GROWTH), _MOST_GROWTH)
    store(cells.first_mobility[phase], at, now)
    store(cells.mobility[phase], at, now * (1.0 + growth) / (1.0 - growth))


@inlined
def last_volume(tables: Tables, mesh: Mesh, cells: Cells, at: int) -> Lanes:
    """What the fluids are to fill at the end of the step."""
    pores = load(mesh.pore_volume, at) * pore_factor(tables, load(cells.pressure, at))
    return pores + load(cells.deferred, at)


@kernel
def evaluate_cells(
    tables: Tables, mesh: Mesh, cells: Cells, matrix: Matrix, starting: bool, stretch: float
) -> None:
    """The fluids that the step starts with, at the latest pressures.

    Mobilities are set once, when `starting`. `stretch` is the step's length over the last one's.
    """
    for at in mesh.blocks:
        pressure, mass = load(cells.pressure, at), gather(cells.mass, run(at))
        pvt, slopes = look_up_pvt(tables, pressure)
        phases = flash(tables, mass, pressure, pvt)
        if starting:
            water, oil, gas, _ = mobilities(tables, phases, mass, pressure, pvt)
            _extrapolate(cells, 0, at, water, stretch)
            _extrapolate(cells, 1, at, oil, stretch)
            if tables.has_gas:
                _extrapolate(cells, 2, at, gas, stretch)
            else:
                store(cells.water_saturation, at, phases.water / phases.volume)
            # Worked off within a very short step, the surplus would be a surge of flow.
            surplus = phases.volume - load(mesh.pore_volume, at) * pore_factor(tables, pressure)
            store(cells.deferred, at, max(1.0 - stretch, 0.0) * surplus)
        per_oil = 1.0 / phases.oil_factor
        oil_weight = tables.oil_weight + phases.dissolved_gas * tables.gas_weight
        scatter(cells.pvt, run(at), pvt)
        store(cells.volume, at, phases.volume)
        store(cells.outflow, at, 0.0)
        store(cells.weight[0], at, tables.water_weight / pvt[0])
        store(cells.weight[1], at, oil_weight * per_oil)
        store(cells.content[0], at, per_oil)
        if tables.has_gas:
            per_gas = 1.0 / pvt[1]
            store(cells.weight[2], at, tables.gas_weight * per_gas)
            store(cells.content[1], at, phases.dissolved_gas)
            store(cells.content[2], at, per_gas)
            store(cells.mixing[0], at, 0.0)
            store(cells.mixing[1], at, 0.0)
            for k in range(3):
                store(cells.slopes[k], at, slopes[k])
        else:
            store(matrix.storage, at, shrinkage(phases, pvt, slopes))


@inlined
def _phase_flux(
    cells: Cells, phase: int, at: int, to: int, drop: Lanes, depth_change: Lanes, slopes: bool
) -> tuple[Lanes, Lanes]:
    """A phase's upstream mobility and its flux, both for a unit transmissibility."""
    if slopes:
        weight = cells.weight[phase]
        drop = drop + 0.5 * depth_change * (load(weight, at) + load(weight, to))
    mobility = where(drop > 0.0, load(cells.mobility[phase], at), load(cells.mobility[phase], to))
    return mobility, mobility * drop


@inlined
def _mix_in(
    content: Singles, mixing: Singles, origin: int, to: int, oil: Lanes, gas: Lanes
) -> None:
    oil = oil * load(content[0], origin)
    add(mixing[0], to, oil)
    add(mixing[1], to, gas * load(content[2], origin) + oil * load(content[1], origin))


@kernel
def flow_faces(has_gas: bool, mesh: Mesh, cells: Cells, matrix: Matrix) -> float:
    """Fluxes between cells. Returns the power they dissipate, the scale of a solver's error."""
    power = broadcast(0.0)
    for axis in range(3):
        stride, slopes = mesh.stride[axis], mesh.slopes[axis]
        for at in mesh.blocks:
            to = at + stride
            rock, depth_change = (
                load(mesh.transmissibility[axis], at),
                load(mesh.depth_change[axis], at),
            )
            drop = load(cells.pressure, at) - load(cells.pressure, to)
            mobility, water = _phase_flux(cells, 0, at, to, drop, depth_change, slopes)
            oil_mobility, oil = _phase_flux(cells, 1, at, to, drop, depth_change, slopes)
            mobility, water, oil = mobility + oil_mobility, rock * water, rock * oil
            flux = leaving = arriving = water + oil
            if has_gas:
                gas_mobility, gas = _phase_flux(cells, 2, at, to, drop, depth_change, slopes)
                mobility, gas = mobility + gas_mobility, rock * gas
                flux = flux + gas
                oil_on, gas_on = maximum(oil, 0.0), maximum(gas, 0.0)
                _mix_in(cells.content, cells.mixing, to, at, oil_on - oil, gas_on - gas)
                _mix_in(cells.content, cells.mixing, at, to, oil_on, gas_on)
                leaving = water + oil_on + gas_on
                arriving = water + minimum(oil, 0.0) + minimum(gas, 0.0)
            add(cells.outflow, at, leaving)
            add(cells.outflow, to, 0.0 - arriving)
            store(cells.flux[axis], at, flux)
            store(matrix.coupling[axis], at, rock * mobility)
            power = power + flux * flux / (rock * mobility + TINY)
    return total(power)


@inlined
def _mixed(tables: Tables, cells: Cells, at: int, days: float) -> tuple[Phases, Lanes]:
    """A cell's fluids with the step's inflow of oil and gas, and their shrinkage."""
    water, oil, gas, surfactant = gather(cells.mass, run(at))
    oil, gas = oil + days * load(cells.mixing[0], at), gas + days * load(cells.mixing[1], at)
    pvt = gather(cells.pvt, run(at))
    phases = flash(tables, (water, oil, gas, surfactant), load(cells.pressure, at), pvt)
    slopes = load(cells.slopes[0], at), load(cells.slopes[1], at), load(cells.slopes[2], at), gas
    return phases, shrinkage(phases, pvt, slopes)


@kernel
def assemble(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    flows: WellFlows,
    cells: Cells,
    matrix: Matrix,
    days: float,
) -> tuple[float, float]:
    """Each cell's surplus in m3/day, and the matrix's diagonal.

    Returns the power that wells dissipate, and the whole reservoir's storage.
    """
    power = add_well_sources(tables.has_gas, wells, flows, cells)
    capacity = broadcast(0.0)
    for at in mesh.blocks:
        volume, storage = load(cells.volume, at), load(matrix.storage, at)
        if tables.has_gas:
            phases, storage = _mixed(tables, cells, at, days)
            # What passes through shrinks upstream as much as here, and stores nothing.
            storage, volume = storage * volume / phases.volume, phases.volume
        pores = load(mesh.pore_volume, at)
        surplus = volume - last_volume(tables, mesh, cells, at)
        storage = storage + pores * tables.rock_compressibility
        storage = maximum(storage, pores * _LEAST_COMPRESSIBILITY) * (1 / days)
        surplus = surplus * (1 / days) - load(cells.outflow, at)
        storage = where(pores > 0.0, storage, 0.0)
        store(matrix.residual, at, where(pores > 0.0, surplus, 0.0))
        store(matrix.storage, at, storage)
        capacity = capacity + storage
    add_well_diagonal(wells, flows, matrix.storage)
    return power, total(capacity)
