"""Gathers every price and cost into what a volume of each stream earns."""

from datetime import date

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.calendar import day_of
from wagopt.compiler.economics.prices import Steps, price_steps
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.plan.economics import STREAMS, Co2, Economics
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import StudyError, listing
from wagopt.dsl.study import describe
from wagopt.dsl.study.economics import EconomicsBlock
from wagopt.dsl.study.kinds import Scenarios
from wagopt.dsl.study.schedule import Sag, ScheduleBlock
from wagopt.dsl.units import Dimension

Prices = dict[str, Steps]  # by setting

_PRICES: dict[str, Dimension] = {
    name: dimension
    for name, setting in EconomicsBlock.settings().items()
    if any(isinstance(option, Scenarios) for option in describe.options(setting.kind))
    and (dimension := next(describe.amounts_of(setting.kind)).dimension)
}
_FREE = ((0.0, 0.0),)


def read_all_prices(
    economics: EconomicsBlock,
    schedule: ScheduleBlock,
    start: date | None,
    data: DataFiles,
    problems: Problems,
) -> dict[str, Prices]:
    """By scenario; the only one has no name. Under SAG, `water_injection` is surfactant water's."""
    scenarios: dict[str, Prices] = {name: {} for name in _scenario_names(economics, problems)}
    for setting, dimension in _PRICES.items():
        written, place = getattr(economics, setting) or _FREE, economics.place(setting)
        for name, prices in scenarios.items():
            price = written.get(name, _FREE) if isinstance(written, dict) else written
            with problems.collecting():
                prices[setting] = price_steps(price, setting, place, dimension, start, data)
    for prices in scenarios.values():
        surfactant = prices.pop("surfactant_water", None)
        if surfactant and economics.surfactant_water and isinstance(schedule.injection, Sag):
            prices["water_injection"] = surfactant
    return scenarios


def _scenario_names(economics: EconomicsBlock, problems: Problems) -> list[str]:
    named = {s: list(v) for s in _PRICES if isinstance(v := getattr(economics, s), dict)}
    first = next(iter(named), "")
    for setting, names in named.items():
        if set(names) != set(named[first]):
            problems.error(
                economics.place(setting),
                f"`{setting}` must have the scenarios of `{first}`: {listing(named[first], 'and')}",
            )
    return named.get(first, [""])


def read_capital(
    economics: EconomicsBlock, start: date | None, lifetime: float, problems: Problems
) -> Steps:
    """Pairs of a day and what is spent on it."""
    spent = []
    for index, (moment, amount) in enumerate(economics.capital or ()):
        place = economics.place("capital", index)
        day = day_of(moment, start, place)
        if day < 0:
            help = "leave out what is spent already, or give no date to count it on day 0"
            raise StudyError.at(place, f"this is before the start, on {start}", help)
        if day > lifetime:
            problems.warn(place, f"this is not counted: the lifetime ends on day {lifetime:g}")
        else:
            spent.append((day, amount))
    return tuple(spent)


def build_economics(
    block: EconomicsBlock,
    prices: Prices,
    capital: Steps,
    recycle: float,
    lifetime: float,
    co2: Co2 | None,
) -> Economics:
    starts = sorted({day for steps in prices.values() for day, _ in steps if day < lifetime})

    def price(setting: str) -> Floats:
        days, values = np.array(prices[setting]).T
        held: Floats = values[days.searchsorted(starts, side="right") - 1]
        return held

    cash = {
        "oil_produced": price("oil_price"),
        "water_produced": -price("water_disposal"),
        "gas_produced": -price("gas_handling"),
        "water_injected": -price("water_injection"),
        "gas_injected": -price("gas_injection"),
    }
    return Economics(
        days=np.append(starts, lifetime),
        cash=np.column_stack([cash[stream] for stream in STREAMS]),
        discount=block.discount,
        co2_credit=price("co2_credit"),
        co2=co2,
        recycle=recycle,
        co2_purchase=price("co2_purchase"),
        co2_recycling=price("co2_recycling"),
        gas_price=price("gas_price"),
        fixed_cost=price("fixed_cost"),
        well_cost=price("well_cost"),
        capital=capital,
        royalty=block.royalty or 0.0,
        tax=block.tax or 0.0,
        depreciation=block.depreciation or 0.0,
        economic_limit=block.economic_limit == "on",
    )
