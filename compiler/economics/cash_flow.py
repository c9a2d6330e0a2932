"""Gathers every price and cost into what a volume of each stream earns."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.economics.prices import Steps, price_steps
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.plan.economics import STREAMS, Co2, Economics
from wagopt.compiler.problems import Problems
from wagopt.dsl.study.economics import EconomicsBlock
from wagopt.dsl.study.schedule import Sag, ScheduleBlock
from wagopt.dsl.units import Dimension

_PRICES = {
    "oil_price": Dimension.LIQUID_PRICE,
    "water_injection": Dimension.LIQUID_PRICE,
    "water_disposal": Dimension.LIQUID_PRICE,
    "surfactant_water": Dimension.LIQUID_PRICE,
    "gas_injection": Dimension.GAS_PRICE,
    "gas_handling": Dimension.GAS_PRICE,
    "co2_credit": Dimension.MASS_PRICE,
}


def read_all_prices(
    economics: EconomicsBlock, schedule: ScheduleBlock, data: DataFiles, problems: Problems
) -> dict[str, Steps]:
    """By setting. Under SAG, the price of surfactant water has become `water_injection`."""
    prices = {}
    for setting, dimension in _PRICES.items():
        if (price := getattr(economics, setting)) is not None:
            with problems.collecting():
                prices[setting] = price_steps(price, setting, dimension, data)
    surfactant = prices.pop("surfactant_water", None)
    if surfactant and isinstance(schedule.injection, Sag):
        prices["water_injection"] = surfactant
    return prices


def build_economics(
    prices: dict[str, Steps], discount: float, lifetime: float, co2: Co2 | None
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
        discount=discount,
        co2_credit=price("co2_credit"),
        co2=co2,
    )
