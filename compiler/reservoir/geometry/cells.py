"""A grid's cells by their sizes, once their corners are known to be sound."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.plan.reservoir import CornerPoints
from wagopt.compiler.reservoir.geometry.corner_points import corners_of, spans, twisted, volumes
from wagopt.dsl.diagnostics import Place, StudyError

_ROUNDING = 0.02  # m, by which a file may put a cell's bottom above its top


@dataclass(frozen=True, eq=False)
class CellGeometry:
    dx: Floats
    dy: Floats
    dz: Floats
    depth: Floats
    volume: Floats
    points: CornerPoints | None = None  # None for level boxes


def cell_name(cell: tuple[int, int, int]) -> str:
    k, j, i = cell
    return f"cell ({i + 1}, {j + 1}, {k + 1})"


def first_cell(flags: Flags) -> tuple[int, int, int]:
    k, j, i = map(int, np.unravel_index(flags.argmax(), flags.shape))
    return k, j, i


def cells_between(points: CornerPoints, active: Flags, coord: Place, zcorn: Place) -> CellGeometry:
    """As in Flow, a corner that lies above the one before it on its pillar moves down to it."""
    nz, ny, nx = active.shape
    stacked = np.moveaxis(points.depths, 3, 1).reshape(2 * nz, ny, nx, 2, 2)
    lowered = np.maximum.accumulate(stacked, axis=0).reshape(nz, 2, ny, nx, 2, 2)
    depths = np.moveaxis(lowered, 1, 3)
    # A top may overlap the cell above, but no bottom may lie above what comes before it.
    raised = (depths - points.depths)[:, :, :, 1].max(axis=(3, 4))
    if (inverted := active & (raised > _ROUNDING)).any():
        raise StudyError.at(
            zcorn,
            f"ZCORN turns {cell_name(first_cell(inverted))} inside out: "
            "a corner of its bottom lies above its top, or above the cell over it",
            "depths must grow with the layer's number",
        )
    points = CornerPoints(points.pillars, depths)
    corners = corners_of(points)
    if (crossed := active & twisted(corners)).any():
        message = f"COORD twists {cell_name(first_cell(crossed))}: its pillars cross"
        raise StudyError.at(coord, message)
    along_i, along_j, along_k = spans(corners)
    return CellGeometry(
        dx=np.hypot(along_i[0], along_i[1]),
        dy=np.hypot(along_j[0], along_j[1]),
        dz=along_k[2].copy(),
        depth=depths.mean(axis=(3, 4, 5)),
        volume=volumes(corners),
        points=points,
    )
