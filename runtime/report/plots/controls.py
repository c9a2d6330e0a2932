"""Heat maps of pressures, rates and valves."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.compiler.plan.schedule import Schedule
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.report.plots.time import time_axis
from wagopt.runtime.report.tracks import Tracks, valve_tracks, well_tracks

_OPENING = "Share open"


@style.Plot
def controls(plan: Plan, schedule: Schedule) -> Figure:
    """A row per well. Colours span a control's bounds; grey is time spent on another control."""
    wells, valves = well_tracks(plan, schedule), valve_tracks(plan, schedule)
    rows = [layout.PanelRow(_height([tracks])) for tracks in wells]
    columns = 2 if len(valves) == 4 else 3
    rows += layout.wrapped(len(valves), columns, _height(valves))
    names = layout.room_for(well.name for well in plan.wells)
    alike = all(tracks.wells == valves[0].wells for tracks in valves)
    figure, panels = layout.sheet(rows, names, 0.25 if alike else names, layout.SCALE)
    for axes, tracks in zip(panels, wells, strict=False):
        draw_tracks(figure, axes, plan, schedule, tracks)
    for index, (axes, tracks) in enumerate(zip(panels[len(wells) :], valves, strict=True)):
        column = index % columns
        mesh = _heat_map(axes, plan, schedule, tracks, (0, 1), named=column == 0 or not alike)
        if column == columns - 1 or index == len(valves) - 1:
            _scale(figure, axes, mesh, _OPENING)
    return figure


def draw_tracks(figure: Figure, axes: Axes, plan: Plan, schedule: Schedule, tracks: Tracks) -> None:
    """One heat map with a colour scale of its own."""
    tracks = tracks.in_unit(
        tracks.unit.scaled_to(_span(plan.controls, tracks)[1] * tracks.unit.size)
    )
    mesh = _heat_map(axes, plan, schedule, tracks, _span(plan.controls, tracks))
    _scale(figure, axes, mesh, tracks.unit.name.replace(" ", "\n") or _OPENING)


def _height(row: list[Tracks]) -> float:
    return max([0.8, *(layout.LINE * len(tracks.wells) for tracks in row)])


def _span(space: ControlSpace, tracks: Tracks) -> tuple[float, float]:
    values = [float(np.nanmin(tracks.values)), float(np.nanmax(tracks.values))]
    for series in space.series:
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
    layout.name_rows(axes, [plan.wells[well].name for well in tracks.wells], named)
    axes.set_title(tracks.title)
    time_axis(axes, schedule.days[-1], plan.start)
    return mesh


def _scale(figure: Figure, axes: Axes, mesh: QuadMesh, label: str) -> None:
    figure.colorbar(
        mesh,
        cax=layout.scale_beside(axes),
        label=label,
        ticks=MaxNLocator(3, steps=[1, 2, 5, 10], min_n_ticks=3),
    )
