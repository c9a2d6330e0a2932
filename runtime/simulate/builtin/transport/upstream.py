"""Explicit upstream transport of water, oil, gas and surfactant under a step's total fluxes.

Every amount leaves one row of masses and enters another, so each component is conserved.
"""

from numba.cpython.unsafe.numbers import trailing_zeros

from wagopt.runtime.simulate.builtin.composition.flow import as_phases, mixture_mobilities, pair_of
from wagopt.runtime.simulate.builtin.composition.hydrocarbon import water_factor
from wagopt.runtime.simulate.builtin.fluid.mobility import mobilities
from wagopt.runtime.simulate.builtin.fluid.phases import TINY, flash
from wagopt.runtime.simulate.builtin.fluid.saturation import capillary_state
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    WIDTH,
    Lanes,
    broadcast,
    leading,
    maximum,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Four,
    Slots,
    add_row,
    gather,
    listed,
    load,
    run,
    scaled_row,
    scatter,
    scatter_add,
)
from wagopt.runtime.simulate.builtin.transport.components import (
    carry_level,
    carry_sloped,
    flash_substep,
    set_outflow,
)
from wagopt.runtime.simulate.builtin.transport.counterflow import (
    capillary_stiffness,
    damping,
    drift_stiffness,
)
from wagopt.runtime.simulate.builtin.transport.substeps import CELLS, LEVEL, SLOPED, Substeps
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import WellControls
from wagopt.runtime.simulate.builtin.wells.separator import separate_due
from wagopt.runtime.simulate.builtin.wells.state import WellFlows
from wagopt.runtime.simulate.builtin.wells.streams import update_wells, wells_change_within_step


@inlined
def _refresh(tables: Tables, cells: Cells, slots: Slots, progress: float) -> None:
    """What flows out of eight cells, `progress` of the way through the step."""
    mass, pvt = gather(cells.mass, slots), gather(cells.pvt, slots)
    pressure, first, change, days = gather(cells.course, slots)
    if tables.has_composition:
        fluids = flash_substep(tables.eos, cells.mixtures, slots, mass[0], pressure + tables.datum)
        pair = pair_of(tables.eos, cells.mixtures.scratch, fluids)
        phases = as_phases(fluids, pair, mass[0], pvt[0])
        found = mixture_mobilities(tables, slots, pair, phases, mass, pressure)
        (water, oil, gas, surfactant), rises, from_vapor = found
        pvt = water_factor(fluids, pvt[0]), pvt[1], pvt[2], pvt[3]
    else:
        phases = flash(tables, slots, mass, pressure, pvt)
        (water, oil, gas, surfactant), rises = mobilities(tables, slots, phases, mass, pressure)
    # A cell fuller than the pressure equation foresaw passes the surplus on with its outflow.
    fullness = phases.volume / (first + progress * change)
    per_water, per_oil = fullness / pvt[0], fullness / phases.oil_factor
    per_gas = fullness / phases.gas_factor if tables.has_gas else gas
    scatter(cells.phase_mobility, slots, (water, oil, gas, surfactant))
    scatter(cells.phase_content, slots, (per_water, per_oil, per_gas, phases.dissolved_gas))
    per_total = 1.0 / (water + oil + gas + TINY)
    water, oil = water * per_water * per_total, oil * per_oil * per_total
    free = gas * per_gas * per_total
    gas = free + oil * phases.dissolved_gas
    if tables.has_wet_gas:
        oil = oil + free * phases.vaporized_oil
    if tables.has_damping:
        per_rate = days / phases.volume
        row = rises[0] * per_rate, rises[1] * per_rate, rises[2] * per_rate, phases.vaporized_oil
        scatter(cells.phase_rise, slots, row)
    if tables.has_capillarity:
        scatter(cells.phase_capillary, slots, capillary_state(tables, slots, phases, days))
    scatter(cells.stream, slots, (water, oil, gas, water * surfactant))
    if tables.has_composition:
        set_outflow(tables.eos, cells.mixtures, slots, fluids, from_vapor, (water, oil, gas))


@inlined
def _upstream_mobility(
    volume: Lanes, pull: Lanes, pulls: Four, before: Four, after: Four, phase: int
) -> Lanes:
    """Brenier and Jaffré's test for the side that a phase comes from, at a fixed total flux."""
    for other in range(3):
        lead = pull - pulls[1 + other]
        volume = volume + lead * where(lead > 0.0, after[other], before[other])
    return where(volume > 0.0, before[phase], after[phase])


