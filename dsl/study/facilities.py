"""The `facilities` block."""

from typing import Annotated

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import Dimension

_LIQUID = k.OneOf(k.Amount(Dimension.LIQUID_RATE, above=0), k.Off())


class FacilitiesBlock(Node):
    """The plant that all wells share. The simulator cuts wells back to hold its limits."""

    recycle: Annotated[float | None, k.FRACTION] = setting(
        "The share of produced gas that can be injected again.", None, "none"
    )
    max_co2_purchase: Annotated[
        float | None, k.OneOf(k.Amount(Dimension.GAS_RATE, at_least=0), k.Off())
    ] = setting("The most CO2 that can be bought: injection less what is recycled.", None)
    max_gas_production: Annotated[
        float | None, k.OneOf(k.Amount(Dimension.GAS_RATE, above=0), k.Off())
    ] = setting("The most gas that all producers together may give.", None)
    max_water_production: Annotated[float | None, _LIQUID] = setting(
        "The most water that they may give.", None
    )
    max_liquid_production: Annotated[float | None, _LIQUID] = setting(
        "The most oil and water together that they may give.", None
    )
