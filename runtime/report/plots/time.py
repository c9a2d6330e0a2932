"""Curves through time: their axis, and their spread over the realizations."""

from datetime import date, datetime, timedelta
from typing import Any

import matplotlib.dates
import numpy as np
from matplotlib.axes import Axes

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.stages import Probabilities
from wagopt.runtime.profiles.forecast import percentiles
from wagopt.runtime.report.plots import style


def time_axis(axes: Axes, lifetime: float, start: date | None) -> None:
    """The data stay in days. With a `start`, the ticks fall on dates."""
    axes.set(xlabel="Date" if start else "Time (days)", xlim=(0, lifetime))
    if start:
        dates: Any = matplotlib.dates
        first = datetime.combine(start, datetime.min.time())
        locator = dates.AutoDateLocator(minticks=2, maxticks=6)
        ticks = np.array(locator.tick_values(first, first + timedelta(days=lifetime)))
        days = ticks - dates.date2num(first)
        shown = (days >= 0) & (days <= lifetime)
        form = "%Y" if lifetime >= 731 else "%Y-%m" if lifetime >= 62 else "%m-%d"
        axes.set_xticks(days[shown], [f"{day:{form}}" for day in dates.num2date(ticks[shown])])


def draw_spread(
    axes: Axes, days: Floats, before: Floats | None, after: Floats, weights: Probabilities
) -> None:
    """Each table has a row per realization. Without `before`, nothing was optimized."""
    low, median, high = percentiles(after, weights)
    name, ensemble = "As written" if before is None else "Optimized", len(after) > 1
    middle = ", P50" if ensemble else ""
    if before is not None:
        look: style.Look = {"color": style.GREY, "linewidth": 1, "label": f"Start{middle}"}
        axes.plot(days, percentiles(before, weights)[1], "--", **look)
    axes.plot(days, median, color=style.BLUE, linewidth=1.3, label=name + middle)
    if ensemble:
        band: style.Look = {"color": style.SKY, "alpha": 0.45, "label": f"{name}, P90–P10"}
        axes.fill_between(days, low, high, linewidth=0, **band)
    axes.locator_params(nbins=5)
    axes.grid()
