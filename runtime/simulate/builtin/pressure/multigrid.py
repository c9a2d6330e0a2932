"""The pressure matrix, and a multigrid cycle that roughly inverts it.

Each level joins 2×2 columns and keeps every layer, down to a single column. Columns are solved
whole, so thin layers and barriers between them cost no iterations.
"""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Ints
from wagopt.runtime.simulate.builtin.grid.mesh import PaddedBox
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    WIDTH,
    Lanes,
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
    zeros,
)

_DAMPING = 0.85
# Columns of `Levels.shape`.
_START, _ROW, _PLANE, _NX, _NY, _NZ, _FIRST_BLOCK, _END_BLOCK = range(8)


class Levels(NamedTuple):
    """All levels lie end to end in each field, the finest first."""

    shape: Ints
    blocks: Indices
    size: int


class Matrix(NamedTuple):
    """Row c is storage·x[c] + Σ coupling·(x[c] − x[neighbour]): exact for a uniform x."""

    shape: Ints
    blocks: Indices
    storage: Singles
    coupling: Singles  # (3, size): to the next cell along each axis
    per_pivot: Singles  # of each column's factorization
    carry: Singles  # likewise: the coupling downwards over the pivot
    residual: Singles  # a cycle's input
    correction: Singles  # and its output
    scratch: Singles


def coarsen(active: Flags) -> Levels:
    """The levels for a grid."""
    shape, blocks, size, count = [], [], 0, 0
    while True:
        box = PaddedBox(*active.shape)
        blocks.append(size + box.blocks(active))
        sizes = box.row, box.plane, box.nx, box.ny, box.nz
        shape.append((size + box.plane, *sizes, count, count + blocks[-1].size))
        size, count = size + box.size, count + blocks[-1].size
        if box.nx == box.ny == 1:
            return Levels(np.array(shape), np.concatenate(blocks), size)
        for axis in 1, 2:
            active = np.logical_or.reduceat(active, range(0, active.shape[axis], 2), axis=axis)


def empty_matrix(levels: Levels) -> Matrix:
    """Room for one simulation's matrix."""
    storage, *fields = zeros(6, levels.size)
    return Matrix(levels.shape, levels.blocks, storage, zeros(3, levels.size), *fields)


@inlined
def product(matrix: Matrix, x: Singles, at: int, row: int, plane: int) -> Lanes:
    """Eight rows of the matrix times x."""
    here = load(x, at)
    result = load(matrix.storage, at) * here
    for axis, stride in (0, 1), (1, row), (2, plane):
        coupling = matrix.coupling[axis]
        result = result + (
            load(coupling, at) * (here - load(x, at + stride))
            + load(coupling, at - stride) * (here - load(x, at - stride))
        )
    return result


@inlined
def _level(matrix: Matrix, level: int) -> tuple[Indices, int, int]:
    shape = matrix.shape[level]
    return matrix.blocks[shape[_FIRST_BLOCK] : shape[_END_BLOCK]], shape[_ROW], shape[_PLANE]


@inlined
def _restrict(shape: Ints, level: int, fine: Singles, coarse: Singles, x: float, y: float) -> None:
    """Sum over 2×2 columns. The first along each axis has the weight x or y; the second 1."""
    source, target = shape[level], shape[level + 1]
    row = source[_ROW]
    for k in range(target[_NZ]):
        for j in range(target[_NY]):
            at = source[_START] + k * source[_PLANE] + 2 * j * row
            to = target[_START] + k * target[_PLANE] + j * target[_ROW]
            for i in range(0, target[_NX], WIDTH):
                a, b = at + 2 * i, at + 2 * i + WIDTH
                left = y * load(fine, a) + load(fine, a + row)
                right = y * load(fine, b) + load(fine, b + row)
                sums = x * evens(left, right) + odds(left, right)
                # Twice the distance halves what crosses from one column to the next.
                sums = sums * (0.5 + 0.5 * x * y)
                store(coarse, to + i, where(leading(target[_NX] - i), sums, 0.0))


@inlined
def _prolong(shape: Ints, level: int, x: Singles) -> None:
    target, source = shape[level], shape[level + 1]
    for k in range(source[_NZ]):
        for j in range(source[_NY]):
            at = source[_START] + k * source[_PLANE] + j * source[_ROW]
            to = target[_START] + k * target[_PLANE] + 2 * j * target[_ROW]
            for i in range(0, target[_NX], WIDTH):
                values = where(leading(target[_NX] - i), doubled(load(x, at + i // 2)), 0.0)
                add(x, to + i, values)
                add(x, to + i + target[_ROW], values)


@kernel
def prepare(matrix: Matrix) -> None:
    """Form the coarse levels from the finest, and factor every column."""
    along_x, along_y, along_z = matrix.coupling[0], matrix.coupling[1], matrix.coupling[2]
    for level in range(len(matrix.shape)):
        blocks, row, plane = _level(matrix, level)
        for at in blocks:
            # Only sums of positive terms, so a nearly singular column keeps its digits.
            leak = load(matrix.storage, at) + load(along_x, at) + load(along_x, at - 1)
            leak = leak + load(along_y, at) + load(along_y, at - row)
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
            for at in blocks:
                store(y, at, load(r, at) - product(matrix, x, at, row, plane))
            _restrict(matrix.shape, level, y, r, 1.0, 1.0)
    for level in range(coarsest - 1, -1, -1):
        blocks, row, plane = _level(matrix, level)
        _prolong(matrix.shape, level, x)
        for at in blocks:
            left = load(r, at) - product(matrix, x, at, row, plane)
            store(y, at, left + load(carry, at - plane) * load(y, at - plane))
        for block in range(blocks.size):
            at = blocks[blocks.size - 1 - block]
            own = _DAMPING * load(matrix.per_pivot, at) * load(y, at)
            change = own + load(carry, at) * load(y, at + plane)
            store(y, at, change)
            add(x, at, change)
