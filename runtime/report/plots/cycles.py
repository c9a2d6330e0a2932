"""When each injector takes gas and water, and how much of one for the other."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Schedule
from wagopt.compiler.plan.stages import Probabilities
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.report.plots.time import time_axis
from wagopt.runtime.report.tracks import alternating_wells, half_cycle_edges
from wagopt.runtime.report.volumes import cycle_volumes, details, wag_ratio_basis
from wagopt.runtime.simulate.protocol import Production


@style.Plot
def cycles(
    plan: Plan, schedule: Schedule, productions: Sequence[Production], weights: Probabilities = None
) -> Figure:
    """The WAG timeline and, where volumes per well are known, the ratio in each cycle."""
    wells = alternating_wells(schedule)
    rows = [layout.PanelRow(max(0.5, 1.3 * layout.LINE * len(wells)))]
    rows += [layout.PanelRow(1.8)] if details(productions) else []
    left = max(layout.AXIS, layout.room_for(plan.wells[well].name for well in wells))
    figure, (timeline, *ratios) = layout.sheet(rows, left, right=1.6)
    _timeline(timeline, plan, schedule, wells)
    if ratios:
        _ratios(ratios[0], plan, cycle_volumes(plan, schedule, productions, weights))
    return figure


def _timeline(axes: Axes, plan: Plan, schedule: Schedule, wells: list[int]) -> None:
    water = "Surfactant water" if plan.foam else "Water"
    for row, well in enumerate(wells):
        edges = half_cycle_edges(schedule, well)
        spans = list(zip(edges[:-1], np.diff(edges), strict=True))
        gas_from = 0 if schedule.injects_gas[0, well] else 1
        for first, name, colour in (
            (gas_from, "Gas", style.ORANGE),
            (1 - gas_from, water, style.BLUE),
        ):
            label = name if row == 0 else None
            axes.broken_barh(spans[first::2], (row - 0.4, 0.8), color=colour, lw=0, label=label)
    layout.name_rows(axes, [plan.wells[well].name for well in wells])
    axes.set_title("Half-cycles")
    time_axis(axes, schedule.days[-1], plan.start)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _ratios(axes: Axes, plan: Plan, volumes: Floats) -> None:
    factor, basis = wag_ratio_basis(plan)
    volumes = np.concatenate([volumes, volumes.sum(axis=0, keepdims=True)])
    # A cycle without water or without gas has no place on a logarithmic axis.
    volumes[volumes <= 0] = np.nan
    ratios = factor * volumes[..., 0] / volumes[..., 1]
    each, field = ratios[:-1], ratios[-1]
    cycle = np.arange(1, field.size + 1)
    if len(each) > 1:
        dots = np.broadcast_to(cycle, each.shape).ravel(), each.ravel()
        axes.plot(*dots, "o", color=style.GREY, alpha=0.6, markersize=3.5, label="Each injector")
    axes.plot(cycle, field, "s-", color=style.BLUE, markersize=5, label="All injectors")
    if np.isfinite(ratios).any():
        style.log_axis(axes, "y", np.nanmin(ratios) / 1.5, np.nanmax(ratios) * 1.5)
    axes.set(title=f"WAG ratio, in {basis}", xlabel="Cycle", ylabel="Water / gas injected")
    axes.set_xlim(0.5, field.size + 0.5)
    axes.xaxis.set_major_locator(MaxNLocator(16, integer=True, min_n_ticks=1))
    axes.grid(axis="y")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
