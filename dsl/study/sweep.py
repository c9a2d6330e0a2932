"""The `sweep` block."""

from typing import Annotated, Literal

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.study.objective import MEASURE, MeasureCall
from wagopt.dsl.syntax.tree import with_unit

VARIANT = "variant"  # the name of the axis that ranges over variants
BASE = "base"  # there and for `--variant`: the study without a variant, unless one has this name


class Choices(Node):
    """`name in [values]`. Each value is text that `--set` accepts, or a variant's name."""

    name: str
    values: tuple[str, ...]


class SweepRange(Node):
    """`name in LO..HI`. The ends are numbers in `unit`, as written and not converted."""

    name: str
    low: float
    high: float
    unit: str  # such as `psi`, `%`, `:1` for a ratio, or nothing
    log: bool
    whole: bool  # the study uses the parameter where only a whole number will do

    def text(self, value: float) -> str:
        """A point of the range as text that `--set` accepts."""
        number = str(round(value)) if self.whole else repr(float(value)).removesuffix(".0")
        return number + self.unit if self.unit == ":1" else with_unit(number, self.unit)


class SweepBlock(Node):
    """Parameters and variants for `wag sweep` to try. Lists make a grid; ranges are searched."""

    axes: tuple[Choices | SweepRange, ...]
    score: Annotated[MeasureCall | None, MEASURE] = setting(
        "What ranks the trials: highest first, but lowest for `std` and for costly volumes.",
        None,
        "the last stage's measure",
    )
    trials: Annotated[int | None, k.Whole()] = setting(
        "Points to try: within the ranges, or drawn from the grid.",
        None,
        "the whole grid; required with a range",
    )
    repeats: Annotated[int, k.Whole()] = setting("Runs of each point, on the same set of seeds.", 1)
    prune: Annotated[Literal["on", "off"], k.Word(("on", "off"))] = setting(
        "With a range: stop trials early when they fall behind.", "off"
    )
