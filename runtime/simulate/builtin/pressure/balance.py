"""The pressure equation: at the end of a step, the fluids fill the pores exactly.

A cell holds what it started with and what flows in, mixed at the new pressure, less the volume
that flows out. Whatever the step before left over is in its masses, so errors do not add up.
"""

from wagopt.runtime.simulate.builtin.aquifers import (
    Aquifers,
    add_aquifer_diagonal,
    add_aquifer_sources,
)
from wagopt.runtime.simulate.builtin.composition.flow import as_phases, mixture_mobilities, pair_of
from wagopt.runtime.simulate.builtin.fluid.hysteresis import renew_scanning_curves
from wagopt.runtime.simulate.builtin.fluid.mobility import mobilities
from wagopt.runtime.simulate.builtin.fluid.phases import (
    TINY,
    Phases,
    cell_constants,
    flash,
    limit_dissolution,
    look_up_pvt,
    phase_weights,
    pore_factor,
    shrinkage,
)
from wagopt.runtime.simulate.builtin.fluid.saturation import capillary_state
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
    gather,
    load,
    run,
    scatter,
    store,
)
from wagopt.runtime.simulate.builtin.pressure.matrix import Matrix
from wagopt.runtime.simulate.builtin.pressure.mixtures import (
    flash_own,
    mixed_volume,
    start_mixtures,
    store_contents,
)
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.coupling import add_well_diagonal, add_well_sources
from wagopt.runtime.simulate.builtin.wells.separator import add_mole_sources
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_LEAST_COMPRESSIBILITY = 2e-7  # per bar, in the matrix alone: keeps it regular
_FIRST_GAS = 1e-6  # the saturation from which a cell counts as having free gas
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
    pores = load(mesh.pore_volume, at) * pore_factor(tables, run(at), load(cells.pressure, at))
    return pores + load(cells.deferred, at)


@kernel
def renew_dissolution_limit(tables: Tables, mesh: Mesh, cells: Cells, days: float) -> None:
    """Before a step: Rs may rise by so much from where the last one left it."""
    for at in mesh.blocks:
        pressure, mass = load(cells.pressure, at), gather(cells.mass, run(at))
        pvt, slopes = look_up_pvt(tables, run(at), pressure)
        limited = limit_dissolution(pvt, slopes, load(cells.most_dissolved, at))[0]
        phases = flash(tables, run(at), mass, pressure, limited)
        most = phases.dissolved_gas + days * tables.dissolution_rate
        if tables.limits_free_gas_only:
            free = minimum(phases.gas / (_FIRST_GAS * phases.volume), 1.0)
            most = most + (1.0 - free) / tables.per_dissolved_gas
        store(cells.most_dissolved, at, most)


