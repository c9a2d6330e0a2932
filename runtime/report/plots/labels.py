"""Names beside points, placed so that none hides another or a point."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from wagopt.compiler.arrays import Floats
from wagopt.runtime.report.plots import layout

# In typographic points.
_SIZE, _HEIGHT, _MARKER = 7.5, 9.0, 4.5
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_BOX = {"boxstyle": "square,pad=0.1", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


def fit(axes: Axes, points: Floats, names: Sequence[str]) -> bool:
    """Whether every name has a free place."""
    return _arrange(axes, points, names)[1]


def write(axes: Axes, points: Floats, names: Sequence[str]) -> None:
    """The panel's limits must be final. A name without a free place takes the least crowded."""
    for name, point, offset in zip(names, points, _arrange(axes, points, names)[0], strict=True):
        axes.annotate(
            name,
            point,
            offset,
            textcoords="offset points",
            ha="center",
            va="center",
            fontsize=_SIZE,
            bbox=_BOX,
            zorder=5,
        )


def _arrange(axes: Axes, points: Floats, names: Sequence[str]) -> tuple[Floats, bool]:
    """Each name's offset from its point, and whether all are free."""
    axes.apply_aspect()
    per_pixel = 72 / axes.figure.dpi
    low, high = axes.bbox.get_points() * per_pixel
    spots = axes.transData.transform(points.reshape(-1, 2)) * per_pixel
    centres, halves = spots, np.full(spots.shape, _MARKER)
    free = True
    for spot, name in zip(spots, names, strict=True):
        half = np.array([72 * layout.width_of(name, _SIZE) + 2, _HEIGHT]) / 2
        # Pushed in from the edges, where a place that then covers its own point loses.
        places = np.clip(spot + _SIDES * (half + _MARKER + 0.5), low + half, high - half)
        depths = halves + half - np.abs(places[:, np.newaxis] - centres)
        hidden = depths.clip(min=0).prod(axis=2).sum(axis=1)
        free &= bool(hidden.min() == 0)
        centres, halves = np.vstack([centres, places[hidden.argmin()]]), np.vstack([halves, half])
    return centres[len(spots) :] - spots, free
