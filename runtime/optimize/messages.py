"""What the optimizer asks for, and what it reports."""

from dataclasses import dataclass
from typing import Literal

from wagopt.compiler.arrays import Floats
from wagopt.dsl.choices import QUANTITIES, Quantity

StopReason = Literal["budget", "converged", "no_ascent", "flat", "nothing_to_vary"]


def column_of(quantity: Quantity) -> int:
    return list(QUANTITIES).index(quantity)


@dataclass(frozen=True, eq=False)
class Request:
    """One simulation. Requests for the same controls share one `logits` array."""

    realization: int
    logits: Floats


@dataclass(frozen=True, eq=False)
class Point:
    """Controls that were simulated on every realization."""

    logits: Floats
    values: Floats  # (realizations, quantities), in the order of QUANTITIES

    def of(self, quantity: Quantity) -> Floats:
        """One value per realization."""
        return self.values[:, column_of(quantity)]


@dataclass(frozen=True, eq=False)
class IterationDone:
    """A step was taken. Iteration 0 of stage 0 is the simulation of the starting controls."""

    stage: int
    iteration: int
    simulations: int  # of the whole run; strictly rising from one iteration to the next
    best: Point  # of this stage so far
    value: float  # the stage's measure at `best`


@dataclass(frozen=True, eq=False)
class StageDone:
    """The result of a stage."""

    stage: int
    iterations: int
    simulations: int  # of this stage alone
    best: Point
    value: float  # the stage's measure at `best`
    stop_reason: StopReason
    improved: bool  # on the stage's start
    feasible: bool  # `best` meets the constraints, and keeps what it must of earlier stages
    shortfall: float  # the most that a kept measure falls short, as a share of what it reached
    message: str  # all of the above in a sentence or two, for the user


Event = IterationDone | StageDone


class StartError(Exception):
    """The starting controls failed on some realizations, so no measure has a value."""

    def __init__(self, realizations: list[int]) -> None:
        super().__init__(realizations)
        self.realizations = realizations
