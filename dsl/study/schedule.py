"""The `schedule` block."""

from datetime import date
from typing import Annotated, Literal

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting


class Wag(Node):
    """Water and gas in turn. Half-cycles are equally long unless `half_cycle` is a control."""

    cycles: Annotated[int, k.Whole(at_most=10_000)] = setting(
        "Cycles in the lifetime, each with one slug of gas and one of water."
    )
    first: Annotated[Literal["gas", "water"], k.Word(("gas", "water"))] = setting(
        "The fluid that each cycle begins with.", "gas"
    )


class Sag(Wag):
    """WAG with surfactant in the water. Gas mobility is divided by 1 + strength·Fs·Fw·Fo."""

    strength: Annotated[float, k.Amount(at_least=0)] = setting(
        "The greatest reduction of gas mobility.", 50.0
    )
    concentration: Annotated[float, k.POSITIVE_PERCENTAGE] = setting(
        "Surfactant in the injected water, by mass.", 0.005
    )
    critical_concentration: Annotated[float, k.POSITIVE_PERCENTAGE] = setting(
        "Foam has full strength from this concentration up: Fs = min(1, c / this).", 0.001
    )
    dry_out_saturation: Annotated[float, k.FRACTION] = setting(
        "Foam collapses below this water saturation: Fw = 1/2 + atan(sharpness · (Sw − this)) / π.",
        0.3,
    )
    dry_out_sharpness: Annotated[float, k.POSITIVE] = setting("How abruptly it collapses.", 50.0)
    oil_limit: Annotated[float | None, k.OneOf(k.Amount(above=0, at_most=1), k.Off())] = setting(
        "Oil kills foam at this saturation: Fo = max(0, 1 − So / this).", None
    )


class ScheduleBlock(Node):
    """How long the field runs, how often controls change, and what is injected."""

    lifetime: Annotated[float | date | None, k.OneOf(k.DURATION, k.Day())] = setting(
        "How long the field is optimized for, or the date on which that ends.",
        None,
        "to the deck's end; required without a deck",
    )
    step: Annotated[float | None, k.DURATION] = setting(
        "Controls may change this often. A half-cycle may hold several steps.",
        None,
        "one half-cycle; else when the deck changes a varied well's target; else required",
    )
    injection: Annotated[
        Literal["water", "gas"] | Sag | Wag | None,
        k.OneOf(k.Word(("water", "gas")), k.Call("wag", Wag), k.Call("sag", Sag)),
    ] = setting(
        "What the injectors that `controls` names inject.",
        None,
        "what the deck has each inject; required without a deck",
    )
    start: Annotated[date | None, k.Day()] = setting(
        "The date of day 0. A deck's own schedule is kept until then.",
        None,
        "the deck's START; without a deck, no dates",
    )

    @property
    def fluids(self) -> tuple[str, ...]:
        """Those that the study has injected at some time: none, if it leaves that to its deck."""
        if isinstance(self.injection, Wag):
            return "gas", "water"
        return (self.injection,) if self.injection else ()
