"""The `wells` and `icvs` blocks."""

from datetime import date
from typing import Annotated, Literal

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import FOOT, Dimension

Group = Literal["producers", "injectors", "all"]
Selection = Group | tuple[str, ...]  # names as the user spelt them; they match in any letter case


class WellSettings(Node):
    """What the block sets for all wells, and a well's own `{ ... }` for itself."""

    diameter: Annotated[float, k.LENGTH] = setting("The wellbore's diameter.", 0.5 * FOOT)
    skin: Annotated[float | None, k.Amount(at_least=-10, at_most=1000)] = setting(
        "Damage near the well if positive, stimulation if negative.", None, "0"
    )
    drilled: Annotated[float | date | None, k.MOMENT] = setting(
        "The time or date from which the well can flow.", None, "day 0"
    )
    max_bhp: Annotated[float | None, k.PRESSURE] = setting(
        "An injector on rate control falls back to this pressure.", None, "the deck's, else none"
    )
    min_bhp: Annotated[float | None, k.PRESSURE] = setting(
        "A producer on rate control falls back to this pressure.", None, "the deck's, else 1 atm"
    )
    shut_in_water_cut: Annotated[float | None, k.OneOf(k.Amount(above=0, below=1), k.Off())] = (
        setting("A producer closes for good once its water cut passes this.", None)
    )
    shut_in_gas_oil_ratio: Annotated[
        float | None, k.OneOf(k.Amount(Dimension.GAS_OIL_RATIO, above=0), k.Off())
    ] = setting("A producer closes for good once its gas–oil ratio passes this.", None)


class WellStatement(WellSettings):
    """A well. The block's settings are already filled in."""

    name: str
    injector: bool
    at: tuple[int, int]  # i and j, from 1
    layers: tuple[int, int] | None = None  # first and last, from 1; None for all
    path: tuple[tuple[int, int, int], ...] | None = None  # from the heel on; None if vertical


class Pair(Node):
    """A deck's water well and gas well in one place, treated as one WAG injector."""

    name: str
    water: Annotated[str, k.WellName()] = setting("The deck's water injector.")
    gas: Annotated[str, k.WellName()] = setting("The deck's gas injector.")


class WellsBlock(WellSettings):
    """Producers and injectors, and the limits that they work within."""

    wells: tuple[WellStatement, ...] = ()
    pairs: tuple[Pair, ...] = ()
    deck_limits: Annotated[Literal["drop", "keep"] | None, k.Word(("drop", "keep"))] = setting(
        "Whether a well that `controls` names keeps the deck's rate limits. "
        "It keeps its pressure limits anyway.",
        None,
        "dropped, with a warning",
    )
    multisegment: Annotated[Literal["plain"] | None, k.Word(("plain",))] = setting(
        "Treats a deck's multisegment wells as plain ones, on both simulators: "
        "without friction or devices in the well.",
        None,
        "as in the deck, on Flow only",
    )


class IcvsBlock(Node):
    """Inflow control valves. A valve multiplies its zone's productivity by 0 (shut) to 1 (open)."""

    zones: Annotated[tuple[tuple[int, int], ...], k.ListOf(k.Layers(), may_be_empty=True)] = (
        setting("Layers or ranges of layers, with one valve each.", ())
    )
    wells: Annotated[Selection, k.WellSelection()] = setting("The wells that have valves.", "all")
