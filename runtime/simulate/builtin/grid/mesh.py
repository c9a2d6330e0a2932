"""A grid laid out for vector code.

Cells lie layer by layer in one array, so a neighbour is a fixed stride away. Rows and columns
are padded to even counts for the multigrid, and an empty layer guards each end. Padding and
inactive cells have no pore volume and no transmissibility, and runs of eight are skipped.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles, zeros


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
    """One realization's rock. A face has the number axis × size + the cell before it."""

    stride: Ints  # to the next cell along x, y and z
    blocks: Indices
    cells: Indices  # the active ones
    pore_volume: Singles
    transmissibility: Singles  # (3, size)
    depth_change: Singles  # (3, size): how much deeper the next cell lies
    slopes: Flags  # per axis: whether gravity acts across any of its faces
    level_faces: Indices  # (faces, 3): its number, and the cells before and after it
    sloped_faces: Indices


def lay_out(reservoir: Reservoir) -> Mesh:
    """The mesh of one realization."""
    active = reservoir.pore_volume > 0
    box = PaddedBox(*active.shape)
    stride = np.array([1, box.row, box.plane])
    transmissibility = box.field(reservoir.transmissibility)
    depth = np.zeros(box.size)
    depth[box.positions()[active]] = reservoir.grid.depth[active]
    depth_change = zeros(3, box.size)
    depth_change[:] = [np.roll(depth, -step) - depth for step in stride]
    depth_change[(transmissibility == 0) | (np.abs(depth_change) < 1e-6)] = 0

    def faces(chosen: Flags) -> Indices:
        axis, before = np.nonzero(chosen & (transmissibility > 0))
        columns = axis * box.size + before, before, before + stride[axis]
        return np.ascontiguousarray(np.column_stack(columns), dtype=np.uint32)

    return Mesh(
        stride=stride,
        blocks=box.blocks(active),
        cells=box.positions()[active].astype(np.uint32),
        pore_volume=box.field(reservoir.pore_volume),
        transmissibility=transmissibility,
        depth_change=depth_change,
        slopes=np.asarray(depth_change.any(axis=1)),
        level_faces=faces(depth_change == 0),
        sloped_faces=faces(depth_change != 0),
    )
