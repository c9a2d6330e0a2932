"""The grid seen from above."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.reservoir import Grid


@dataclass(frozen=True)
class Map:
    """Equal cells in rows along x. Arrays over it have the shape (ny, nx)."""

    nx: int
    ny: int
    dx: float
    dy: float

    @staticmethod
    def turned(x: Floats, y: Floats, azimuth: float) -> tuple[Floats, Floats]:
        """Distances along and across a direction, given in degrees clockwise from the y axis."""
        east, north = np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))
        return x * east + y * north, y * east - x * north


def usual_cell(grid: Grid) -> tuple[float, float]:
    """Its size along x and y. Maps are drawn as if every cell had it."""
    return float(np.median(grid.dx[grid.active])), float(np.median(grid.dy[grid.active]))
