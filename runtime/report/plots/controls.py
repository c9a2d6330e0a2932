"""Heat maps of pressures, rates and valves."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Schedule
from wagopt.runtime.report.plots import style
from wagopt.runtime.report.tracks import Tracks, valve_tracks, well_tracks

_VALVE_COLUMNS = 3


@style.Plot
def controls(plan: Plan, schedule: Schedule) -> Figure:
    """A row per well. Colours span a control's bounds; grey is time spent on another control."""
    wells, valves = well_tracks(plan, schedule), valve_tracks(plan, schedule)
    heights = [max(0.9, style.ROW * len(tracks.wells)) for tracks in wells]
    columns = min(len(valves), _VALVE_COLUMNS) or 1
    valve_height = max([0.9, *(style.ROW * len(tracks.wells) for tracks in valves)])
    heights += [valve_height] * -(-len(valves) // columns)
    figure = style.sheet(sum(heights) + 0.7 * len(heights))
    grid = figure.add_gridspec(len(heights), columns, height_ratios=heights)
    for row, tracks in enumerate(wells):
        axes = figure.add_subplot(grid[row, :])
        mesh = _heat_map(axes, plan, schedule, tracks, _span(plan, tracks))
        _scale(figure, axes, mesh, tracks.unit.name)
    for index, tracks in enumerate(valves):
        row, column = divmod(index, columns)
        axes = figure.add_subplot(grid[len(wells) + row, column])
        named = column == 0 or tracks.wells != valves[index - 1].wells
        mesh = _heat_map(axes, plan, schedule, tracks, (0, 1), named)
        if column == columns - 1 or index == len(valves) - 1:
            _scale(figure, axes, mesh, "0 shut, 1 open")
    return figure


def _span(plan: Plan, tracks: Tracks) -> tuple[float, float]:
    values = [float(np.nanmin(tracks.values)), float(np.nanmax(tracks.values))]
    for series in plan.controls.series:
        if series.control == tracks.control and series.well in tracks.wells:
            values += [series.low / tracks.unit.size, series.high / tracks.unit.size]
    return min(values), max(values)


def _heat_map(
    axes: Axes,
    plan: Plan,
    schedule: Schedule,
    tracks: Tracks,
    span: tuple[float, float],
    named: bool = True,
) -> QuadMesh:
    colours = matplotlib.colormaps["viridis"].with_extremes(bad="#E4E4E4")
    rows = np.arange(len(tracks.wells) + 1) - 0.5
    low, high = span
    mesh = axes.pcolormesh(schedule.days, rows, tracks.values, cmap=colours, vmin=low, vmax=high)
    axes.hlines(rows[1:-1], 0, schedule.days[-1], color="white", linewidth=0.6)
    style.label_rows(axes, [plan.wells[well].name for well in tracks.wells])
    if not named:
        axes.set_yticks([])
    axes.set(title=tracks.title, xlabel="Time (days)")
    return mesh


def _scale(figure: Figure, axes: Axes, mesh: QuadMesh, label: str) -> None:
    figure.colorbar(mesh, cax=style.scale_beside(axes), label=label, ticks=MaxNLocator(4))
