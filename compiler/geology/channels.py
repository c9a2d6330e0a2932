"""Sinuous sand channels that cross the map."""

import numpy as np

from wagopt.compiler.arrays import Flags
from wagopt.compiler.geology.map import Map

_SAND_SHARE = 0.25  # of the map's breadth, over three channels or more, unless a width is given
_SWING = (0.08, 0.2)  # of a channel about its axis, as a share of the breadth
_WAVELENGTH = (0.6, 1.2)  # as a share of the map's length


def channel_cells(
    area: Map, count: int, width: float | None, azimuth: float, random: np.random.Generator
) -> Flags:
    """Which cells of the map are sand. Each channel winds about an axis in a strip of its own."""
    x = (np.arange(area.nx) - (area.nx - 1) / 2)[None, :] * area.dx
    y = (np.arange(area.ny) - (area.ny - 1) / 2)[:, None] * area.dy
    along, across = area.turned(x, y, azimuth)
    east, north = abs(np.sin(np.radians(azimuth))), abs(np.cos(np.radians(azimuth)))
    length = east * area.nx * area.dx + north * area.ny * area.dy
    breadth = north * area.nx * area.dx + east * area.ny * area.dy
    # Narrower than a cell's diagonal, a channel would break into cells that touch at corners.
    width = max(width or _SAND_SHARE * breadth / max(count, 3), np.hypot(area.dx, area.dy))
    sand = np.zeros((area.ny, area.nx), dtype=np.bool_)
    for strip in range(count):
        axis = (0.8 * (strip + random.uniform()) / count - 0.4) * breadth
        swing = random.uniform(*_SWING) * breadth
        wavenumber = 2 * np.pi / (random.uniform(*_WAVELENGTH) * length)
        angle = wavenumber * along + random.uniform(0, 2 * np.pi)
        slope = swing * wavenumber * np.cos(angle)
        sand |= abs(across - axis - swing * np.sin(angle)) <= width / 2 * np.hypot(1, slope)
    return sand
