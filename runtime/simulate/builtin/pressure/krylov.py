"""Preconditioned conjugate gradients, whose answer is continuous in the problem."""

from math import log

from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import broadcast, total
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles, add, load, store
from wagopt.runtime.simulate.builtin.pressure.matrix import Matrix, flow_nncs, product
from wagopt.runtime.simulate.builtin.pressure.multigrid import cycle
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.coupling import add_rate_wells
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_MOST_ITERATIONS = 200


@inlined
def dot(blocks: Indices, a: Singles, b: Singles) -> float:
    """The inner product of two fields."""
    sums = broadcast(0.0)
    for at in blocks:
        sums = sums + load(a, at) * load(b, at)
    return total(sums)


@kernel
def solve(
    mesh: Mesh, wells: Wells, flows: WellFlows, cells: Cells, matrix: Matrix, tolerance: float
) -> tuple[int, float]:
    """Find `cells.update` to an error whose energy is `tolerance`.

    The last iteration counts only in the part that reaches the tolerance, so one iteration more
    or less makes no jump. Returns the iterations, and the update times the first residual.
    """
    residual, search, image = matrix.residual, cells.search, cells.image
    cycle(matrix)
    error = dot(mesh.blocks, residual, matrix.correction)
    if not error > tolerance:
        return 0, 0.0
    for at in mesh.blocks:
        store(cells.update, at, 0.0)
        store(search, at, load(matrix.correction, at))
    gain = 0.0
    for iteration in range(_MOST_ITERATIONS):
        energy = broadcast(0.0)
        if matrix.has_nncs:
            flow_nncs(matrix, 0, search)
        for at in mesh.blocks:
            value = product(matrix, search, at, mesh.stride[1], mesh.stride[2])
            store(image, at, value)
            energy = energy + value * load(search, at)
        length = error / (total(energy) + add_rate_wells(wells, flows, search, image))
        if not length > 0:
            return iteration, gain
        for at in mesh.blocks:
            add(residual, at, -length * load(image, at))
        cycle(matrix)
        left = max(dot(mesh.blocks, residual, matrix.correction), 1e-12 * tolerance)
        if left <= tolerance:
            length *= log(error / tolerance) / log(error / left)
        gain += length * error
        for at in mesh.blocks:
            direction = load(search, at)
            add(cells.update, at, length * direction)
            store(search, at, load(matrix.correction, at) + (left / error) * direction)
        if left <= tolerance:
            return iteration + 1, gain
        error = left
    return _MOST_ITERATIONS, gain
