"""The `economics` block."""

from datetime import date
from typing import Annotated, Literal

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.file import File
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import Dimension


class PriceFile(File):
    """Prices through time from a CSV file, with a `day` or `date` column, and units."""

    column: Annotated[str | None, k.Text('"Brent"')] = setting(
        "The heading of the prices' column.", None, "the setting's name"
    )


Timed = tuple[tuple[float | date, float], ...]  # pairs of a day or a date, and an amount
Price = Timed | PriceFile | dict[str, Timed | PriceFile]  # by scenario, if there are any

_FREE = ((0.0, 0.0),)


def _price(dimension: Dimension) -> k.Kind:
    forms = k.Steps(k.Amount(dimension, at_least=0)), k.Call("file", PriceFile, 1)
    return k.OneOf(*forms, k.Scenarios(k.OneOf(*forms)))


_LIQUID = _price(Dimension.LIQUID_PRICE)
_GAS = _price(Dimension.GAS_PRICE)
_YEARLY = _price(Dimension.MONEY_RATE)
_SHARE = k.Amount(Dimension.SHARE, at_least=0, below=1)


class EconomicsBlock(Node):
    """Prices and costs, all written as positive amounts. Prices may change over time."""

    oil_price: Annotated[Price, _LIQUID] = setting("What produced oil earns.")
    water_injection: Annotated[Price, _LIQUID] = setting("The cost of injecting water.", _FREE)
    water_disposal: Annotated[Price, _LIQUID] = setting("The cost of produced water.", _FREE)
    gas_injection: Annotated[Price, _GAS] = setting(
        "The cost of injecting gas, whether bought or recycled.", _FREE
    )
    gas_handling: Annotated[Price, _GAS] = setting("The cost of all produced gas.", _FREE)
    co2_purchase: Annotated[Price | None, _GAS] = setting(
        "The price of CO2 that is bought: injection less what is recycled.", None, "0"
    )
    co2_recycling: Annotated[Price | None, _GAS] = setting(
        "The cost of produced gas that is injected again.", None, "0"
    )
    gas_price: Annotated[Price | None, _GAS] = setting(
        "What produced gas earns, unless it is recycled.", None, "0"
    )
    surfactant_water: Annotated[Price | None, _LIQUID] = setting(
        "Under `sag`, the cost of injecting water with its surfactant.", None, "`water_injection`"
    )
    co2_credit: Annotated[Price, _price(Dimension.MASS_PRICE)] = setting(
        "What stored CO2 earns: the mass injected less that produced. Other gas earns none.", _FREE
    )
    fixed_cost: Annotated[Price | None, _YEARLY] = setting(
        "The cost of running the field, whatever it produces.", None, "0"
    )
    well_cost: Annotated[Price | None, _YEARLY] = setting(
        "The cost of running one well, for as long as it flows.", None, "0"
    )
    capital: Annotated[Timed | None, k.Payments(k.Amount(Dimension.MONEY, at_least=0))] = setting(
        "Investments, each on day 0 unless `at` gives its time or date.", None, "0"
    )
    royalty: Annotated[float | None, _SHARE] = setting(
        "The share of oil and gas sales that is paid to their owner.", None, "0"
    )
    tax: Annotated[float | None, _SHARE] = setting(
        "The rate of tax on profit. A loss saves tax at the same rate.", None, "0"
    )
    depreciation: Annotated[float | None, k.OneOf(k.DURATION, k.Off())] = setting(
        "The time over which capital is deducted from profit, evenly.", None, "deducted when spent"
    )
    economic_limit: Annotated[Literal["on"] | None, k.OneOf(k.Word(("on",)), k.Off())] = setting(
        "Whether the field is abandoned once going on would lower its NPV.", None
    )
    discount: Annotated[float, k.Amount(Dimension.INTEREST, at_least=0, at_most=10)] = setting(
        "The discount rate.", 0.1
    )
