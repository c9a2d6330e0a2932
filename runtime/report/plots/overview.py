"""A run in one picture, for a slide."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from wagopt.compiler.plan import Plan
from wagopt.runtime.display.units import npv_unit
from wagopt.runtime.errors import UsageError
from wagopt.runtime.report.answer import gain_text
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.report.plots.controls import draw_tracks
from wagopt.runtime.report.plots.convergence import draw_range
from wagopt.runtime.report.plots.distribution import draw_distributions
from wagopt.runtime.report.plots.maps import draw_small_map
from wagopt.runtime.report.tracks import valve_tracks, well_tracks
from wagopt.runtime.result import Result


@style.Plot
def overview(plan: Plan, result: Result) -> Figure:
    """Convergence, the NPV before and after, the field, and the first control that is varied."""
    if not (result.initial and result.final):
        raise UsageError(f"run {result.run_id} has simulated nothing yet")
    if not result.logits:
        raise UsageError(
            f"run {result.run_id} varied nothing, and the picture is of an optimization; "
            "write its report to a `.html` file"
        )
    schedule = plan.controls.schedule(np.array(result.logits))
    every = well_tracks(plan, schedule) + valve_tracks(plan, schedule)
    varied = {(series.well, series.control) for series in plan.controls.series}
    tracks = next((t for t in every if any((w, t.control) in varied for w in t.wells)), every[0])
    rows = [layout.PanelRow(2.2, 3, 3), layout.PanelRow(max(0.8, layout.LINE * len(tracks.wells)))]
    left = max(layout.AXIS, layout.room_for(plan.wells[well].name for well in tracks.wells))
    figure, (climb, spread, field, control) = layout.sheet(rows, left, layout.AXIS, layout.SCALE)
    _climb(climb, result)
    climb.set_title(f"Mean NPV {gain_text(result.initial, result.final)}", weight="bold")
    draw_distributions(spread, {"Optimized": result.final}, result.initial)
    spread.set_title("NPV of each realization")
    spread.set(ylim=(0, 1.17), yticks=np.linspace(0, 1, 6))  # room for the legend
    spread.legend(loc="upper center", ncols=2, fontsize=8, borderaxespad=0)
    draw_small_map(figure, field, plan)
    draw_tracks(figure, control, plan, schedule, tracks)
    return figure


def _climb(axes: Axes, result: Result) -> None:
    spent = [iteration.simulations for iteration in result.history]
    npv = np.array([iteration.values.npv for iteration in result.history])
    unit = npv_unit(npv)
    mean = np.array([iteration.values.mean for iteration in result.history])
    axes.plot(spent, mean / unit.size, color=style.BLUE, label="mean")
    if npv.shape[1] > 1:
        draw_range(axes, spent, npv / unit.size)
        axes.legend(loc="best", fontsize=8, handlelength=1.2)
    axes.set(xlabel="Simulations", ylabel=f"NPV ({unit.name})")
    axes.locator_params(nbins=5)
    axes.grid()
