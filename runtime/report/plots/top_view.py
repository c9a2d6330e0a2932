"""One panel of a map: the grid from above, a property of its cells, and the wells."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PolyCollection
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan import Plan
from wagopt.compiler.reservoir.geometry.corner_points import outlines_of
from wagopt.dsl.units import Dimension
from wagopt.runtime.display.units import layers_text, unit_of
from wagopt.runtime.report.plots import layout, style

WELL_LOOKS: dict[bool, style.Look] = {  # by whether the well injects
    False: {"marker": "o", "mfc": "black", "mec": "white", "ms": 7},
    True: {"marker": "v", "mfc": "white", "mec": "black", "ms": 7.5},
}


@dataclass(frozen=True, eq=False)
class CellProperty:
    """A property of the cells, and how to average and colour it."""

    title: str
    unit: str
    values: Floats
    weights: Floats
    colours: str
    norm: Normalize

    def mean_over(self, layers: Ints) -> Floats:
        weights = np.where(np.isnan(self.values), 0, self.weights)[layers]
        total = weights.sum(axis=0)
        weighted = (np.nan_to_num(self.values[layers]) * weights).sum(axis=0)
        return np.asarray(weighted / np.where(total > 0, total, np.nan))


@dataclass(frozen=True, eq=False)
class TopView:
    """Cell edges along x and y: distances where the grid is known, else cell numbers.

    A corner-point grid has `outlines`, and then only the outermost edges.
    """

    plan: Plan
    x: Floats
    y: Floats
    labels: tuple[str, str]
    outlines: Floats | None = None  # (nz, ny, nx, 4, 2): round each cell, halfway down

    @classmethod
    def of(cls, plan: Plan, oil_saturation: Floats | None) -> Self:
        if reservoir := plan.realizations[0].reservoir:
            unit = unit_of(Dimension.LENGTH, plan.units)
            labels = f"x ({unit.name})", f"y ({unit.name})"
            if points := reservoir.grid.corners:
                outlines = outlines_of(points) / unit.size
                outlines -= outlines[reservoir.grid.active].min(axis=(0, 1))
                width, height = outlines[reservoir.grid.active].max(axis=(0, 1))
                return cls(plan, np.array([0, width]), np.array([0, height]), labels, outlines)
            sizes = reservoir.grid.dx.mean(axis=(0, 1)), reservoir.grid.dy.mean(axis=(0, 2))
            x, y = (np.append(0, size.cumsum()) / unit.size for size in sizes)
            return cls(plan, x, y, labels)
        if oil_saturation is None:
            nx, ny, _ = np.vstack([well.cells for well in plan.wells]).max(axis=0) + 1
        else:
            _, ny, nx = oil_saturation.shape
        return cls(plan, np.arange(nx + 1) + 0.5, np.arange(ny + 1) + 0.5, ("i (cell)", "j (cell)"))

    @property
    def aspect(self) -> float:
        return float(np.ptp(self.y) / np.ptp(self.x))

    def frame(self, axes: Axes) -> None:
        axes.set(xlim=self.x[[0, -1]], ylim=self.y[[0, -1]])
        axes.set(xlabel=self.labels[0], ylabel=self.labels[1])
        # A long thin model is stretched to stay visible.
        axes.set_aspect("equal" if 0.14 < self.aspect < 3 else "auto")
        axes.locator_params(nbins=5)
        axes.spines[:].set_visible(True)

    def colour(self, figure: Figure, axes: Axes, field: CellProperty, layers: Ints) -> None:
        values = field.mean_over(layers)
        mesh: Collection
        if self.outlines is None:
            mesh = axes.pcolormesh(self.x, self.y, values, cmap=field.colours, norm=field.norm)
        else:
            # Pillars lean, so a column is drawn where its cells in these layers lie on average.
            shown, weights = ~np.isnan(values), field.weights[layers][..., None, None]
            columns = (self.outlines[layers] * weights).sum(axis=0)[shown] / weights.sum(axis=0)[
                shown
            ]
            mesh = PolyCollection(
                list(columns),
                array=values[shown],
                cmap=field.colours,
                norm=field.norm,
                edgecolors="face",
                linewidths=0.5,
            )
            axes.add_collection(mesh, autolim=False)
        scale = figure.colorbar(mesh, cax=layout.scale_beside(axes), label=field.unit)
        if isinstance(field.norm, LogNorm):
            low, high = mesh.get_clim()
            style.plain_log_ticks(scale.ax.yaxis, high / low)
        else:
            scale.ax.locator_params("y", nbins=5)
        axes.set_title(f"{field.title}, {'mean of ' * (layers.size > 1)}{layers_text(layers)}")

    def mark_wells(self, axes: Axes, layers: Ints) -> None:
        for well, path in self._paths(layers):
            look = WELL_LOOKS[self.plan.wells[well].injector]
            axes.plot(*path.T, color="black", markevery=[0], clip_on=False, zorder=4, **look)

    def heads(self, layers: Ints, names: Sequence[str]) -> tuple[Floats, list[str]]:
        """Where the wells enter these layers, and which of all the wells' `names` are theirs."""
        paths = dict(self._paths(layers))
        return np.array([path[0] for path in paths.values()]), [names[well] for well in paths]

    def _paths(self, layers: Ints) -> Iterator[tuple[int, Floats]]:
        """Of each well that is open in these layers, the centres of its cells there."""
        x, y = self.x, self.y
        for index, well in enumerate(self.plan.wells):
            i, j, k = well.cells[np.isin(well.cells[:, 2], layers)].T
            if i.size and self.outlines is not None:
                yield index, self.outlines[k, j, i].mean(axis=1)
            elif i.size:
                yield index, np.column_stack([x[i] + x[i + 1], y[j] + y[j + 1]]) / 2