@inlined
def _cross_sloped(tables: Tables, cells: Cells, work: Substeps, at: int, count: int) -> None:
    """Eight faces across which gravity or capillarity may send the phases different ways."""
    volume, on_water, on_oil, on_gas = gather(work.drive, run(at))
    origin, target = listed(work.before, at), listed(work.after, at)
    before, after = gather(cells.phase_mobility, origin), gather(cells.phase_mobility, target)
    rises = before, after
    if tables.has_damping:
        rises = gather(cells.phase_rise, origin), gather(cells.phase_rise, target)
        days = load(work.length, at)
        here = there = broadcast(0.0)
        if tables.has_capillarity:
            first = gather(cells.phase_capillary, origin)
            second = gather(cells.phase_capillary, target)
            rock = load(work.rock, at)
            on_water = on_water + rock * (first[0] - second[0])
            on_gas = on_gas + rock * (first[1] - second[1])
            rock = rock * load(work.crowding, at)
            here, there = capillary_stiffness(rock, before, after, first, second)
        pulls = on_water, on_oil, on_gas
        drift = drift_stiffness(tables, pulls, before, after, rises[0], rises[1])
        share = damping(maximum(here + drift[0], there + drift[1]), days)
        on_water, on_oil, on_gas = share * on_water, share * on_oil, share * on_gas
    drive = volume, on_water, on_oil, on_gas
    water = _upstream_mobility(volume, on_water, drive, before, after, 0)
    oil = _upstream_mobility(volume, on_oil, drive, before, after, 1)
    gas = _upstream_mobility(volume, on_gas, drive, before, after, 2)
    per_total = where(leading(count - at), 1.0 / (water + oil + gas + TINY), 0.0)
    water_oil, water_gas, oil_gas = on_water - on_oil, on_water - on_gas, on_oil - on_gas
    water, oil, gas = (
        water * per_total * (volume + oil * water_oil + gas * water_gas),
        oil * per_total * (volume - water * water_oil + gas * oil_gas),
        gas * per_total * (volume - water * water_gas - oil * oil_gas),
    )
    first, second = gather(cells.phase_content, origin), gather(cells.phase_content, target)
    water = water * where(water > 0.0, first[0], second[0])
    oil = oil * where(oil > 0.0, first[1], second[1])
    free = gas * where(gas > 0.0, first[2], second[2])
    gas = free + oil * where(oil > 0.0, first[3], second[3])
    if tables.has_wet_gas:
        oil = oil + free * where(free > 0.0, rises[0][3], rises[1][3])
    surfactant = water * where(water > 0.0, before[3], after[3])
    scatter_add(cells.mass, origin, (0.0 - water, 0.0 - oil, 0.0 - gas, 0.0 - surfactant))
    scatter_add(cells.mass, target, (water, oil, gas, surfactant))
    if tables.has_composition:
        carry_sloped(tables.eos, cells.mixtures, origin, target, (water, oil, gas))


@kernel
def transport(
    tables: Tables,
    wells: Wells,
    controls: WellControls,
    step: int,
    flows: WellFlows,
    cells: Cells,
    work: Substeps,
    highest: int,
) -> int:
    """Move the fluids through one step. Returns the number of cell updates."""
    updates, changing = 0, wells_change_within_step(wells, flows)
    for substep in range(1 << highest):
        due = highest - trailing_zeros(substep) if substep else 0
        count = work.end[CELLS, due]
        updates += count
        # The last eight may reach past those that are due: let them repeat a cell that is.
        spare = listed(work.cell, count)
        for k in range(WIDTH):
            work.cell[count + k] = work.cell[0]
        for at in range(0, count, WIDTH):
            _refresh(tables, cells, listed(work.cell, at), substep / (1 << highest))
        for k in range(WIDTH):
            work.cell[count + k] = spare[k]

        if tables.has_composition:
            separate_due(tables, flows, cells, due)
        if changing:
            update_wells(tables, wells, controls, step, flows, cells, work.volume, due)
        for face in range(work.end[LEVEL, due]):
            amount = scaled_row(cells.stream, work.upstream[face], work.volume[face])
            add_row(cells.mass, work.downstream[face], amount)
            add_row(cells.mass, work.upstream[face], -1.0 * amount)
        if tables.has_composition:
            carry_level(cells.mixtures, work, work.end[LEVEL, due])
        count = work.end[SLOPED, due]
        for at in range(0, count, WIDTH):
            _cross_sloped(tables, cells, work, at, count)
    return updates
