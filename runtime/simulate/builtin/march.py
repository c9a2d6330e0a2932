"""Time steps one after another: pressure, then transport, then the wells' results."""

from wagopt.compiler.arrays import Ints
from wagopt.runtime.simulate.builtin.aquifers import Aquifers
from wagopt.runtime.simulate.builtin.composition.flash import FAILURES
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import entry, inlined
from wagopt.runtime.simulate.builtin.numerics.lanes import broadcast, total, where
from wagopt.runtime.simulate.builtin.numerics.memory import load
from wagopt.runtime.simulate.builtin.numerics.reference import by_reference
from wagopt.runtime.simulate.builtin.pressure.matrix import Matrix
from wagopt.runtime.simulate.builtin.pressure.newton import solve_pressure
from wagopt.runtime.simulate.builtin.transport.courant import count_substeps
from wagopt.runtime.simulate.builtin.transport.substeps import RANKS, Substeps, sort_by_rank
from wagopt.runtime.simulate.builtin.transport.upstream import transport
from wagopt.runtime.simulate.builtin.wells.closing import close_wells
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import WellControls
from wagopt.runtime.simulate.builtin.wells.results import WellResults, record_step
from wagopt.runtime.simulate.builtin.wells.separator import record_moles
from wagopt.runtime.simulate.builtin.wells.state import WellFlows


@inlined
def _leaves_tables(tables: Tables, mesh: Mesh, cells: Cells) -> bool:
    """Whether some cell's pressure stands at an end of the tables, which held it back."""
    count = broadcast(0.0)
    for at in mesh.blocks:
        pressure = load(cells.pressure, at)
        outside = where(pressure > tables.lowest, where(pressure < tables.highest, 0.0, 1.0), 1.0)
        count = count + where(load(mesh.pore_volume, at) > 0.0, outside, 0.0)
    return total(count) > 0


@inlined
def _record_mixtures(tables: Tables, flows: WellFlows, cells: Cells, step: int) -> bool:
    """Returns whether every flash converged."""
    if tables.has_composition:
        record_moles(flows, cells, step)
        return bool(cells.mixtures.counts[FAILURES] == 0)
    return True


@entry
def march(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    controls: WellControls,
    cells: Cells,
    flows: WellFlows,
    aquifers: Aquifers,
    matrix: Matrix,
    work: Substeps,
    results: WellResults,
    effort: Ints,
    first: int,
    end: int,
) -> int:
    """Take the steps from `first` to `end`. Returns the step reached: `end` if all is well.

    `effort` counts each step's pressure evaluations, multigrid cycles and cell updates.
    """
    tables, mesh, cells = by_reference(tables), by_reference(mesh), by_reference(cells)
    matrix, work, aquifers = by_reference(matrix), by_reference(work), by_reference(aquifers)
    wells, controls = by_reference(wells), by_reference(controls)
    flows, results = by_reference(flows), by_reference(results)
    for step in range(first, end):
        days = controls.days[step + 1] - controls.days[step]
        evaluations, cycles = solve_pressure(
            tables, mesh, wells, controls, step, cells, flows, aquifers, matrix
        )
        if _leaves_tables(tables, mesh, cells):
            return step
        count_substeps(tables, mesh, wells, flows, aquifers, cells, work.courant, days)
        highest = sort_by_rank(tables, mesh, wells, flows, aquifers, cells, work, days)
        if highest == RANKS:
            return step
        updates = transport(tables, wells, controls, step, flows, cells, work, highest)
        if not _record_mixtures(tables, flows, cells, step):
            return step
        record_step(tables.datum, wells, controls, step, flows, cells, results)
        close_wells(tables, wells, controls, step, cells, flows)
        effort[step, 0], effort[step, 1], effort[step, 2] = evaluations, cycles, updates
    return end
