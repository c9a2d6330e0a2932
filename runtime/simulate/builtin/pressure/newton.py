"""Newton's method on the pressure equation, with a symmetric stand-in for its Jacobian."""

from wagopt.runtime.simulate.builtin.aquifers import Aquifers
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH, maximum, minimum
from wagopt.runtime.simulate.builtin.numerics.memory import add, listed, load, store
from wagopt.runtime.simulate.builtin.pressure.balance import (
    assemble,
    evaluate_cells,
    renew_dissolution_limit,
)
from wagopt.runtime.simulate.builtin.pressure.faces import flow_faces
from wagopt.runtime.simulate.builtin.pressure.krylov import dot, solve
from wagopt.runtime.simulate.builtin.pressure.matrix import Matrix
from wagopt.runtime.simulate.builtin.pressure.multigrid import prepare, solve_columns
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import WellControls
from wagopt.runtime.simulate.builtin.wells.inflow import flow_wells
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_FIRST_ACCURACY, _LATER_ACCURACY = 1e-3, 1e-2  # of the fluxes, as a root mean square
_PRESSURE_NOISE = 0.02  # bar: what single-precision masses leave uncertain
_MOST_EVALUATIONS = 40
_OVERSHOOT = 0.5


@inlined
def solve_pressure(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    controls: WellControls,
    step: int,
    cells: Cells,
    flows: WellFlows,
    aquifers: Aquifers,
    matrix: Matrix,
) -> tuple[int, int]:
    """The pressures and fluxes of a step. Returns the evaluations and the multigrid cycles."""
    days = controls.days[step + 1] - controls.days[step]
    stretch = days / (controls.days[step] - controls.days[step - 1]) if step else 0.0
    accuracy, cycles = _FIRST_ACCURACY, 0
    gain = taken = short = long = 0.0
    if tables.has_dissolution_limit:
        renew_dissolution_limit(tables, mesh, cells, days)
    for evaluation in range(1, _MOST_EVALUATIONS):
        evaluate_cells(tables, mesh, cells, matrix, evaluation == 1, stretch)
        power = flow_faces(tables, mesh, cells, matrix)
        flow_wells(tables, wells, controls, step, cells, flows, evaluation == 1)
        well_power, storage = assemble(tables, mesh, wells, flows, aquifers, cells, matrix, days)
        if evaluation == _MOST_EVALUATIONS - 1:
            prepare(matrix)
            break

        # A check valve, a pressure limit or a bubble point can make an update far too long.
        # Bisect until the residual along it has just changed sign, which is past the kink.
        length = taken
        if gain > 0 and long - short > 1e-3:
            slope = dot(mesh.blocks, cells.update, matrix.residual) / gain
            if slope < -_OVERSHOOT:
                long, length = taken, (short + taken) / 2
            elif slope > _OVERSHOOT and taken < 1:
                short, length = taken, (long + taken) / 2
        if length == taken:
            prepare(matrix)
            tolerance = accuracy**2 * (power + well_power) + _PRESSURE_NOISE**2 * storage
            iterations, gain = solve(mesh, wells, flows, cells, matrix, tolerance)
            cycles += iterations + 1
            if iterations == 0:
                break
            # An update that was barely needed is barely made, and the next test is wider still:
            # so the count of updates can change without a jump in the answer.
            accuracy = max(1.3 * accuracy, min(3.2 * accuracy, _LATER_ACCURACY))
            taken, short, long, length = 0.0, 0.0, 1.0, 1.0
            for at in mesh.blocks:
                store(cells.origin, at, load(cells.pressure, at))
        for at in mesh.blocks:
            pressure = load(cells.origin, at) + length * load(cells.update, at)
            store(cells.pressure, at, minimum(maximum(pressure, tables.lowest), tables.highest))
        taken = length
    _level_columns(mesh, cells, matrix)
    return evaluation, cycles


@inlined
def _level_columns(mesh: Mesh, cells: Cells, matrix: Matrix) -> None:
    """Spread what is left of the residual along each column.

    Between thin layers an error of pressure too small to count is a large error of flux.
    """
    solve_columns(matrix, 0, 1.0)
    for at in mesh.blocks:
        drop = load(matrix.correction, at) - load(matrix.correction, at + mesh.stride[2])
        add(cells.flux[2], at, load(matrix.coupling[2], at) * drop)
    if mesh.has_nncs:
        for nnc in range(0, mesh.nncs.shape[1], WIDTH):
            before, after = listed(mesh.nncs[0], nnc), listed(mesh.nncs[1], nnc)
            drop = load(matrix.correction, before) - load(matrix.correction, after)
            coupling = load(mesh.pinch_outs, nnc) * load(matrix.nnc_coupling, nnc)
            add(cells.flux[3], nnc, coupling * drop)
