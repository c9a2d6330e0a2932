"""The field's rates through time, with their uncertainty."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS
from wagopt.dsl.units import System
from wagopt.runtime.display.units import in_words, stream_unit
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.report.volumes import between
from wagopt.runtime.simulate.protocol import Production


@style.Plot
def profiles(system: System, before: Sequence[Production], after: Sequence[Production]) -> Figure:
    """Median and P10–P90 band of every stream that flows, and of cumulative oil."""
    days = min((production.days for production in after), key=len)
    start, final = (
        np.array([between(days, each.days, each.volumes) for each in productions])
        for productions in (before or after, after)
    )
    flowing = [
        n for n in range(len(STREAMS)) if n == 0 or final[..., n].any() or start[..., n].any()
    ]
    rows = layout.wrapped(len(flowing) + 1, 2 if len(flowing) == 3 else 3, height=1.8)
    figure, panels = layout.sheet(rows, gap=layout.AXIS, legend_lines=1)

    def show(axes: Axes, time: Floats, first: Floats, best: Floats) -> None:
        low, median, high = np.percentile(best, [10, 50, 90], axis=0)
        ensemble = ", median" if len(best) > 1 else ""
        if before:
            look: style.Look = {"color": style.GREY, "linewidth": 1, "label": f"Start{ensemble}"}
            axes.plot(time, np.median(first, axis=0), "--", **look)
        axes.plot(time, median, color=style.BLUE, linewidth=1.3, label=f"Optimized{ensemble}")
        if ensemble:
            band: style.Look = {"color": style.SKY, "alpha": 0.45, "label": "Optimized, P10–P90"}
            axes.fill_between(time, low, high, linewidth=0, **band)
        axes.set(xlabel="Time (days)", xlim=(0, days[-1]))
        axes.update_datalim([(0, 0)])
        axes.locator_params(nbins=5)
        axes.grid()

    oil = [np.pad(v[..., 0].cumsum(axis=1), ((0, 0), (1, 0))) for v in (start, final)]
    unit = stream_unit(STREAMS[0], system).scaled_to(oil[1])
    show(panels[0], days, *(volumes / unit.size for volumes in oil))
    panels[0].set(title="Cumulative oil", ylabel=unit.name)
    for axes, stream in zip(panels[1:], flowing, strict=True):
        rates = [(v[..., stream] / np.diff(days)).repeat(2, axis=1) for v in (start, final)]
        unit = stream_unit(STREAMS[stream], system, rate=True).scaled_to(rates[1])
        show(axes, days.repeat(2)[1:-1], *(rate / unit.size for rate in rates))
        axes.set(title=in_words(STREAMS[stream]), ylabel=unit.name)
    layout.legend_below(figure, panels[0])
    return figure
