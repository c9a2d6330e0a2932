"""Where the cells of a corner-point grid touch, across faults too, and over what area."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.reservoir import CornerPoints
from wagopt.compiler.reservoir.geometry.corner_points import BATCH, on_pillars


def side_contacts(points: CornerPoints, active: Flags, axis: int) -> tuple[Ints, Ints, Floats]:
    """Active cells, those that they touch in the next column along x or y, and the area vectors."""
    index = np.arange(active.size).reshape(active.shape)
    depths, pillars = points.depths, points.pillars
    if axis == 1:
        index, pillars = index.swapaxes(1, 2), pillars.swapaxes(0, 1)
        depths = depths.swapaxes(1, 2).swapaxes(4, 5)
    nz = len(index)
    # By pair of columns, then layer; then top or bottom, and pillar.
    near = np.moveaxis(depths[:, :, :-1, :, :, 1], 0, 2).reshape(-1, nz, 2, 2)
    far = np.moveaxis(depths[:, :, 1:, :, :, 0], 0, 2).reshape(-1, nz, 2, 2)
    if not near.size:
        return np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros((3, 0))
    ours, theirs = _candidates(near, far)
    first = np.moveaxis(index[:, :, :-1], 0, 2).ravel()[ours]
    second = np.moveaxis(index[:, :, 1:], 0, 2).ravel()[theirs]
    live = active.ravel()[first] & active.ravel()[second]
    ours, theirs = ours[live], theirs[live]
    ends = np.stack([pillars[:-1, 1:-1], pillars[1:, 1:-1]], axis=2).reshape(-1, 2, 2, 3)
    one, other = near.reshape(-1, 2, 2), far.reshape(-1, 2, 2)
    area = np.zeros((3, ours.size))
    for start in range(0, ours.size, BATCH):
        part = slice(start, start + BATCH)
        area[:, part] = _shared_area(one[ours[part]], other[theirs[part]], ends[ours[part] // nz])
    touching = area.any(axis=0)
    return first[live][touching], second[live][touching], area[:, touching]


def bottom_areas(corners: Floats) -> Floats:
    """(3, nz, ny, nx): the area vector of each cell's lower face."""
    face = corners[1]
    return np.cross(face[1, 1] - face[0, 0], face[1, 0] - face[0, 1], axis=0) / 2


def _candidates(near: Floats, far: Floats) -> tuple[Ints, Ints]:
    """Faces of which neither lies wholly above the other, as indices into the flattened sides."""
    # Set each column below the one before, so that one search serves them all.
    height = max(near.max(), far.max()) - min(near.min(), far.min()) + 1
    shift = height * np.arange(len(near))[:, None, None, None]
    near, far = (near + shift).reshape(-1, 2, 2), (far + shift).reshape(-1, 2, 2)
    lowest = np.minimum(*(far[:, 1, end].searchsorted(near[:, 0, end], "right") for end in (0, 1)))
    beyond = np.maximum(*(far[:, 0, end].searchsorted(near[:, 1, end], "left") for end in (0, 1)))
    counts = np.maximum(beyond - lowest, 0)
    ours = np.repeat(np.arange(counts.size), counts)
    return ours, np.arange(ours.size) - np.repeat(counts.cumsum() - counts - lowest, counts)


def _shared_area(one: Floats, other: Floats, pillars: Floats) -> Floats:
    """Between the two pillars, from 0 to 1, the top and the bottom of each face are straight."""
    start, stop = np.zeros(len(one)), np.ones(len(one))
    for clearance in (one[:, 1] - other[:, 0], other[:, 1] - one[:, 0]):
        zero = _zero(clearance)
        start = np.where(clearance[:, 0] <= 0, np.maximum(start, zero), start)
        stop = np.where(clearance[:, 1] <= 0, np.minimum(stop, zero), stop)
        stop[(clearance <= 0).all(axis=1)] = 0
    flat = (one[:, 0] == one[:, 1]).all(axis=1) | (other[:, 0] == other[:, 1]).all(axis=1)

    def edge(side: int, inner: np.ufunc) -> list[Floats]:
        bend = np.minimum(np.maximum(_zero(one[:, side] - other[:, side]), start), stop)
        vertices = []
        for at in (start, bend, stop):
            depth = inner(*((1 - at) * z[:, side, 0] + at * z[:, side, 1] for z in (one, other)))
            left, right = (on_pillars(pillars[:, end], depth) for end in (0, 1))
            vertices.append((1 - at) * left + at * right)
        return vertices

    origin, *outline = edge(0, np.maximum) + edge(1, np.minimum)[::-1]
    rays = np.array(outline) - origin
    area: Floats = np.cross(rays[:-1], rays[1:], axis=1).sum(axis=0) / 2
    return np.where((start < stop) & ~flat, area, 0.0)


def _zero(line: Floats) -> Floats:
    """Where a line through (0, line[:, 0]) and (1, line[:, 1]) is zero; 0 if it is level."""
    fall = line[:, 0] - line[:, 1]
    return np.asarray(np.divide(line[:, 0], fall, out=np.zeros_like(fall), where=fall != 0))
