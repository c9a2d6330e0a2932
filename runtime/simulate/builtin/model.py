"""A realization in the form that the kernels read."""

from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Flags
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.operations import Operations, Status
from wagopt.compiler.plan.reservoir import Realization, Reservoir
from wagopt.compiler.plan.schedule import FOLLOW, Mode
from wagopt.runtime.simulate.builtin.aquifers import Aquifers, untouched_aquifers
from wagopt.runtime.simulate.builtin.composition.state import Filling, fill_mixtures
from wagopt.runtime.simulate.builtin.fluid.eos_tables import eos_tables
from wagopt.runtime.simulate.builtin.fluid.imbibition import (
    idle_hysteresis,
    steepening,
    with_imbibition,
)
from wagopt.runtime.simulate.builtin.fluid.regions import (
    has_capillarity,
    has_water_zone,
    join_regions,
    regions_of,
)
from wagopt.runtime.simulate.builtin.fluid.resampling import most_dissolved_gas, resample
from wagopt.runtime.simulate.builtin.fluid.sampling import fill_cells
from wagopt.runtime.simulate.builtin.fluid.speeds import fill_wave_speeds
from wagopt.runtime.simulate.builtin.fluid.tables import GRAVITY, LOWEST_PRESSURE, Tables
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh, PaddedBox, lay_out
from wagopt.runtime.simulate.builtin.grid.thin_cells import thickened
from wagopt.runtime.simulate.builtin.numerics.jit import ALWAYS
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.pressure.matrix import Levels, coarsen
from wagopt.runtime.simulate.builtin.timeline import longest_step
from wagopt.runtime.simulate.builtin.wells.connections import Wells, connect
from wagopt.runtime.simulate.builtin.wells.operations import operations_of
from wagopt.runtime.simulate.builtin.wells.state import WellFlows, idle_flows

_HIGHEST_PRESSURE = 2000.0  # bar: an injector without a real limit must not coarsen the tables


@dataclass(frozen=True, eq=False)
class Model:
    """Read by any number of simulations at once."""

    reservoir: Reservoir
    box: PaddedBox
    tables: Tables
    mesh: Mesh
    levels: Levels
    wells: Wells
    operations: Operations
    flows: WellFlows  # on day 0, like the rest
    aquifers: Aquifers
    pressure: Singles
    dissolved_gas: Singles
    mass: Singles
    filling: Filling | None  # of the active cells, with a compositional fluid


def pressure_range(plan: Plan, realization: Realization) -> tuple[float, float]:
    """The datum of a reservoir's pressures, and the highest that its tables must hold."""
    reservoir, operations = realization.reservoir, realization.operations
    assert reservoir is not None
    active = reservoir.pore_volume > 0
    initial = reservoir.initial.pressure[active]
    limits = [series.high for series in plan.controls.series if series.control == "bhp"]
    layout = plan.controls.layout
    limits += list(layout.settings[layout.mode == Mode.BHP, 0])
    if operations is None:
        limits += [well.bhp_limit for well in plan.wells if well.injector]
    else:
        follows = layout.mode == FOLLOW
        injector = np.array([well.injector for well in plan.wells])
        named = injector & ~follows.all(axis=0)
        limits += list(operations.kept_limits[:, named, Mode.BHP].flat)
        limits += _injection_limits(operations, follows.any(axis=0))
        periods = [operations]
        if realization.history:
            limits += _injection_limits(realization.history.operations, True)
            periods.append(realization.history.operations)
        top = min(_shallowest_datum(each) for each in periods)
        relief = reservoir.grid.depth[active].max() - top
        head = GRAVITY * reservoir.fluid.water_density * max(relief, 0.0)
        limits = [limit + head for limit in limits]
    highest = max(float(initial.max()), min(max(limits, default=0.0), _HIGHEST_PRESSURE))
    return float(np.round(initial.mean())), float(np.ceil(1.1 * highest + 30.0))


def _injection_limits(operations: Operations, following: Flags | bool) -> list[float]:
    flowing = operations.injector & (operations.status == Status.OPEN) & following
    return list(operations.limits[flowing, Mode.BHP])


def _shallowest_datum(operations: Operations) -> float:
    """Of the wells that are open somewhere at the time."""
    completed = np.column_stack([index.any(axis=1) for index in operations.well_index])
    return float(operations.reference_depth[completed].min(initial=np.inf))


