"""Time steps one after another: pressure, then transport, then the wells' results."""

from wagopt.compiler.arrays import Ints
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import entry
from wagopt.runtime.simulate.builtin.pressure.multigrid import Matrix
from wagopt.runtime.simulate.builtin.pressure.newton import solve_pressure
from wagopt.runtime.simulate.builtin.transport.substeps import (
    RANKS,
    Substeps,
    count_substeps,
    sort_by_rank,
)
from wagopt.runtime.simulate.builtin.transport.upstream import transport
from wagopt.runtime.simulate.builtin.wells.inflow import shut_in_watered_out
from wagopt.runtime.simulate.builtin.wells.results import WellResults, record_step
from wagopt.runtime.simulate.builtin.wells.state import WellControls, WellFlows, Wells


@entry
def march(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    controls: WellControls,
    cells: Cells,
    flows: WellFlows,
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
    for step in range(first, end):
        days = controls.days[step + 1] - controls.days[step]
        evaluations, cycles = solve_pressure(
            tables, mesh, wells, controls, step, cells, flows, matrix
        )
        count_substeps(tables, mesh, wells, flows, cells, work.courant, days)
        highest = sort_by_rank(mesh, wells, flows, cells, work, days)
        if highest == RANKS:
            return step
        updates = transport(tables, wells, controls, step, flows, cells, work, highest)
        record_step(wells, flows, cells, results, step, days)
        shut_in_watered_out(wells, cells.stream, flows)
        effort[step, 0], effort[step, 1], effort[step, 2] = evaluations, cycles, updates
    return end
