"""What each well and layer produced and took."""

from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.stages import Probabilities
from wagopt.runtime.display.units import in_words, stream_unit
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.report.volumes import by_layer, by_well
from wagopt.runtime.simulate.protocol import Detail


@style.Plot
def allocation(plan: Plan, details: Sequence[Detail], weights: Probabilities = None) -> Figure:
    """A bar per well and stream, split by layer where the simulator tells layers apart."""
    totals = by_layer(plan.wells, details, weights)
    if totals is None:
        totals = by_well(details, weights)[:, np.newaxis]
    layers = totals.shape[1]
    rows = []
    for injector in (False, True):
        wells = [n for n, well in enumerate(plan.wells) if well.injector == injector]
        own = [n for n, name in enumerate(STREAMS) if name.endswith("injected") == injector]
        if wells:
            rows.append((wells, [n for n in own if totals[wells, :, n].any()] or own[:1]))
    columns = max(len(streams) for _, streams in rows)
    figure, panels = layout.sheet(
        [layout.PanelRow(max(0.5, 1.1 * layout.LINE * len(w)), len(s), columns) for w, s in rows],
        left=layout.room_for(well.name for well in plan.wells),
        gap=0.35,
        right=0.7,
    )
    colours = matplotlib.colormaps["cividis"].resampled(layers)
    for row, (wells, streams) in enumerate(rows):
        for column, stream in enumerate(streams):
            axes = panels.pop(0)
            volumes = totals[wells, :, stream]
            unit = stream_unit(STREAMS[stream], plan.units).scaled_to(volumes.sum(axis=1))
            bars = _stacked_bars(axes, volumes / unit.size, colours)
            layout.name_rows(axes, [plan.wells[well].name for well in wells], shown=column == 0)
            axes.locator_params("x", nbins=5)
            axes.set(title=in_words(STREAMS[stream]), xlabel=unit.name)
            axes.grid(axis="x")
            if layers > 1 and row == 0 and column == len(streams) - 1:
                ticks = MaxNLocator(4, integer=True)
                scale = figure.colorbar(bars, layout.scale_beside(axes), label="Layer", ticks=ticks)
                scale.ax.invert_yaxis()
    return figure


def _stacked_bars(axes: Axes, volumes: Floats, colours: Colormap) -> PolyCollection:
    """One collection for all (wells, layers), which draws far faster than as many bars."""
    ends = volumes.cumsum(axis=1)
    boxes = []
    for (row, layer), right in np.ndenumerate(ends):
        left, top, bottom = right - volumes[row, layer], row - 0.4, row + 0.4
        boxes.append([(left, top), (right, top), (right, bottom), (left, bottom)])
    wells, layers = volumes.shape
    bars = PolyCollection(boxes, array=np.tile(np.arange(layers) + 1, wells), cmap=colours)
    bars.set_clim(0.5, layers + 0.5)
    axes.add_collection(bars)
    axes.set_xlim(min(0, ends.min()), 1.03 * ends.max() if ends.max() > 0 else 1)
    return bars
