"""The pressure matrix at every level of the multigrid.

Each level joins 2×2 columns and keeps every layer, down to a single column. An NNC stays in a list
until its two cells share a column. It then becomes a *chain*: the faces between them, in series.
Across a pinch-out that holds from the finest level on, and is exact.
"""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Ints
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh, PaddedBox, column_links
from wagopt.runtime.simulate.builtin.numerics.jit import ABSENT, inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import Lanes
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles, load, zeros

# Columns of `Levels.shape`.
START, ROW, PLANE, NX, NY, NZ, FIRST_BLOCK, END_BLOCK = range(8)
_FIRST_PAIR, _END_PAIR, _FIRST_LINK, _END_LINK = range(8, 12)


class Levels(NamedTuple):
    """All levels lie end to end in each field and list, the finest first."""

    shape: Ints
    blocks: Indices
    size: int
    pairs: Indices  # rows: an NNC, and its two cells
    links: Indices  # rows: an NNC, the upper cell of a face in its chain, and the chain's length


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
    has_nncs: bool = ABSENT
    pairs: Indices = ABSENT
    links: Indices = ABSENT
    nnc_coupling: Singles = ABSENT
    through_nncs: Singles = ABSENT  # field: the pairs' part in the diagonal, or in a product


def coarsen(box: PaddedBox, mesh: Mesh) -> Levels:
    """The levels for a grid."""
    active = (mesh.pore_volume > 0)[box.positions()]
    nncs = mesh.nncs.astype(np.int64) if mesh.has_nncs else np.zeros((2, 0), np.int64)
    number = np.flatnonzero(nncs[0])
    layer, in_layer = np.divmod(nncs[:, number] - box.plane, box.plane)
    j, i = np.divmod(in_layer, box.row)
    chained = mesh.pinch_outs[number] > 0 if mesh.has_nncs else number > 0
    shape, blocks, pairs, links, size = [], [], [], [], 0
    ends = [0, 0, 0]
    while True:
        at = box.positions()[layer, j, i]
        chain, upper = column_links(box, at[:, chained])
        links.append(np.c_[number[chained][chain], size + upper, np.bincount(chain)[chain]])
        pairs.append(np.c_[number, size + at.T][~chained])
        number, layer, j, i = (values[..., ~chained] for values in (number, layer, j, i))
        linked = np.zeros(box.size, bool)
        linked[upper] = True
        active = active | linked[box.positions()]
        blocks.append(size + box.blocks(active))
        starts, ends = ends, [sum(map(len, parts)) for parts in (blocks, pairs, links)]
        sizes = box.row, box.plane, box.nx, box.ny, box.nz
        shape.append((size + box.plane, *sizes, *np.c_[starts, ends].ravel()))
        size += box.size
        if box.nx == box.ny == 1:
            lists = (np.ascontiguousarray(np.concatenate(x), np.uint32) for x in (pairs, links))
            return Levels(np.array(shape), np.concatenate(blocks), size, *lists)
        for axis in 1, 2:
            active = np.logical_or.reduceat(active, range(0, active.shape[axis], 2), axis=axis)
        box, j, i = PaddedBox(*active.shape), j // 2, i // 2
        chained = (j[0] == j[1]) & (i[0] == i[1])


def empty_matrix(levels: Levels, mesh: Mesh) -> Matrix:
    """Room for one simulation's matrix."""
    storage, *fields = zeros(6, levels.size)
    matrix = Matrix(levels.shape, levels.blocks, storage, zeros(3, levels.size), *fields)
    if mesh.has_nncs is ABSENT:
        return matrix
    return matrix._replace(
        has_nncs=mesh.has_nncs,
        pairs=levels.pairs,
        links=levels.links,
        nnc_coupling=zeros(mesh.nncs.shape[1]),
        through_nncs=zeros(levels.size),
    )


@inlined
def _cleared_pairs(matrix: Matrix, level: int) -> range:
    first, end = matrix.shape[level, _FIRST_PAIR], matrix.shape[level, _END_PAIR]
    for pair in range(first, end):
        matrix.through_nncs[matrix.pairs[pair, 1]] = 0.0
        matrix.through_nncs[matrix.pairs[pair, 2]] = 0.0
    return range(first, end)


@kernel
def add_nncs(matrix: Matrix, level: int) -> None:
    """Add a level's chains to its columns, and put its pairs' diagonal in `through_nncs`."""
    # Twice the distance halves what crosses from one column to the next.
    share, links, pairs = np.float32(1 / (1 << level)), matrix.links, matrix.pairs
    for link in range(matrix.shape[level, _FIRST_LINK], matrix.shape[level, _END_LINK]):
        coupling = share * matrix.nnc_coupling[links[link, 0]]
        matrix.coupling[2, links[link, 1]] += coupling * links[link, 2]
    for pair in _cleared_pairs(matrix, level):
        coupling = share * matrix.nnc_coupling[pairs[pair, 0]]
        matrix.through_nncs[pairs[pair, 1]] += coupling
        matrix.through_nncs[pairs[pair, 2]] += coupling


@kernel
def flow_nncs(matrix: Matrix, level: int, x: Singles) -> None:
    """The pairs' part in a level's `product` with x."""
    share, pairs = np.float32(1 / (1 << level)), matrix.pairs
    for pair in _cleared_pairs(matrix, level):
        before, after = pairs[pair, 1], pairs[pair, 2]
        flux = share * matrix.nnc_coupling[pairs[pair, 0]] * (x[before] - x[after])
        matrix.through_nncs[before] += flux
        matrix.through_nncs[after] -= flux


@inlined
def product(matrix: Matrix, x: Singles, at: int, row: int, plane: int) -> Lanes:
    """Eight rows of the matrix times x, after `flow_nncs` if there are NNCs."""
    here = load(x, at)
    result = load(matrix.storage, at) * here
    for axis, stride in (0, 1), (1, row), (2, plane):
        coupling = matrix.coupling[axis]
        result = result + (
            load(coupling, at) * (here - load(x, at + stride))
            + load(coupling, at - stride) * (here - load(x, at - stride))
        )
    if matrix.has_nncs:
        result = result + load(matrix.through_nncs, at)
    return result
