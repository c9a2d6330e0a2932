"""Permeability and remaining oil seen from above, with the wells."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.report.plots import labels, layout, style
from wagopt.runtime.report.plots.top_view import WELL_LOOKS, CellProperty, TopView

_MOST_SLABS = 3


@style.Plot
def maps(plan: Plan, oil_saturation: Floats | None = None) -> Figure:
    """The first realization in up to three slabs of layers; only the wells if nothing is known.

    Wells whose names would print over each other get numbers, and a key.
    """
    fields = _fields(plan.realizations[0], oil_saturation)
    view, layers = TopView.of(plan, oil_saturation), _layers(plan.wells, fields)
    slabs = np.array_split(layers, min(layers.size, _MOST_SLABS) if fields else 1)
    count = len(slabs) * (len(fields) or 1)
    columns = 1 if view.aspect < 0.5 else 2
    width = 8.2 if columns == 1 else 5.0 if count == 1 else 3.3
    rows = layout.wrapped(count, columns, np.clip(view.aspect * width, 1.2, 5.0))
    gap = layout.SCALE + layout.AXIS - 0.1
    slab_of = [slabs[index * len(slabs) // count] for index in range(count)]

    def framed(legend_lines: int) -> tuple[Figure, list[Axes]]:
        figure, panels = layout.sheet(rows, gap=gap, right=layout.SCALE, legend_lines=legend_lines)
        for axes in panels:
            view.frame(axes)
        return figure, panels

    figure, panels = framed(1)
    names = [layout.shorten(well.name) for well in plan.wells]
    key = [(False, "Producer"), (True, "Injector")]
    key_columns = 2
    if not all(labels.fit(panels[0], *view.heads(slab, names)) for slab in slabs):
        key += [(well.injector, f"{n + 1}: {names[n]}") for n, well in enumerate(plan.wells)]
        key_columns = int(layout.WIDTH / (0.5 + layout.room_for(text for _, text in key)))
        figure, panels = framed(math.ceil(len(key) / key_columns))
        names = [str(number) for number in range(1, len(names) + 1)]
    for index, (axes, slab) in enumerate(zip(panels, slab_of, strict=True)):
        if fields:
            view.colour(figure, axes, fields[index % len(fields)], slab)
        view.mark_wells(axes, slab)
        labels.write(axes, *view.heads(slab, names))
    handles = [Line2D([], [], ls="", label=text, **WELL_LOOKS[kind]) for kind, text in key]
    figure.legend(
        handles=handles, loc="lower center", ncols=key_columns, borderaxespad=0.1, handletextpad=0.1
    )
    return figure


def draw_small_map(figure: Figure, axes: Axes, plan: Plan) -> None:
    """The permeability of all layers together. The wells are named if there is room."""
    view, fields = TopView.of(plan, None), _fields(plan.realizations[0], None)
    layers = _layers(plan.wells, fields)
    view.frame(axes)
    for field in fields:
        view.colour(figure, axes, field, layers)
    axes.set_title("Permeability and wells" if fields else "Wells")
    view.mark_wells(axes, layers)
    heads = view.heads(layers, [layout.shorten(well.name) for well in plan.wells])
    if labels.fit(axes, *heads):
        labels.write(axes, *heads)


def _layers(wells: Sequence[Well], fields: Sequence[CellProperty]) -> Ints:
    deepest = max(int(well.cells[:, 2].max(initial=0)) for well in wells)
    return np.arange(len(fields[0].values) if fields else deepest + 1)


def _fields(first: Realization, oil_saturation: Floats | None) -> list[CellProperty]:
    reservoir = first.reservoir
    fields = []
    if reservoir:
        along_x, active = reservoir.permeability[0], reservoir.grid.active
        flowing = along_x[active & (along_x > 0)]
        low, high = (flowing.min(), flowing.max()) if flowing.size else (1, 1)
        margin = max(1, (3 * low / high) ** 0.5)  # a uniform field still needs a scale with ticks
        norm = LogNorm(low / margin, high * margin)
        weights = reservoir.grid.dz * active
        fields.append(
            CellProperty("Permeability", "mD, along x", along_x, weights, "viridis", norm)
        )
    if oil_saturation is not None:
        weights = reservoir.pore_volume if reservoir else np.ones_like(oil_saturation)
        scale = Normalize(np.nanmin(oil_saturation), np.nanmax(oil_saturation))
        fields.append(
            CellProperty("Remaining oil", "Oil saturation", oil_saturation, weights, "YlGn", scale)
        )
    return fields