def needs_full_build(reservoir: Reservoir) -> bool:
    """Whether it has any physics that the lean build leaves out."""
    fluid = reservoir.fluid
    parts = (
        reservoir.grid.corners,
        reservoir.connections,
        reservoir.threshold_pressure,
        reservoir.regions,
        reservoir.end_points,
        reservoir.dissolution_limit,
        fluid.wet_gas,
        fluid.composition,
    )
    return (
        any(part is not None for part in parts)
        or bool(reservoir.aquifers)
        or fluid.three_phase != "default"
        or has_capillarity(reservoir)
        or has_water_zone(reservoir)
    )


def build_tables(
    plan: Plan, reservoir: Reservoir, bounds: tuple[float, float], fast: bool
) -> Tables:
    """The tables of a reservoir's fluids, over a `pressure_range`."""
    (datum, highest), fluids = bounds, regions_of(reservoir).fluids
    most_gas = max(most_dissolved_gas(fluid, highest) for fluid in fluids)
    each = [resample(f, plan.foam, plan.miscibility, datum, highest, most_gas) for f in fluids]
    tables = join_regions(reservoir, each, highest) if needs_full_build(reservoir) else each[0]
    tables, active = with_imbibition(tables, reservoir), reservoir.pore_volume > 0
    cells = PaddedBox(*active.shape).positions()[active].astype(np.uint32)
    uniform = not (reservoir.connections or tables.has_regions or tables.has_capillarity)
    tables = idle_hysteresis(tables) if reservoir.fluid.composition else tables
    fill_wave_speeds(tables, cells, swept=uniform and not reservoir.aquifers)
    if tables.has_damping and not (plan.foam or plan.miscibility):
        tables.speed[:, 2:] = 0  # the counterflow's own stiffness is a far closer bound
    if tables.has_hysteresis:
        # Twice over, as for foam: a cell would remember the overshoot of a long substep.
        for speeds in tables.speed, tables.swept_speed:
            speeds *= 2 * steepening(reservoir)
    if fast:
        # Most cells are then at the limit of stability, where fronts come out sharper than with
        # short steps. An optimizer would take that for a gain from flooding faster.
        tables.swept_speed[:] *= 2
    if tables.foam_strength:
        # Gas that meets surfactant loses its mobility within one substep of the usual length.
        # NPV would then jump whenever a cell beside an injector takes twice as many.
        tables.speed[:] *= 2
    elif tables.has_hysteresis and reservoir.fluid.composition:
        tables.speed[:] *= 2  # likewise: what a substep overshoots of a new phase stays trapped
    if composition := reservoir.fluid.composition:
        eos = eos_tables(composition, LOWEST_PRESSURE, highest)
        return tables._replace(has_composition=ALWAYS, eos=eos)
    return tables


def build_model(plan: Plan, realization: Realization, tables: Tables) -> Model:
    """Lay a realization out, and fill it with its fluids."""
    reservoir, operations = realization.reservoir, operations_of(plan, realization)
    assert reservoir is not None
    if tables.has_damping:
        days = longest_step(plan, plan.controls.step_days[-1])
        reservoir = replace(reservoir, pore_volume=thickened(reservoir, days))
    active, initial = reservoir.pore_volume > 0, reservoir.initial
    box = PaddedBox(*active.shape)
    mesh = lay_out(reservoir, bool(tables.has_capillarity), needs_full_build(reservoir))
    pressure = box.field(np.where(active, initial.pressure - tables.datum, 0.0))
    state = initial.water_saturation, initial.gas_saturation, initial.dissolved_gas
    vaporized = 0.0 if initial.vaporized_oil is None else initial.vaporized_oil[active]
    state_of_cells = *(values[active] for values in state), vaporized, 0.0
    fluids = fill_cells(tables, mesh.cells, pressure[mesh.cells], *state_of_cells)
    mass = np.zeros((box.size, 4), np.float32)
    mass[mesh.cells] = fluids.mass * reservoir.pore_volume[active][:, None]
    filling = None
    if initial.composition is not None:
        room = reservoir.pore_volume[active] * fluids.pore_factor
        room *= 1 - initial.water_saturation[active]
        given = initial.composition[active], initial.pressure[active], room, mass[mesh.cells, 0]
        filling = fill_mixtures(tables.eos, *given, fluids.water_factor)
        mass[mesh.cells, 0] = filling.water
    wells = connect(plan.wells, reservoir, operations, realization.operations is not None)
    flows = idle_flows(wells, operations.groups.injects.size)
    aquifers = untouched_aquifers(reservoir, tables)
    dissolved = box.field(np.where(active, initial.dissolved_gas, 0.0))
    levels = coarsen(box, mesh)
    return Model(
        reservoir,
        box,
        tables,
        mesh,
        levels,
        wells,
        operations,
        flows,
        aquifers,
        pressure,
        dissolved,
        mass,
        filling,
    )
