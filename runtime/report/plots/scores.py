"""A sweep's scores against its parameters, and the front of one measure against another."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wagopt.compiler.arrays import Flags, Floats
from wagopt.runtime.report.plots import layout, style

_MOST_LABELS = 12


@dataclass(frozen=True, eq=False)
class Column:
    """One value per trial, and what an axis says of them."""

    label: str
    values: Floats
    names: Sequence[str] = ()  # if given, the values are indices of these
    log: bool = False


@style.Plot
def scores(
    parameters: Sequence[Column], score: Column, spread: Floats, ranked: Flags, best: int | None
) -> Figure:
    """A panel per parameter. Trials that are not `ranked` were pruned or are not feasible."""
    slanted = [name for each in parameters if _crowded(each.names) for name in each.names]
    below = 0.65 * layout.room_for(slanted) - 0.1 if slanted else 0
    rows = layout.wrapped(len(parameters), 2 if len(parameters) == 4 else 3, 2.6, below)
    figure, panels = layout.sheet(rows, legend_lines=1)
    y = score.values
    for axes, parameter in zip(panels, parameters, strict=True):
        x = parameter.values
        if parameter.names:
            x = x + _offsets(x)
            _name_ticks(axes, parameter.names)
        elif parameter.log:
            style.log_axis(axes, "x", x.min() / 1.5, x.max() * 1.5)
        if ranked.any():
            bars = spread[ranked] if spread.any() else None
            label = "Trial" if bars is None else "Mean ± standard deviation of the repeats"
            look: style.Look = {
                "color": style.BLUE,
                "markersize": 4.5,
                "capsize": 2,
                "label": label,
            }
            axes.errorbar(x[ranked], y[ranked], bars, fmt="o", **look)
        if not ranked.all():
            axes.plot(x[~ranked], y[~ranked], "x", color=style.GREY, label="Pruned or not feasible")
        if best is not None:
            look = {"color": style.VERMILION, "markersize": 12, "zorder": 3, "label": "Best"}
            axes.plot(x[best], y[best], "*", **look)
        axes.set(xlabel=layout.shorten(parameter.label), ylabel=score.label)
        axes.grid(axis="y")
    layout.legend_below(figure, panels[0])
    return figure


@style.Plot
def front(risk: Column, kept: Column, efficient: Flags, labels: Sequence[str]) -> Figure:
    """Every trial, with a line through those that no other beats on both measures."""
    figure, (axes,) = layout.sheet([layout.PanelRow(3.6)], legend_lines=1)
    x, y = risk.values, kept.values
    along = np.flatnonzero(efficient)[np.argsort(x[efficient])]
    axes.plot(x[along], y[along], "o-", color=style.BLUE, label="Front")
    if not efficient.all():
        beaten = x[~efficient], y[~efficient]
        axes.plot(*beaten, "s", color=style.GREY, markersize=4, label="Beaten on both measures")
    axes.margins(0.05, 0.2)
    spots: dict[tuple[float, float], list[str]] = {}  # trials that would print over each other
    cell = np.ptp(x) / 5 or 1, np.ptp(y) / 15 or 1
    for n in range(x.size) if x.size <= _MOST_LABELS else along[:: 1 + along.size // _MOST_LABELS]:
        near = (s for s in spots if abs(s[0] - x[n]) < cell[0] and abs(s[1] - y[n]) < cell[1])
        spots.setdefault(next(near, (x[n], y[n])), []).append(layout.shorten(labels[n]))
    rising = y[along[-1]] > y[along[0]]
    for spot, names in spots.items():  # towards the middle, and off the line
        right = spot[0] > (x.min() + x.max()) / 2
        above = right == rising
        axes.annotate(
            "\n".join(names),
            spot,
            (-4 if right else 4, 5 if above else -5),
            textcoords="offset points",
            ha="right" if right else "left",
            va="bottom" if above else "top",
            fontsize=8,
        )
    axes.set(xlabel=risk.label, ylabel=kept.label)
    axes.grid()
    layout.legend_below(figure, axes)
    return figure


def _offsets(indices: Floats) -> Floats:
    """Spreads the trials that share a listed value sideways, so that none hides another."""
    offsets = np.zeros(indices.size)
    for index in np.unique(indices):
        same = indices == index
        offsets[same] = np.linspace(-0.3, 0.3, same.sum() + 2)[1:-1]
    return offsets


def _crowded(names: Sequence[str]) -> bool:
    return len(names) * max(map(len, names), default=0) > 30


def _name_ticks(axes: Axes, names: Sequence[str]) -> None:
    labels = [layout.shorten(name) for name in names]
    crowded = _crowded(labels)
    axes.set_xticks(
        range(len(labels)), labels, rotation=35 * crowded, ha="right" if crowded else "center"
    )
    axes.set_xlim(-0.5, len(labels) - 0.5)
