"""A grid laid out for vector code.

Cells lie layer by layer in one array, so a neighbour is a fixed stride away. Rows and columns
are padded to even counts for the multigrid, and an empty layer guards each end. Padding and
inactive cells have no pore volume and no transmissibility, and runs of eight are skipped.
Non-neighbour connections (NNCs), across faults and pinch-outs, are in a list beside the box.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.reservoir import Connections, Reservoir
from wagopt.runtime.simulate.builtin.numerics.jit import ABSENT
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles, zeros

_NO_CONNECTIONS = Connections(np.zeros((0, 2), np.int64), np.zeros(0), np.zeros(0))


@dataclass(frozen=True)
class PaddedBox:
    """Where each cell of a box lies in a field."""

    nz: int
    ny: int
    nx: int

    @property
    def row(self) -> int:
        return self.nx + self.nx % 2

    @property
    def plane(self) -> int:
        return WIDTH * -(-self.row * (self.ny + self.ny % 2) // WIDTH)

    @property
    def size(self) -> int:
        return self.plane * (self.nz + 2) + 4 * WIDTH

    def positions(self) -> Ints:
        """(nz, ny, nx)"""
        k, j, i = np.ogrid[: self.nz, : self.ny, : self.nx]
        at: Ints = (k + 1) * self.plane + j * self.row + i
        return at

    def field(self, values: Floats) -> Singles:
        """Values over the grid, with any leading axes, in this layout."""
        laid_out = zeros(*values.shape[:-3], self.size)
        laid_out[..., self.positions()] = values
        return laid_out

    def blocks(self, active: Flags) -> Indices:
        """The starts of the runs of eight that hold an active cell."""
        return (WIDTH * np.unique(self.positions()[active] // WIDTH)).astype(np.uint32)


class Mesh(NamedTuple):
    """One realization's rock.

    A face has the number axis × size + the cell before it, and NNCs follow from 3 × size. So an
    array over faces is (3, size), with more rows if there are NNCs.
    """

    stride: Ints  # to the next cell along x, y and z
    blocks: Indices
    cells: Indices  # the active ones
    pore_volume: Singles
    pull: Singles  # field: transmissibility times height, over the faces that a phase may leave by
    transmissibility: Singles  # over faces, like the next
    depth_change: Singles  # how much deeper the cell after it lies
    slopes: Flags  # per axis: whether gravity acts across any of its faces
    level_faces: Indices  # (faces, 3): its number, and the cells before and after it
    sloped_faces: Indices  # where gravity or capillarity may part the phases
    has_nncs: bool = ABSENT
    nncs: Indices = ABSENT  # (2, NNCs): the cells before and after; filled up to eights with 0
    pinch_outs: Singles = ABSENT  # per NNC: 1 if only inactive cells of one column lie between
    crowding: Singles = ABSENT  # over faces: how many like it would equal all of a cell's, up to 6
    has_thresholds: bool = ABSENT
    threshold: Singles = ABSENT  # over faces


def lay_out(reservoir: Reservoir, capillary: bool, full: bool) -> Mesh:
    """The mesh of one realization, for the lean build or the `full` one."""
    active, extra = reservoir.pore_volume > 0, reservoir.connections or _NO_CONNECTIONS
    box = PaddedBox(*active.shape)
    stride = np.array([1, box.row, box.plane])
    nncs = box.positions().ravel()[extra.cells.T]
    count, first = nncs.shape[1], 3 * box.size

    def over_faces(in_box: Floats | Singles, in_list: Floats) -> Singles:
        values = zeros(3 + -(-count // box.size), box.size)
        values[:3], values.reshape(-1)[first : first + count] = in_box, in_list
        return values

    transmissibility = over_faces(box.field(reservoir.transmissibility), extra.transmissibility)
    depth = np.zeros(box.size)
    depth[box.positions()[active]] = reservoir.grid.depth[active]
    in_box = np.array([np.roll(depth, -step) - depth for step in stride])
    depth_change = over_faces(in_box, depth[nncs[1]] - depth[nncs[0]])
    depth_change[(transmissibility == 0) | (np.abs(depth_change) < 1e-6)] = 0

    def faces(chosen: Flags) -> Indices:
        numbers = np.flatnonzero(chosen & (transmissibility > 0))
        axis, before = np.divmod(numbers[numbers < first], box.size)
        sides = np.hstack([[before, before + stride[axis]], nncs[:, numbers[axis.size :] - first]])
        return np.ascontiguousarray(np.column_stack([numbers, *sides]), dtype=np.uint32)

    pore_volume, sloped = box.field(reservoir.pore_volume), capillary | (depth_change != 0)
    pinch_outs = _pinch_outs(box, pore_volume > 0, nncs)
    bridged = np.zeros(box.size, bool)
    bridged[column_links(box, nncs[:, pinch_outs])[1]] = True
    mesh = Mesh(
        stride=stride,
        blocks=box.blocks(active | bridged[box.positions()]),
        cells=box.positions()[active].astype(np.uint32),
        pore_volume=pore_volume,
        pull=_pull(np.abs(transmissibility * depth_change), stride, nncs),
        transmissibility=transmissibility,
        depth_change=depth_change,
        slopes=np.asarray(depth_change[:3].any(axis=1)),
        level_faces=faces(~sloped),
        sloped_faces=faces(sloped),
    )
    if not full:
        return mesh
    given = reservoir.threshold_pressure
    in_box = np.zeros(1) if given is None else box.field(given).astype(float)
    threshold, spare = over_faces(in_box, extra.threshold_pressure), -count % WIDTH
    return mesh._replace(
        has_nncs=count > 0,
        nncs=np.ascontiguousarray(np.pad(nncs, ((0, 0), (0, spare))), np.uint32),
        pinch_outs=np.pad(pinch_outs, (0, spare)).astype(np.float32),
        crowding=_crowding(transmissibility, mesh.sloped_faces),
        has_thresholds=bool(threshold.any()),
        threshold=threshold,
    )


def column_links(box: PaddedBox, pairs: Ints) -> tuple[Ints, Ints]:
    """The faces between pairs (2, n) of cells in one column: each one's pair and upper cell."""
    top, counts = pairs.min(axis=0), np.abs(pairs[1] - pairs[0]) // box.plane
    pair = np.repeat(np.arange(top.size), counts)
    below_top = np.arange(pair.size) - (np.cumsum(counts) - counts)[pair]
    return pair, top[pair] + box.plane * below_top


def _pinch_outs(box: PaddedBox, active: Flags, nncs: Ints) -> Flags:
    found: Flags = (nncs[1] - nncs[0]) % box.plane == 0
    pair, upper = column_links(box, nncs[:, found])
    found[found] = np.bincount(pair, active[upper], int(found.sum())) == 1
    return found


def _crowding(transmissibility: Singles, faces: Indices) -> Singles:
    number, before, after = faces.T
    rock, crowding = transmissibility.ravel()[number], zeros(*transmissibility.shape)
    size = transmissibility.shape[1]
    around = np.bincount(before, rock, size) + np.bincount(after, rock, size)
    crowding.ravel()[number] = np.minimum(np.maximum(around[before], around[after]) / rock, 6)
    return crowding


def _pull(by_face: Singles, stride: Ints, nncs: Ints) -> Singles:
    pull = zeros(by_face.shape[1])
    for along, step in zip(by_face[:3], stride, strict=True):
        pull += np.maximum(along, np.roll(along, step))
    for side in nncs:
        np.add.at(pull, side, by_face[3:].ravel()[: side.size])
    return pull
