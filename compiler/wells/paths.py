"""The cells that a well passes through, on straight lines between the centres of a few."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from wagopt.compiler.arrays import Floats, Ints


def trace(path: tuple[tuple[int, int, int], ...]) -> tuple[Ints, Floats]:
    """Cells from 0, in the order reached, and the well's length in each along x, y and z.

    Lengths are in cells. The well runs on from its first and last centre to the far face.
    """
    points = np.array(path, dtype=np.float64) - 1
    for tip, next_to_it in (0, 1), (-1, -2):
        outwards = np.subtract(path[tip], path[next_to_it])
        points[tip] += outwards / (2 * np.abs(outwards).max())
    lengths: dict[tuple[int, ...], Floats] = defaultdict(lambda: np.zeros(3))
    for start, end in pairwise(points):
        span, cuts = end - start, [np.array([0.0, 1.0])]
        for axis in np.flatnonzero(span):
            low, high = sorted((start[axis], end[axis]))
            faces = np.arange(np.ceil(low - 0.5) + 0.5, high)
            cuts.append((faces - start[axis]) / span[axis])
        for first, last in pairwise(np.unique(np.concatenate(cuts))):
            if last - first > 1e-9:  # else it only touches an edge
                cell = np.rint(start + span * (first + last) / 2).astype(np.int64)
                lengths[tuple(cell.tolist())] += np.abs(span) * (last - first)
    return np.array(list(lengths)), np.array(list(lengths.values())).round(9)
