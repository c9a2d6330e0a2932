"""The `economics` block."""

from typing import Annotated

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.file import File
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import Dimension


class PriceFile(File):
    """Prices through time from a CSV file, with a `day` column and units in the header."""

    column: Annotated[str | None, k.Text('"Brent"')] = setting(
        "The heading of the prices' column.", None, "the setting's name"
    )


# Pairs of (first day, price), with rising days from 0. Each price holds until the next.
Price = tuple[tuple[float, float], ...] | PriceFile

_FREE = ((0.0, 0.0),)


def _price(dimension: Dimension) -> k.Kind:
    return k.OneOf(k.Steps(k.Amount(dimension, at_least=0)), k.Call("file", PriceFile, 1))


_LIQUID = _price(Dimension.LIQUID_PRICE)
_GAS = _price(Dimension.GAS_PRICE)


class EconomicsBlock(Node):
    """Prices and costs, all written as positive amounts. Each may change over time."""

    oil_price: Annotated[Price, _LIQUID] = setting("What produced oil earns.")
    water_injection: Annotated[Price, _LIQUID] = setting("The cost of injecting water.", _FREE)
    water_disposal: Annotated[Price, _LIQUID] = setting("The cost of produced water.", _FREE)
    gas_injection: Annotated[Price, _GAS] = setting("The cost of injecting gas.", _FREE)
    gas_handling: Annotated[Price, _GAS] = setting("The cost of produced gas.", _FREE)
    surfactant_water: Annotated[Price | None, _LIQUID] = setting(
        "Under `sag`, the cost of injecting water with its surfactant.", None, "`water_injection`"
    )
    co2_credit: Annotated[Price, _price(Dimension.MASS_PRICE)] = setting(
        "What stored CO2 earns: the mass injected less that produced. Other gas earns none.", _FREE
    )
    discount: Annotated[float, k.Amount(Dimension.INTEREST, at_least=0, at_most=10)] = setting(
        "The discount rate.", 0.1
    )
