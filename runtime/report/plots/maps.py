"""Permeability and remaining oil seen from above, with the wells."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan import Plan
from wagopt.dsl.units import Dimension
from wagopt.runtime.report.display import unit_of
from wagopt.runtime.report.plots import layout, style

_MOST_SLABS = 3
_WELL_LOOKS: dict[bool, style.Look] = {
    False: {"marker": "o", "mfc": "black", "mec": "white", "ms": 7, "label": "Producer"},
    True: {"marker": "v", "mfc": "white", "mec": "black", "ms": 7.5, "label": "Injector"},
}
_NAME_BOX = {"boxstyle": "square,pad=0.1", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


@dataclass(frozen=True, eq=False)
class _Field:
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


@style.Plot
def maps(plan: Plan, oil_saturation: Floats | None = None) -> Figure:
    """The first realization in up to three slabs of layers; only the wells if nothing is known."""
    fields = _fields(plan, oil_saturation)
    x, y, labels = _edges(plan, oil_saturation)
    layers = len(fields[0].values) if fields else 1 + max(w.cells[:, 2].max() for w in plan.wells)
    slabs = np.array_split(np.arange(layers), min(layers, _MOST_SLABS) if fields else 1)
    count = len(slabs) * (len(fields) or 1)
    aspect = (y[-1] - y[0]) / (x[-1] - x[0])
    columns = 1 if aspect < 0.5 else 2
    width = 8.2 if columns == 1 else 5.0 if count == 1 else 3.3
    rows = layout.wrapped(count, columns, np.clip(aspect * width, 1.2, 5.0))
    gap = layout.SCALE + layout.AXIS - 0.1
    figure, panels = layout.sheet(rows, gap=gap, right=layout.SCALE, legend_lines=1)
    to_scale = 0.14 < aspect < 3  # a long thin model is stretched to stay visible
    for index, axes in enumerate(panels):
        slab = slabs[index * len(slabs) // count]
        axes.set(xlim=x[[0, -1]], ylim=y[[0, -1]], xlabel=labels[0], ylabel=labels[1])
        axes.set_aspect("equal" if to_scale else "auto")
        axes.locator_params(nbins=5)
        axes.spines[:].set_visible(True)
        _mark_wells(axes, plan, slab, x, y)
        if fields:
            field = fields[index % len(fields)]
            mesh = axes.pcolormesh(x, y, field.mean_over(slab), cmap=field.colours, norm=field.norm)
            scale = figure.colorbar(mesh, cax=layout.scale_beside(axes), label=field.unit)
            if not isinstance(field.norm, LogNorm):
                scale.ax.locator_params("y", nbins=5)
            else:
                low, high = mesh.get_clim()
                style.plain_log_ticks(scale.ax.yaxis, high / low)
            first, last = slab[0] + 1, slab[-1] + 1
            where = f"layer {first}" if first == last else f"mean of layers {first}–{last}"
            axes.set_title(f"{field.title}, {where}", pad=9)
    handles = [Line2D([], [], linestyle="", **look) for look in _WELL_LOOKS.values()]
    figure.legend(handles=handles, loc="lower center", ncols=2, borderaxespad=0.1)
    return figure


def _fields(plan: Plan, oil_saturation: Floats | None) -> list[_Field]:
    reservoir = plan.realizations[0].reservoir
    fields = []
    if reservoir:
        along_x, active = reservoir.permeability[0], reservoir.grid.active
        flowing = along_x[active & (along_x > 0)]
        low, high = (flowing.min(), flowing.max()) if flowing.size else (1, 1)
        margin = max(1, (3 * low / high) ** 0.5)  # a uniform field still needs a scale with ticks
        norm = LogNorm(low / margin, high * margin)
        weights = reservoir.grid.dz * active
        fields.append(_Field("Permeability", "mD, along x", along_x, weights, "viridis", norm))
    if oil_saturation is not None:
        weights = reservoir.pore_volume if reservoir else np.ones_like(oil_saturation)
        scale = Normalize(np.nanmin(oil_saturation), np.nanmax(oil_saturation))
        fields.append(
            _Field("Remaining oil", "Oil saturation", oil_saturation, weights, "YlGn", scale)
        )
    return fields


def _edges(plan: Plan, oil_saturation: Floats | None) -> tuple[Floats, Floats, tuple[str, str]]:
    """Cell edges along x and y: distances where the grid is known, else cell numbers."""
    if reservoir := plan.realizations[0].reservoir:
        unit = unit_of(Dimension.LENGTH, plan.units)
        sizes = reservoir.grid.dx.mean(axis=(0, 1)), reservoir.grid.dy.mean(axis=(0, 2))
        x, y = (np.append(0, size.cumsum()) / unit.size for size in sizes)
        return x, y, (f"x ({unit.name})", f"y ({unit.name})")
    if oil_saturation is None:
        nx, ny, _ = np.vstack([well.cells for well in plan.wells]).max(axis=0) + 1
    else:
        _, ny, nx = oil_saturation.shape
    return np.arange(nx + 1) + 0.5, np.arange(ny + 1) + 0.5, ("i (cell)", "j (cell)")


def _mark_wells(axes: Axes, plan: Plan, layers: Ints, x: Floats, y: Floats) -> None:
    """The wells that are open in these layers, each named above, or inwards from an edge."""
    for well in plan.wells:
        i, j, _ = well.cells[np.isin(well.cells[:, 2], layers)].T
        if not i.size:
            continue
        east, north = (x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2
        look = _WELL_LOOKS[well.injector]
        axes.plot(east, north, color="black", markevery=[0], clip_on=False, zorder=4, **look)
        across, top = east[0] / x[-1], north[0] > 0.92 * y[-1]
        axes.annotate(
            layout.shorten(well.name),
            (east[0], north[0]),
            xytext=(0, -6 if top else 6),
            textcoords="offset points",
            ha="left" if across < 0.04 else "right" if across > 0.96 else "center",
            va="top" if top else "bottom",
            fontsize=7.5,
            bbox=_NAME_BOX,
        )
