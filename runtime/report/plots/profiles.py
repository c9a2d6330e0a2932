"""The field's rates through time, with their uncertainty."""

from collections.abc import Sequence
from datetime import date

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.stages import Probabilities
from wagopt.dsl.units import System
from wagopt.runtime.display.units import in_words, stream_unit
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.report.plots.time import draw_spread, time_axis
from wagopt.runtime.report.volumes import between
from wagopt.runtime.simulate.protocol import Production


@style.Plot
def profiles(
    system: System,
    before: Sequence[Production],
    after: Sequence[Production],
    weights: Probabilities = None,
    first_day: date | None = None,
) -> Figure:
    """Median and P90–P10 band of every stream that flows, and of cumulative oil."""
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
        draw_spread(axes, time, first if before else None, best, weights)
        time_axis(axes, days[-1], first_day)
        axes.update_datalim([(0, 0)])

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
