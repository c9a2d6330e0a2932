"""The distribution of NPV over the realizations."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from wagopt.runtime.display.units import npv_unit
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.result import Values


@style.Plot
def distributions(ensembles: Mapping[str, Values], start: Values | None = None) -> Figure:
    columns = 4 if start else 2  # stages have short names, and runs long ones
    lines = math.ceil((len(ensembles) + bool(start)) / columns)
    figure, (axes,) = layout.sheet([layout.PanelRow(2.6)], legend_lines=lines)
    draw_distributions(axes, ensembles, start)
    layout.legend_below(figure, axes, columns)
    return figure


def draw_distributions(axes: Axes, ensembles: Mapping[str, Values], start: Values | None) -> None:
    """Cumulative distributions, with that of the starting controls in grey."""
    curves = [(name, v, style.series_style(n)) for n, (name, v) in enumerate(ensembles.items())]
    if start:
        curves.insert(0, ("Start", start, {"color": style.GREY, "marker": "x"}))
    unit = npv_unit([npv for _, values, _ in curves for npv in values.npv])
    for label, values, look in curves:
        order = np.argsort(values.npv)
        npv = np.take(values.npv, order) / unit.size
        weights = np.take(values.weights or np.full(npv.size, 1 / npv.size), order)
        axes.step(
            np.append(npv[0], npv),
            np.append(0, weights.cumsum()),
            where="post",
            label=layout.shorten(label, layout.HALF_LINE),
            markevery=slice(1, None, 1 + npv.size // 40),
            markersize=4,
            **look,
        )
    axes.set(xlabel=f"NPV ({unit.name})", ylabel="Realizations at or below", ylim=(0, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.grid()