@kernel
def evaluate_cells(
    tables: Tables, mesh: Mesh, cells: Cells, matrix: Matrix, starting: bool, stretch: float
) -> None:
    """The fluids that the step starts with, at the latest pressures.

    Mobilities are set once, when `starting`. `stretch` is the step's length over the last one's.
    """
    for at in mesh.blocks:
        pressure, mass = load(cells.pressure, at), gather(cells.mass, run(at))
        pvt, slopes = look_up_pvt(tables, run(at), pressure)
        if tables.has_dissolution_limit:
            pvt, slopes = limit_dissolution(pvt, slopes, load(cells.most_dissolved, at))
        if tables.has_composition:
            fluids = flash_own(tables, cells, at, mass[0], pressure)
            pair = pair_of(tables.eos, cells.mixtures.scratch, fluids)
            phases = as_phases(fluids, pair, mass[0], pvt[0])
        else:
            phases = flash(tables, run(at), mass, pressure, pvt)
        if starting:
            if tables.has_hysteresis:
                renew_scanning_curves(tables, run(at), phases)
            if tables.has_composition:
                found = mixture_mobilities(tables, run(at), pair, phases, mass, pressure)
                (water, oil, gas, _), rises, from_vapor = found
                start_mixtures(cells.mixtures, at, phases, from_vapor)
            else:
                (water, oil, gas, _), rises = mobilities(tables, run(at), phases, mass, pressure)
            _extrapolate(cells, 0, at, water, stretch)
            _extrapolate(cells, 1, at, oil, stretch)
            if tables.has_gas:
                _extrapolate(cells, 2, at, gas, stretch)
            else:
                store(cells.water_saturation, at, phases.water / phases.volume)
            if tables.has_damping:
                per_volume = minimum(1.0 / phases.volume, 1e9)
                for k in range(3):
                    store(cells.rise[k], at, rises[k] * per_volume)
            if tables.has_capillarity:
                state = capillary_state(tables, run(at), phases, broadcast(1.0))
                for k in range(4):
                    store(cells.capillary[k], at, state[k])
            # Worked off within a very short step, the surplus would be a surge of flow.
            pores = load(mesh.pore_volume, at) * pore_factor(tables, run(at), pressure)
            surplus = phases.volume - pores
            store(cells.deferred, at, max(1.0 - stretch, 0.0) * surplus)
        weights = phase_weights(tables, run(at), phases, pvt)
        if tables.has_composition:
            of_oil, of_gas = store_contents(tables, cells.mixtures, at, fluids, pair)
            weights = weights[0], of_oil, of_gas
        scatter(cells.pvt, run(at), pvt)
        store(cells.volume, at, phases.volume)
        store(cells.outflow, at, 0.0)
        store(cells.weight[0], at, weights[0])
        store(cells.weight[1], at, weights[1])
        store(cells.content[0], at, 1.0 / phases.oil_factor)
        if tables.has_gas:
            store(cells.weight[2], at, weights[2])
            store(cells.content[1], at, phases.dissolved_gas)
            store(cells.content[2], at, 1.0 / phases.gas_factor)
            if tables.has_wet_gas:
                store(cells.content[3], at, phases.vaporized_oil)
            store(cells.mixing[0], at, 0.0)
            store(cells.mixing[1], at, 0.0)
            for k in range(3):
                store(cells.slopes[k], at, slopes[k])
        else:
            store(matrix.storage, at, shrinkage(tables, phases, pvt, slopes))


@inlined
def _mixed(tables: Tables, cells: Cells, at: int, days: float) -> tuple[Phases, Lanes]:
    """A cell's fluids with the step's inflow of oil and gas, and their shrinkage."""
    water, oil, gas, surfactant = gather(cells.mass, run(at))
    oil, gas = oil + days * load(cells.mixing[0], at), gas + days * load(cells.mixing[1], at)
    pvt = gather(cells.pvt, run(at))
    phases = flash(tables, run(at), (water, oil, gas, surfactant), load(cells.pressure, at), pvt)
    slopes = load(cells.slopes[0], at), load(cells.slopes[1], at), load(cells.slopes[2], at), gas
    return phases, shrinkage(tables, phases, pvt, slopes)


@kernel
def assemble(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    flows: WellFlows,
    aquifers: Aquifers,
    cells: Cells,
    matrix: Matrix,
    days: float,
) -> tuple[float, float]:
    """Each cell's surplus in m3/day, and the matrix's diagonal.

    Returns the power that wells and aquifers dissipate, and the whole reservoir's storage.
    """
    power = add_well_sources(tables.has_gas, wells, flows, cells)
    if tables.has_composition:
        add_mole_sources(flows, cells)
    if aquifers.has_aquifers:
        power += add_aquifer_sources(tables, aquifers, cells, days)
    capacity = broadcast(0.0)
    for at in mesh.blocks:
        volume, storage = load(cells.volume, at), load(matrix.storage, at)
        if tables.has_composition:
            mixed, storage = mixed_volume(tables, cells, at, days)
            storage, volume = storage * volume / (mixed + TINY), mixed
        elif tables.has_gas:
            phases, storage = _mixed(tables, cells, at, days)
            # What passes through shrinks upstream as much as here, and stores nothing.
            storage, volume = storage * volume / phases.volume, phases.volume
        pores = load(mesh.pore_volume, at)
        surplus = volume - last_volume(tables, mesh, cells, at)
        storage = storage + pores * cell_constants(tables, run(at))[3]
        storage = maximum(storage, pores * _LEAST_COMPRESSIBILITY) * (1 / days)
        surplus = surplus * (1 / days) - load(cells.outflow, at)
        storage = where(pores > 0.0, storage, 0.0)
        store(matrix.residual, at, where(pores > 0.0, surplus, 0.0))
        store(matrix.storage, at, storage)
        capacity = capacity + storage
    add_well_diagonal(wells, flows, matrix.storage)
    if aquifers.has_aquifers:
        add_aquifer_diagonal(aquifers, matrix.storage)
    return power, total(capacity)
