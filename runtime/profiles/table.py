"""The profiles file: a row for each realization, well, quantity and time step."""

import csv
from collections.abc import Iterator
from itertools import pairwise
from typing import TextIO

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import STREAMS, Economics
from wagopt.compiler.spreadsheet.text import as_text
from wagopt.dsl.units import Dimension
from wagopt.runtime.display.units import Unit, stream_unit, unit_of
from wagopt.runtime.profiles.calendar import date_of
from wagopt.runtime.profiles.cash import cash_between
from wagopt.runtime.profiles.forecast import Forecast
from wagopt.runtime.simulate.cash_flow import stored_mass
from wagopt.runtime.simulate.co2 import GAS_STREAMS, co2_shares, gas_supply
from wagopt.runtime.simulate.protocol import Production

PROFILES = "profiles.csv.gz"
COLUMNS = ("realization", "well", "start_day", "end_day", "quantity", "value", "unit")
FIELD = "FIELD"
_RATES = [s.replace("produced", "production").replace("injected", "injection") for s in STREAMS]

Profile = tuple[str, Floats, Unit]  # a quantity, and its inside value in each step


def write_profiles(forecast: Forecast, file: TextIO) -> None:
    """Dates are two more columns, only if the study asks for them by giving its `start`."""
    plan, writer = forecast.plan, csv.writer(file, lineterminator="\n")
    start = None if plan.settings["schedule.start"].startswith("(") else plan.start
    writer.writerow([*COLUMNS, *(("start_date", "end_date") if start else ())])
    for name, (production, economics) in zip(forecast.names, forecast, strict=True):
        days = list(pairwise(f"{day:.12g}" for day in production.days))
        dates = list(pairwise(start and date_of(start, day) for day in production.days))
        wells = [(FIELD, _of_field(plan, production, economics))]
        wells += [(w.name, _of_well(plan, production, n)) for n, w in enumerate(plan.wells)]
        for well, profiles in wells:
            who = as_text(name), as_text(well)
            for quantity, values, unit in profiles:
                writer.writerows(
                    (*who, *span, quantity, f"{value:.10g}", unit.name, *(dated if start else ()))
                    for span, dated, value in zip(
                        days, dates, (values / unit.size + 0).tolist(), strict=True
                    )
                    if value == value  # a shut well has no pressure
                )


def _of_field(plan: Plan, production: Production, economics: Economics) -> Iterator[Profile]:
    lengths, detail = np.diff(production.days), production.detail
    for quantity, stream, volumes in zip(_RATES, STREAMS, production.volumes.T, strict=True):
        yield quantity, volumes / lengths, stream_unit(stream, plan.units, rate=True)
    gas, supply = unit_of(Dimension.GAS_RATE, plan.units), gas_supply(production, economics)
    yield "co2_purchase", supply.purchased / lengths * bool(economics.co2), gas
    if economics.recycle:
        yield "co2_recycling", supply.recycled / lengths, gas
    if np.any(economics.gas_price):
        yield "gas_sales", supply.sold / lengths, gas
    if economics.co2 and production.solvent is not None:
        volumes = production.volumes[:, GAS_STREAMS] * co2_shares(production, economics.co2)
        yield "co2_injection", volumes[:, 0] / lengths, gas
        yield "co2_production", volumes[:, 1] / lengths, gas
    if economics.co2:
        yield "co2_storage", stored_mass(production, economics) / lengths, Unit("tonne/day", 1000)
    if detail and detail.pressure is not None:
        yield "pressure", detail.pressure[1:], unit_of(Dimension.PRESSURE, plan.units)
    if production.open_wells is not None:
        yield "open_wells", production.open_wells, Unit("", 1)
    cash = cash_between(production.days, production, economics)
    yield "cash_flow", cash["net"] / lengths, Unit("$/day", 1)


def _of_well(plan: Plan, production: Production, well: int) -> Iterator[Profile]:
    """Its own streams, and any other that flows, as in a well that its deck converts."""
    if detail := production.detail:
        rates = detail.well_volumes[:, well].T / np.diff(production.days)
        for quantity, stream, rate in zip(_RATES, STREAMS, rates, strict=True):
            if rate.any() or stream.endswith("injected") == plan.wells[well].injector:
                yield quantity, rate, stream_unit(stream, plan.units, rate=True)
        bhp = np.where(detail.bhp[:, well] > 0, detail.bhp[:, well], np.nan)
        yield "pressure", bhp, unit_of(Dimension.PRESSURE, plan.units)
