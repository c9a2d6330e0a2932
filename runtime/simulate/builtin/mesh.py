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
from wagopt.runtime.simulate.builtin.lanes import WIDTH
from wagopt.runtime.simulate.builtin.memory import Indices, Singles, zeros


@dataclass(frozen=True)
class Layout:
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
    descent: Singles  # (3, size): how much deeper the next cell lies
    slopes: Flags  # per axis: whether gravity acts across any of its faces
    level_faces: Indices  # (faces, 3): its number, and the cells before and after it
    sloped_faces: Indices


def lay_out(reservoir: Reservoir) -> Mesh:
    """The mesh of one realization."""
    active = reservoir.pore_volume > 0
    layout = Layout(*active.shape)
    stride = np.array([1, layout.row, layout.plane])
    transmissibility = layout.field(reservoir.transmissibility)
    depth = np.zeros(layout.size)
    depth[layout.positions()[active]] = reservoir.grid.depth[active]
    descent = zeros(3, layout.size)
    descent[:] = [np.roll(depth, -step) - depth for step in stride]
    descent[(transmissibility == 0) | (np.abs(descent) < 1e-6)] = 0

    def faces(chosen: Flags) -> Indices:
        axis, before = np.nonzero(chosen & (transmissibility > 0))
        columns = axis * layout.size + before, before, before + stride[axis]
        return np.ascontiguousarray(np.column_stack(columns), dtype=np.uint32)

    return Mesh(
        stride=stride,
        blocks=layout.blocks(active),
        cells=layout.positions()[active].astype(np.uint32),
        pore_volume=layout.field(reservoir.pore_volume),
        transmissibility=transmissibility,
        descent=descent,
        slopes=np.asarray(descent.any(axis=1)),
        level_faces=faces(descent == 0),
        sloped_faces=faces(descent != 0),
    )
