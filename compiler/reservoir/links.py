"""Every pair of cells that touch, with its two-point transmissibility."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.reservoir import Connections, Grid
from wagopt.compiler.reservoir.connections import DARCY, transmissibility
from wagopt.compiler.reservoir.geometry.corner_points import corners_of, spans
from wagopt.compiler.reservoir.geometry.overlaps import bottom_areas, side_contacts


@dataclass(frozen=True, eq=False)
class Links:
    """The pairs along one axis, as indices into the flattened box. `second` lies further along."""

    first: Ints
    second: Ints
    transmissibility: Floats


def link_cells(
    grid: Grid, permeability: Floats, net_to_gross: Floats, bridges: tuple[Ints, Ints] | None = None
) -> list[Links]:
    """Along x, y and z. `bridges` are cells that touch those below across a pinch-out."""
    upper, lower = bridges or (np.zeros(0, np.int64), np.zeros(0, np.int64))
    steps = strides(grid)
    if grid.corners is None:
        faces = transmissibility(grid, permeability, net_to_gross).reshape(3, -1)
        x, y, z = (
            Links(first := face.nonzero()[0], first + step, face[first])
            for face, step in zip(faces, steps, strict=True)
        )
        half = (2 * DARCY * permeability[2] * grid.dx * grid.dy / grid.dz).ravel()
        across = np.append(z.transmissibility, _in_series(half[upper], half[lower]))
        return [x, y, Links(np.append(z.first, upper), np.append(z.second, lower), across)]
    corners, depths, active = corners_of(grid.corners), grid.corners.depths, grid.active
    flush = (depths[:-1, :, :, 1] == depths[1:, :, :, 0]).all(axis=(3, 4))
    above = np.flatnonzero(active[:-1] & active[1:] & flush)
    upper, lower = np.append(above, upper), np.append(above + steps[2], lower)
    contacts = [side_contacts(grid.corners, active, axis) for axis in (0, 1)]
    contacts.append((upper, lower, bottom_areas(corners).reshape(3, -1)[:, upper]))
    links = []
    for axis, span in enumerate(spans(corners).reshape(3, 3, -1)):
        first, second, area = contacts[axis]
        conductance = (2 * DARCY * permeability[axis] * (net_to_gross if axis < 2 else 1)).ravel()
        halves = (
            conductance[cells]
            * np.abs((area * span[:, cells]).sum(axis=0))
            / np.maximum(np.square(span[:, cells]).sum(axis=0), 1e-30)
            for cells in (first, second)
        )
        links.append(Links(first, second, _in_series(*halves)))
    return links


def strides(grid: Grid) -> tuple[int, int, int]:
    """To the next cell along x, y and z in the flattened box."""
    _, ny, nx = grid.active.shape
    return 1, nx, nx * ny


def _face_axis(grid: Grid, first: Ints, second: Ints) -> Ints:
    """The axis along which `second` is the next cell after `first`, or -1."""
    shape = grid.active.shape
    steps = np.subtract(np.unravel_index(second, shape), np.unravel_index(first, shape))[::-1]
    next_to = (np.abs(steps).sum(axis=0) == 1) & (steps.sum(axis=0) == 1)
    return np.where(next_to, steps.argmax(axis=0), -1)


def sort_out(grid: Grid, links: list[Links]) -> tuple[Floats, Connections | None]:
    """The faces between neighbours by index, and the other pairs. A repeated pair adds up.

    `links` are those along x, y and z, and then any others.
    """
    size = grid.active.size
    faces, pairs, values = np.zeros(3 * size), [], []
    for along, each in enumerate(links):
        low, high = np.minimum(each.first, each.second), np.maximum(each.first, each.second)
        if along < 3:
            axis = np.where(each.second - each.first == strides(grid)[along], along, -1)
        else:
            axis = _face_axis(grid, low, high)
        near: Flags = axis >= 0
        np.add.at(faces, (axis * size + low)[near], each.transmissibility[near])
        apart = ~near & (each.transmissibility > 0)
        pairs.append((low * size + high)[apart])
        values.append(each.transmissibility[apart])
    distinct, which = np.unique(np.concatenate(pairs), return_inverse=True)
    total = np.bincount(which, np.concatenate(values)).astype(np.float64)
    others = Connections(np.column_stack(np.divmod(distinct, size)), total, np.zeros_like(total))
    return faces.reshape(3, *grid.active.shape), others if distinct.size else None


def _in_series(one: Floats, other: Floats) -> Floats:
    total = one + other
    return np.asarray(np.divide(one * other, total, out=np.zeros_like(total), where=total > 0))
