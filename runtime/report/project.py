"""The sections that a project's owner reads: its figures, its cash flow and its limits."""

import math
from collections.abc import Iterator

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Schedule
from wagopt.dsl.units import YEAR, Dimension, shown
from wagopt.runtime.display.units import (
    Unit,
    in_words,
    npv_unit,
    number,
    quantity_title,
    quantity_unit,
    unit_of,
)
from wagopt.runtime.profiles.calendar import years
from wagopt.runtime.profiles.cash import cash_by_year
from wagopt.runtime.profiles.figures import figures, miscibility_pressure
from wagopt.runtime.profiles.forecast import Forecast
from wagopt.runtime.profiles.limits import bindings
from wagopt.runtime.report import answer
from wagopt.runtime.report.page import Section, TextTable
from wagopt.runtime.report.plots.project import limits, project
from wagopt.runtime.simulate.co2 import CO2_STATES


def project_sections(
    before: Forecast | None, after: Forecast, schedule: Schedule
) -> Iterator[Section]:
    note = "Payback is when undiscounted cash turns positive for good. " + _pressure_note(after)
    if len(after.members) > 1:
        note += " P90 is the low value, which 90% of the realizations exceed, and P10 the high one."
    yield Section("Project", note, project(before, after), _figure_table(before, after))
    if found := bindings(after, schedule):
        table = answer.limit_table([binding.result(after.plan) for binding in found])
        note = "A limit of the field binds when its rate is within 1% of it."
        yield Section("Limits", note, limits(after.plan, found), table)
    yield _cash_flow(after)


def _figure_table(before: Forecast | None, after: Forecast) -> TextTable:
    found, first = figures(after), figures(before) if before else {}
    ensemble = len(after.members) > 1
    headers = ["P90 (low)", "P50", "P10 (high)", "Mean"] if ensemble else ["Value"]
    headers += ["Mean at the start" if ensemble else "At the start"] if before else []
    rows = []
    for name, label, unit in _rows(after.plan):
        if name in found and (found[name].any() or name in ("npv", "payback")):
            values = [
                *(after.percentiles(found[name]) if ensemble else ()),
                after.mean(found[name]),
            ]
            values += (
                [before.mean(first.get(name, [np.nan] * len(after.members)))] if before else []
            )
            if unit.name not in ("years", "%", "psi", "bar"):
                unit = unit.scaled_to(np.nan_to_num(values))
            rows.append([label, unit.name, *(_cell(float(value) / unit.size) for value in values)])
    return TextTable(["", "Unit", *headers], rows)


def _cell(value: float) -> str:
    return number(value) if math.isfinite(value) else "never" if value > 0 else ""


def _rows(plan: Plan) -> Iterator[tuple[str, str, Unit]]:
    """Each figure's name, label and unit."""

    def quantity(name: str) -> tuple[str, str, Unit]:
        return name, quantity_title(name), quantity_unit(name, plan.units)

    yield quantity("npv")
    yield "cash_flow", "Undiscounted cash flow", Unit("$", 1)
    yield "payback", "Payback", Unit("years", YEAR)
    yield "economic_limit", "Economic limit", Unit("years", YEAR)
    yield quantity("oil_produced")
    yield "recovery_factor", "Recovery factor, of the oil in place on day 0", Unit("%", 0.01)
    yield "lowest_pressure", "Lowest mean pressure", unit_of(Dimension.PRESSURE, plan.units)
    yield from map(quantity, ("co2_purchased", "co2_recycled", "co2_stored"))
    for state in CO2_STATES:
        yield state, f"… {state.replace('_', ' ')}", quantity_unit("co2_stored", plan.units)
    ratio = quantity_unit("co2_utilization", plan.units)
    yield "co2_utilization", "Net utilization: CO2 bought over oil", ratio
    yield "gross_utilization", "Gross utilization: CO2 injected over oil", ratio


def _pressure_note(forecast: Forecast) -> str:
    plan, least = forecast.plan, miscibility_pressure(forecast.plan)
    if least is None:
        return "No miscibility pressure is known for this fluid." if plan.economics.co2 else ""
    shares = [
        np.diff(own.days) @ (own.detail.pressure[1:] < least) / own.days[-1]
        for own in forecast.productions
        if own.detail and own.detail.pressure is not None
    ]
    if len(shares) < len(forecast.members):
        return ""
    name = (
        f"the minimum miscibility pressure (MMP) of {shown(least, Dimension.PRESSURE, plan.units)}"
    )
    if not any(shares):
        return f"The field's mean pressure stays above {name} in every realization."
    return f"The field's mean pressure is below {name} for {forecast.mean(shares):.0%} of its life."


def _cash_flow(forecast: Forecast) -> Section:
    means = {name: forecast.mean(table) for name, table in cash_by_year(forecast).items()}
    table = np.array([[*mean, mean.sum()] for mean in means.values()]).T
    unit, labels = npv_unit(table), [*map(str, years(forecast.plan)[0]), "Total"]
    digits = 2 if unit.size > 1 else 0
    rows = [
        [label, *(f"{round(value / unit.size, digits) + 0:,.{digits}f}" for value in row)]
        for label, row in zip(labels, table, strict=True)
    ]
    headers = [in_words(name).replace("Co2", "CO2") for name in means]
    note = f"In {unit.name}{', as means over the realizations' * (len(forecast.members) > 1)}."
    note += " The discounted total is the NPV."
    return Section("Cash flow", note, table=TextTable(["Year", *headers], rows))
