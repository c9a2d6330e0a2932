"""The cells of a corner-point grid: where their corners lie, and how large they are."""

from itertools import product

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.plan.reservoir import CornerPoints

BATCH = 8192  # cells or faces at a time, to stay in the cache
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)


def from_blocks(dx: Floats, dy: Floats, dz: Floats, top: Floats) -> CornerPoints:
    """Upright columns of widths `dx` (nx) and `dy` (ny), from `top` (ny, nx) down."""
    pillars = np.zeros((dy.size + 1, dx.size + 1, 2, 3))
    pillars[..., 0] = np.append(0, dx.cumsum())[:, None]
    pillars[..., 1] = np.append(0, dy.cumsum())[:, None, None]
    pillars[:, :, 1, 2] = 1
    levels = np.concatenate([np.zeros_like(dz[:1]), dz.cumsum(axis=0)])
    depths = top[..., None] + np.stack([levels[:-1], levels[1:]], axis=-1)
    return CornerPoints(pillars, np.broadcast_to(depths[..., None, None], (*dz.shape, 2, 2, 2)))


def on_pillars(pillars: Floats, depth: Floats) -> Floats:
    """(3, ...): the point of each pillar (..., 2, 3) at a depth. One without height is upright."""
    top, span = pillars[..., 0, :], pillars[..., 1, :] - pillars[..., 0, :]
    height = span[..., 2:]
    lean = np.divide(span, height, out=np.zeros_like(span), where=height != 0)
    x, y = (top[..., axis] + lean[..., axis] * (depth - top[..., 2]) for axis in (0, 1))
    return np.array([x, y, depth])


def corners_of(points: CornerPoints) -> Floats:
    """(2, 2, 2, 3, nz, ny, nx): by side along k, j and i, then x, y and depth."""
    nz, ny, nx = points.depths.shape[:3]
    corners = np.empty((2, 2, 2, 3, nz, ny, nx))
    for k, j, i in product((0, 1), repeat=3):
        pillars = points.pillars[j : j + ny, i : i + nx]
        corners[k, j, i] = on_pillars(pillars, points.depths[..., k, j, i])
    return corners


def outlines_of(points: CornerPoints) -> Floats:
    """(nz, ny, nx, 4, 2): x and y of the corners round each cell, halfway down it."""
    ny, nx = points.depths.shape[1:3]
    corners = [
        on_pillars(points.pillars[j : j + ny, i : i + nx], points.depths[..., j, i].mean(axis=-1))
        for j, i in ((0, 0), (0, 1), (1, 1), (1, 0))
    ]
    return np.moveaxis(np.array(corners)[:, :2], (0, 1), (3, 4))


def spans(corners: Floats) -> Floats:
    """(3, 3, nz, ny, nx): along i, j and k, the vector from a face's centre to the opposite's."""
    sides = (np.moveaxis(corners, 2 - axis, 0) for axis in range(3))
    return np.array([(far - near).mean(axis=(0, 1)) for near, far in sides])


def volumes(corners: Floats) -> Floats:
    """Of cells whose faces are bilinear, for which Gauss's rule of two points is exact."""
    flat = corners.reshape(2, 2, 2, 3, -1)
    total = np.zeros(flat.shape[-1])
    for start in range(0, total.size, BATCH):
        part = slice(start, start + BATCH)
        along_k, along_j, along_i = (
            _at_gauss_points(_at_gauss_points(far - near).swapaxes(0, 1)).swapaxes(0, 1)
            for near, far in (np.moveaxis(flat[..., part], axis, 0) for axis in range(3))
        )
        for k, j, i in product((0, 1), repeat=3):
            total[part] += (np.cross(along_i[k, j], along_j[k, i], axis=0) * along_k[j, i]).sum(0)
    return np.abs(total).reshape(corners.shape[4:]) / 8


def _at_gauss_points(ends: Floats) -> Floats:
    return np.array([ends[0] + at * (ends[1] - ends[0]) for at in _GAUSS])


def twisted(corners: Floats) -> Flags:
    """Cells whose outline from above crosses itself, or runs the other way round than most."""
    outline = corners[:, :, :, :2].mean(axis=0)
    turns = np.array(
        [
            along_i[0] * along_j[1] - along_i[1] * along_j[0]
            for along_i in outline[:, 1] - outline[:, 0]
            for along_j in outline[1] - outline[0]
        ]
    )
    # One corner that turns the other way only makes a cell concave.
    against = turns * np.sign(np.sign(turns).sum() + 0.5) < -1e-6 * np.abs(turns).max(axis=0)
    return np.asarray(against.sum(axis=0) >= 2)
