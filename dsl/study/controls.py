"""The `controls` block."""

from typing import Annotated, Literal

from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.file import File
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.study.optimizer import CORRELATION
from wagopt.dsl.study.wells import Selection
from wagopt.dsl.units import Dimension

Control = Literal["bhp", "oil_rate", "liquid_rate", "water_rate", "gas_rate", "icv", "half_cycle"]

_LIQUID_RATE = k.Amount(Dimension.LIQUID_RATE, at_least=0)
CONTROLS: dict[str, tuple[k.Amount, str]] = {
    "bhp": (k.PRESSURE, "Bottom-hole pressure of a producer or an injector."),
    "oil_rate": (_LIQUID_RATE, "A producer's oil rate."),
    "liquid_rate": (_LIQUID_RATE, "A producer's rate of oil and water together."),
    "water_rate": (_LIQUID_RATE, "An injector's rate while it injects water."),
    "gas_rate": (
        k.Amount(Dimension.GAS_RATE, at_least=0),
        "An injector's rate while it injects gas.",
    ),
    "icv": (k.FRACTION, "Each valve of a well, from 0 (shut) to 1 (open)."),
    "half_cycle": (k.DURATION, "The length of each half-cycle of an injector."),
}


class ControlStatement(Node):
    """What `vary` and `fix` share. `place("wells", n)` is where the nth name stands."""

    control: Control
    wells: Selection
    block: int  # which `controls` block it stands in, counting from 0 in the order of reading


class Vary(ControlStatement):
    """A control that the optimizer chooses for each step, with `low <= start <= high`."""

    low: float
    high: float
    start: float
    perturbation: Annotated[float | None, k.POSITIVE] = setting(
        "The size of this control's perturbations.", None, "the stage's"
    )
    correlation: Annotated[float | None, CORRELATION] = setting(
        "The time over which this control's perturbations are correlated.", None, "the stage's"
    )


class Fix(ControlStatement):
    """A control that keeps one value."""

    value: float


class ControlsFile(File):
    """A controls file (CSV), mapped onto this study's control steps."""


class Run(Node):
    """The final controls of an earlier run in the tracking store."""

    id: Annotated[str, k.Text('"3f2a9c"', r"[\w.-]+")] = setting("The run's id.")


class ControlsBlock(Node):
    """What the optimizer may change, and what stays fixed."""

    statements: tuple[Vary | Fix, ...] = ()  # a later one wins, for the wells that it names
    max_gas_injection: Annotated[
        float | None, k.OneOf(k.Amount(Dimension.GAS_RATE, above=0), k.Off())
    ] = setting("The most gas that all injectors together may take at any time.", None)
    max_water_injection: Annotated[
        float | None, k.OneOf(k.Amount(Dimension.LIQUID_RATE, above=0), k.Off())
    ] = setting("The most water that all injectors together may take at any time.", None)
    warm_start: Annotated[
        ControlsFile | Run | None,
        k.OneOf(k.Call("file", ControlsFile, 1), k.Call("run", Run, 1), k.Off()),
    ] = setting("Start the varied controls from earlier ones, not from their `from` values.", None)
