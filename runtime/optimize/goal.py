"""What a stage is after: its own measure, and what it must keep of the stages before it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.stages import Stage
from wagopt.runtime.optimize import measures
from wagopt.runtime.optimize.messages import Point, column_of

# A search ends up now on one side of its bound and now on the other. Where none may be passed, it
# aims this far inside: a share of what may be given up, and at least a share of the measure.
MARGIN, LEAST_MARGIN = 0.1, 5e-4


@dataclass(frozen=True)
class Criterion:
    """A stage's measure as a relative gain on a reference: more is better, whatever the signs."""

    stage: Stage
    reference: float
    allowance: float = 0.0  # the share of the reference that may be given up

    @classmethod
    def at(cls, stage: Stage, point: Point, allowance: float = 0.0) -> "Criterion":
        """With the measure at `point` as its reference."""
        reference = measures.evaluate(stage.measure, point.of(stage.measure.quantity))
        return cls(stage, reference, allowance)

    @property
    def column(self) -> int:
        """Of the measure's quantity, in a table of values."""
        return column_of(self.stage.measure.quantity)

    @property
    def scale(self) -> float:
        """Gain per unit of the measure."""
        return (1.0 if self.stage.maximize else -1.0) / (abs(self.reference) or 1.0)

    def value(self, values: Floats) -> float:
        """The measure itself."""
        return measures.evaluate(self.stage.measure, values[:, self.column])

    def gain(self, values: Floats) -> float:
        """Negative if more than the allowance is lost."""
        return (self.value(values) - self.reference) * self.scale + self.allowance

    def weights(self, values: Floats) -> Floats:
        """The derivative of the gain by each realization's value."""
        return measures.weights(self.stage.measure, values[:, self.column]) * self.scale


@dataclass(frozen=True)
class Goal:
    """Raise the objective's gain, while the gain of each kept measure stays at 0 or above."""

    objective: Criterion
    kept: tuple[Criterion, ...]
    tolerance: float  # how far below 0 such a gain may be, and the point still feasible

    @classmethod
    def of(cls, stages: Sequence[Stage], starts: Sequence[Point]) -> "Goal":
        """For the last of `stages`. Each stage starts from the result of the one before."""
        kept = tuple(
            Criterion.at(earlier, result, 1.0 - later.keeping)
            for earlier, later, result in zip(stages, stages[1:], starts[1:], strict=False)
        )
        return cls(Criterion.at(stages[-1], starts[-1]), kept, stages[-1].violation)

    @property
    def exact(self) -> bool:
        """Whether there is something to keep, and no tolerance."""
        return bool(self.kept) and self.tolerance == 0

    def aim(self) -> "Goal":
        """What a search steers by: an exact goal's bounds moved inward, and that far tolerated."""
        if not self.exact:
            return self
        margin = max(MARGIN * min(c.allowance for c in self.kept), LEAST_MARGIN)
        kept = tuple(replace(c, allowance=c.allowance - margin) for c in self.kept)
        return Goal(self.objective, kept, margin)

    def margins(self, values: Floats) -> Floats:
        """The gain of each kept measure."""
        return np.array([criterion.gain(values) for criterion in self.kept])

    def shortfall(self, values: Floats) -> float:
        """The most that a kept measure falls short."""
        return abs(float(np.min(self.margins(values), initial=0.0)))

    def feasible(self, values: Floats) -> bool:
        """Whether every kept measure is within the tolerance."""
        return self.shortfall(values) <= self.tolerance

    def rank(self, point: Point) -> tuple[bool, float]:
        """Orders points: feasible ones by the objective, above the others by their shortfall."""
        if self.feasible(point.values):
            return True, self.objective.gain(point.values)
        return False, -self.shortfall(point.values)
