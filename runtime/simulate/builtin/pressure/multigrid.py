"""A multigrid cycle that roughly inverts the pressure matrix.

Columns are solved whole, so thin layers and barriers between them cost no iterations.
"""

from wagopt.compiler.arrays import Ints
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    WIDTH,
    doubled,
    evens,
    leading,
    odds,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Indices,
    Singles,
    add,
    load,
    store,
)
from wagopt.runtime.simulate.builtin.pressure.matrix import (
    END_BLOCK,
    FIRST_BLOCK,
    NX,
    NY,
    NZ,
    PLANE,
    ROW,
    START,
    Matrix,
    add_nncs,
    flow_nncs,
    product,
)

_DAMPING = 0.85


@inlined
def _level(matrix: Matrix, level: int) -> tuple[Indices, int, int]:
    shape = matrix.shape[level]
    return matrix.blocks[shape[FIRST_BLOCK] : shape[END_BLOCK]], shape[ROW], shape[PLANE]


@inlined
def _restrict(shape: Ints, level: int, fine: Singles, coarse: Singles, x: float, y: float) -> None:
    """Sum over 2×2 columns. The first along each axis has the weight x or y; the second 1."""
    source, target = shape[level], shape[level + 1]
    row = source[ROW]
    for k in range(target[NZ]):
        for j in range(target[NY]):
            at = source[START] + k * source[PLANE] + 2 * j * row
            to = target[START] + k * target[PLANE] + j * target[ROW]
            for i in range(0, target[NX], WIDTH):
                a, b = at + 2 * i, at + 2 * i + WIDTH
                left = y * load(fine, a) + load(fine, a + row)
                right = y * load(fine, b) + load(fine, b + row)
                sums = x * evens(left, right) + odds(left, right)
                # Twice the distance halves what crosses from one column to the next.
                sums = sums * (0.5 + 0.5 * x * y)
                store(coarse, to + i, where(leading(target[NX] - i), sums, 0.0))


@inlined
def _prolong(shape: Ints, level: int, x: Singles) -> None:
    target, source = shape[level], shape[level + 1]
    for k in range(source[NZ]):
        for j in range(source[NY]):
            at = source[START] + k * source[PLANE] + j * source[ROW]
            to = target[START] + k * target[PLANE] + 2 * j * target[ROW]
            for i in range(0, target[NX], WIDTH):
                values = where(leading(target[NX] - i), doubled(load(x, at + i // 2)), 0.0)
                add(x, to + i, values)
                add(x, to + i + target[ROW], values)


@kernel
def prepare(matrix: Matrix) -> None:
    """Form the coarse levels from the finest, and factor every column."""
    along_x, along_y, along_z = matrix.coupling[0], matrix.coupling[1], matrix.coupling[2]
    for level in range(len(matrix.shape)):
        blocks, row, plane = _level(matrix, level)
        if matrix.has_nncs:
            add_nncs(matrix, level)
        for at in blocks:
            # Only sums of positive terms, so a nearly singular column keeps its digits.
            leak = load(matrix.storage, at) + load(along_x, at) + load(along_x, at - 1)
            leak = leak + load(along_y, at) + load(along_y, at - row)
            if matrix.has_nncs:
                leak = leak + load(matrix.through_nncs, at)
            leak = leak + load(matrix.carry, at - plane) * load(matrix.scratch, at - plane)
            pivot = leak + load(along_z, at)
            per_pivot = where(pivot > 0.0, 1.0 / pivot, 0.0)
            store(matrix.scratch, at, leak)
            store(matrix.per_pivot, at, per_pivot)
            store(matrix.carry, at, load(along_z, at) * per_pivot)
        if level + 1 < len(matrix.shape):
            _restrict(matrix.shape, level, matrix.storage, matrix.storage, 1.0, 1.0)
            _restrict(matrix.shape, level, along_x, along_x, 0.0, 1.0)
            _restrict(matrix.shape, level, along_y, along_y, 1.0, 0.0)
            _restrict(matrix.shape, level, along_z, along_z, 1.0, 1.0)


@inlined
def solve_columns(matrix: Matrix, level: int, damping: float) -> None:
    """From `residual` to `correction`, each column as if its neighbours stood still."""
    r, x, y, carry = matrix.residual, matrix.correction, matrix.scratch, matrix.carry
    blocks, _, plane = _level(matrix, level)
    for at in blocks:
        store(y, at, load(r, at) + load(carry, at - plane) * load(y, at - plane))
    for block in range(blocks.size):
        at = blocks[blocks.size - 1 - block]
        own = damping * load(matrix.per_pivot, at) * load(y, at)
        store(x, at, own + load(carry, at) * load(x, at + plane))


@kernel
def cycle(matrix: Matrix) -> None:
    """One symmetric V-cycle, from `residual` to `correction`."""
    r, x, y, carry = matrix.residual, matrix.correction, matrix.scratch, matrix.carry
    coarsest = len(matrix.shape) - 1
    for level in range(coarsest + 1):
        blocks, row, plane = _level(matrix, level)
        solve_columns(matrix, level, 1.0 if level == coarsest else _DAMPING)
        if level < coarsest:
            if matrix.has_nncs:
                flow_nncs(matrix, level, x)
            for at in blocks:
                store(y, at, load(r, at) - product(matrix, x, at, row, plane))
            _restrict(matrix.shape, level, y, r, 1.0, 1.0)
    for level in range(coarsest - 1, -1, -1):
        blocks, row, plane = _level(matrix, level)
        _prolong(matrix.shape, level, x)
        if matrix.has_nncs:
            flow_nncs(matrix, level, x)
        for at in blocks:
            left = load(r, at) - product(matrix, x, at, row, plane)
            store(y, at, left + load(carry, at - plane) * load(y, at - plane))
        for block in range(blocks.size):
            at = blocks[blocks.size - 1 - block]
            own = _DAMPING * load(matrix.per_pivot, at) * load(y, at)
            change = own + load(carry, at) * load(y, at + plane)
            store(y, at, change)
            add(x, at, change)
