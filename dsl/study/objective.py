"""The `objective` block."""

from typing import Annotated

from pydantic import Field

from wagopt.dsl.choices import QUANTITIES, STATISTICS, Quantity, Statistic
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.study.optimizer import OptimizerBlock


class MeasureCall(Node):
    """One number over the realizations: their mean, standard deviation or lowest value."""

    statistic: Statistic
    quantity: Annotated[Quantity, k.Word(tuple(QUANTITIES))] = setting(
        "What is measured. `co2_stored` is the mass of CO2 injected less that produced, and "
        "`co2_utilization` the CO2 bought for each barrel of oil."
    )
    share: float | None = None


class TailMeasure(MeasureCall):
    """The mean of the worst `share` of the realizations (cvar), or the value at its edge."""

    share: Annotated[float, k.POSITIVE_PERCENTAGE] = setting("The worst so many realizations.")


MEASURE = k.OneOf(
    *(
        k.Call(name, TailMeasure, 2, (("statistic", name),))
        if kind.takes_share
        else k.Call(name, MeasureCall, 1, (("statistic", name),))
        for name, kind in STATISTICS.items()
    )
)


class StageStatement(Node):
    """One line of the objective."""

    maximize: bool
    measure: MeasureCall
    keeping: float = 1.0  # share of the stage before
    optimizer: OptimizerBlock  # the block's settings, under the stage's own


class ConstraintStatement(Node):
    """`subject to`: a floor or a ceiling on a measure, which holds in every stage."""

    measure: MeasureCall
    floor: bool
    bound: float
    unit: str = Field(exclude=True)  # as written


class ObjectiveBlock(Node):
    """What is optimized, in order of priority. Without the block: `maximize mean(npv)`."""

    stages: tuple[StageStatement, ...]
    constraints: tuple[ConstraintStatement, ...] = ()

    @property
    def measures(self) -> list[MeasureCall]:
        """Of the stages, then of the bounds."""
        return [s.measure for s in self.stages] + [c.measure for c in self.constraints]
