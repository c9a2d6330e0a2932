"""The `schedule` block."""

from datetime import date
from typing import Annotated, Literal

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import Dimension

_SLUG = k.Amount(Dimension.PORE_VOLUME, above=0)
_BY_CYCLE = "A list has one for each cycle, and its last holds for the rest."


class Wag(Node):
    """Water and gas in turn. Half-cycles are equally long, unless `slug` or `ratio` sizes them."""

    cycles: Annotated[int, k.Whole(at_most=10_000)] = setting(
        "Cycles in the lifetime, each with one slug of gas and one of water."
    )
    first: Annotated[Literal["gas", "water"], k.Word(("gas", "water"))] = setting(
        "The fluid that each cycle begins with.", "gas"
    )
    slug: Annotated[float | tuple[float, ...] | None, k.OneOf(_SLUG, k.ListOf(_SLUG))] = setting(
        f"The gas of one cycle, at the starting rates. {_BY_CYCLE}",
        None,
        "the cycles fill the lifetime",
    )
    ratio: Annotated[float | tuple[float, ...] | None, k.OneOf(k.Ratio(), k.ListOf(k.Ratio()))] = (
        setting(
            f"Water to gas in reservoir volumes, at the starting rates. {_BY_CYCLE}",
            None,
            "1:1 with `slug`, else equal times",
        )
    )
    pre_flush: Annotated[float | None, k.DURATION] = setting(
        "How long water is injected before the first cycle.", None, "none"
    )
    chase_water: Annotated[float | None, k.DURATION] = setting(
        "How long water is injected after the last cycle.", None, "what `slug` leaves, else none"
    )
    out_of_phase: Annotated[
        str | tuple[str, ...] | None, k.OneOf(k.WellName(), k.ListOf(k.WellName()))
    ] = setting("Injectors that begin each cycle with the other fluid.", None, "none")

    @property
    def is_even(self) -> bool:
        """Whether equal half-cycles fill the lifetime."""
        return not (self.slug or self.ratio or self.pre_flush or self.chase_water)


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
