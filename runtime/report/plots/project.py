"""Recovery, pressure, CO2 and cash through time, and the limits that bind."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.dsl.units import Dimension
from wagopt.runtime.display.units import Unit, quantity_unit, unit_of
from wagopt.runtime.profiles.cash import cash_between
from wagopt.runtime.profiles.figures import miscibility_pressure
from wagopt.runtime.profiles.forecast import Forecast, running_total
from wagopt.runtime.profiles.limits import Binding
from wagopt.runtime.report.plots import layout, style
from wagopt.runtime.report.plots.time import draw_spread, time_axis
from wagopt.runtime.report.volumes import details
from wagopt.runtime.simulate.cash_flow import stored_mass
from wagopt.runtime.simulate.co2 import gas_supply


@dataclass(frozen=True, eq=False)
class _Curves:
    title: str
    unit: Unit
    days: Floats
    values: Floats  # (realizations, days)
    line: tuple[str, float] = ("", math.inf)  # a level to hold them against


@style.Plot
def project(before: Forecast | None, after: Forecast) -> Figure:
    plan, days = after.plan, after.days
    first = {curves.title: curves.values for curves in _curves(before, days)} if before else {}
    shown = list(_curves(after, days))
    rows = layout.wrapped(len(shown), 2 if len(shown) == 4 else 3, height=1.8)
    figure, panels = layout.sheet(rows, gap=layout.AXIS, legend_lines=1)
    for axes, curves in zip(panels, shown, strict=True):
        unit, start = curves.unit, first.get(curves.title)
        if unit.name not in ("%", "psi", "bar"):
            unit = unit.scaled_to(curves.values)
        start = None if start is None else start / unit.size
        draw_spread(axes, curves.days, start, curves.values / unit.size, after.weights)
        time_axis(axes, days[-1], plan.start)
        axes.set(title=curves.title, ylabel=unit.name)
        name, level = curves.line
        if level < math.inf:
            axes.axhline(level / unit.size, color=style.VERMILION, linewidth=0.9, linestyle=":")
            axes.set_title(curves.title + (f"; dotted: {name}" if name else ""))
    layout.legend_below(figure, panels[0])
    return figure


@style.Plot
def limits(plan: Plan, bindings: Sequence[Binding]) -> Figure:
    names, days = [binding.limit for binding in bindings], bindings[0].days
    rows = [layout.PanelRow(max(0.6, 1.4 * layout.LINE * len(names)))]
    figure, (axes,) = layout.sheet(rows, layout.room_for(names), right=layout.SCALE)
    edges, shares = np.arange(len(names) + 1) - 0.5, [binding.share for binding in bindings]
    mesh = axes.pcolormesh(days, edges, shares, cmap="Oranges", vmin=0, vmax=1)
    axes.hlines(edges[1:-1], 0, days[-1], color="white", linewidth=2)
    layout.name_rows(axes, names)
    axes.set_title("Share of the realizations in which each limit binds")
    time_axis(axes, days[-1], plan.start)
    figure.colorbar(mesh, cax=layout.scale_beside(axes), format=PercentFormatter(1), ticks=[0, 1])
    return figure


def _curves(forecast: Forecast, days: Floats) -> Iterator[_Curves]:
    plan, productions = forecast.plan, forecast.productions

    def totals(amounts: Sequence[Floats]) -> Floats:
        pairs = zip(productions, amounts, strict=True)
        return np.array([running_total(days, own.days, each) for own, each in pairs])

    found = details(productions)
    if found and all(in_place := [detail.oil_in_place or 0.0 for detail in found]):
        oil = totals([own.volumes[:, 0] for own in productions]) / np.c_[in_place]
        yield _Curves("Recovery factor", Unit("%", 0.01), days, oil)
    pressures = [detail.pressure for detail in found if detail.pressure is not None]
    if len(pressures) == len(productions):
        each = zip(productions, pressures, strict=True)
        values = np.array([np.interp(days, own.days, pressure) for own, pressure in each])
        line = "MMP", miscibility_pressure(plan) or math.inf
        yield _Curves("Mean pressure", unit_of(Dimension.PRESSURE, plan.units), days, values, line)
    cash = np.array([cash_between(days, *member)["net"] for member in forecast])
    cash = np.pad(cash.cumsum(axis=1), ((0, 0), (1, 0)))
    yield _Curves("Cumulative cash flow", Unit("$", 1), days, cash, ("", 0.0))
    stored = totals([stored_mass(*member) / 1000 for member in forecast])
    if not stored.any():
        return
    supplies, unit = (
        [gas_supply(*member) for member in forecast],
        unit_of(Dimension.GAS_RATE, plan.units),
    )
    most = plan.facilities.max_co2_purchase if plan.facilities else math.inf
    for title, volumes, limit in (
        ("CO2 bought", [supply.purchased for supply in supplies], most),
        ("CO2 recycled", [supply.recycled for supply in supplies], math.inf),
    ):
        rates = (np.diff(totals(volumes)) / np.diff(days)).repeat(2, axis=1)
        if rates.any():
            yield _Curves(title, unit, days.repeat(2)[1:-1], rates, ("limit", limit))
    yield _Curves("CO2 stored", quantity_unit("co2_stored", plan.units), days, stored)
