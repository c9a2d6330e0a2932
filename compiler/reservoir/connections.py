"""How readily fluid passes from cell to cell, and from a cell into a well."""

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.reservoir import Grid

# Darcy's law in m3/day, from mD, m, bar and cP.
DARCY = 9.869233e-16 * 1e5 * 86400 / 1e-3


def transmissibility(grid: Grid, permeability: Floats, net_to_gross: Floats | float = 1) -> Floats:
    """Two-point transmissibility to the next cell along x, y and z: two half cells in series."""
    net = grid.dz * net_to_gross
    shapes = (grid.dy * net / grid.dx, grid.dx * net / grid.dy, grid.dx * grid.dy / grid.dz)
    result = np.zeros((3, *grid.active.shape))
    for direction, area_over_length in enumerate(shapes):
        half = np.where(grid.active, 2 * DARCY * permeability[direction] * area_over_length, 0.0)
        half = np.moveaxis(half, 2 - direction, 0)
        total = half[:-1] + half[1:]
        faces = np.moveaxis(result[direction], 2 - direction, 0)[:-1]
        np.divide(half[:-1] * half[1:], total, out=faces, where=total > 0)
    return result


def peaceman_radius(
    grid: Grid, permeability: Floats, cells: Ints, net_to_gross: Floats | float = 1, axis: int = 2
) -> Floats:
    """The distance from a well along x, y or z at which the pressure equals its cell's."""
    (dx, dy, _), (kx, ky, _) = _turned(grid, permeability, cells, net_to_gross, axis)
    ratio = np.sqrt(np.divide(ky, kx, out=np.ones(len(cells)), where=kx * ky > 0))
    spread = np.sqrt(ratio * dx**2 + dy**2 / ratio)
    radius: Floats = 0.28 * spread / (np.sqrt(ratio) + 1 / np.sqrt(ratio))
    return radius


def well_index(
    grid: Grid,
    permeability: Floats,
    cells: Ints,
    diameter: Floats | float,
    skin: Floats | float = 0,
    net_to_gross: Floats | float = 1,
    axis: int = 2,
) -> Floats:
    """Peaceman's index of a well right through each of `cells`, which are rows of i, j, k."""
    (_, _, length), (kx, ky, _) = _turned(grid, permeability, cells, net_to_gross, axis)
    radius = peaceman_radius(grid, permeability, cells, net_to_gross, axis)
    resistance = np.log(2 * radius / diameter) + skin
    index: Floats = 2 * np.pi * DARCY * (np.sqrt(kx * ky) * length) / resistance
    return index


def _turned(
    grid: Grid, permeability: Floats, cells: Ints, net_to_gross: Floats | float, axis: int
) -> tuple[Floats, Floats]:
    """The cells' net sizes and permeabilities: twice across an axis, and then along it."""
    at = cells[:, 2], cells[:, 1], cells[:, 0]
    net = grid.dz[at] * np.broadcast_to(net_to_gross, grid.dz.shape)[at]
    sizes = np.array([grid.dx[at], grid.dy[at], net])
    return np.roll(sizes, 2 - axis, axis=0), np.roll(permeability[:, *at], 2 - axis, axis=0)
