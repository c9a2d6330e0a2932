"""Newton's method on the pressure equation, with a symmetric stand-in for its Jacobian."""

from wagopt.runtime.simulate.builtin.balance import assemble, evaluate_cells, flow_faces
from wagopt.runtime.simulate.builtin.cells import Cells
from wagopt.runtime.simulate.builtin.jit import inlined
from wagopt.runtime.simulate.builtin.krylov import dot, solve
from wagopt.runtime.simulate.builtin.lanes import maximum, minimum
from wagopt.runtime.simulate.builtin.memory import load, store
from wagopt.runtime.simulate.builtin.mesh import Mesh
from wagopt.runtime.simulate.builtin.multigrid import Matrix, prepare
from wagopt.runtime.simulate.builtin.tables import Tables
from wagopt.runtime.simulate.builtin.timeline import Controls
from wagopt.runtime.simulate.builtin.wells import Flows, Wells, flow_wells
from wagopt.compiler.arrays import Floats

_PRESSURE_NOISE = 0.02  # bar: what single-precision masses leave uncertain
_MOST_EVALUATIONS = 40
_OVERSHOOT = 0.5


@inlined
def solve_pressure(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    controls: Controls,
    step: int,
    cells: Cells,
    flows: Flows,
    matrix: Matrix,
    tune: Floats,
) -> tuple[int, int]:
    """The pressures and fluxes of a step. Returns the evaluations and the multigrid cycles."""
    days = controls.days[step + 1] - controls.days[step]
    accuracy, cycles = tune[0], 0
    gain = taken = short = long = 0.0
    for evaluation in range(1, _MOST_EVALUATIONS):
        evaluate_cells(tables, mesh, cells, matrix)
        power = flow_faces(tables.has_gas, mesh, cells, matrix)
        flow_wells(tables, wells, controls, step, cells, flows)
        well_power, storage = assemble(tables, mesh, wells, flows, cells, matrix, days)
        if evaluation == _MOST_EVALUATIONS - 1:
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
            accuracy = max(accuracy * tune[2], tune[1])
            taken, short, long, length = 0.0, 0.0, 1.0, 1.0
            for at in mesh.blocks:
                store(cells.origin, at, load(cells.pressure, at))
        for at in mesh.blocks:
            pressure = load(cells.origin, at) + length * load(cells.update, at)
            store(cells.pressure, at, minimum(maximum(pressure, tables.lowest), tables.highest))
        taken = length
    return evaluation, cycles
