"""What a stage is after: its own measure, its constraints, and what it keeps of earlier ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.stages import Constraint, Measure, Probabilities, Stage
from wagopt.runtime.optimize import measures
from wagopt.runtime.optimize.messages import Point, column_of

# A search ends up now on one side of its bound and now on the other. Where none may be passed, it
# aims this far inside: a share of what may be given up, and at least a share of the measure.
MARGIN, LEAST_MARGIN = 0.1, 5e-4
LEAST_SIZE = 0.01  # of a bound, as a share of the values that it bounds


@dataclass(frozen=True)
class Criterion:
    """A measure as a relative gain on a reference: more is better, whatever the signs."""

    measure: Measure
    probabilities: Probabilities
    reference: float
    scale: float  # gain per unit of the measure
    allowance: float = 0.0  # the share of the reference that may be given up
    constraint: Constraint | None = None  # whose bound the reference is

    @classmethod
    def at(
        cls, stage: Stage, point: Point, probabilities: Probabilities, allowance: float = 0.0
    ) -> "Criterion":
        """With the measure at `point` as its reference."""
        measure = stage.measure
        reference = measures.evaluate(measure, point.of(measure.quantity), probabilities)
        scale = (1.0 if stage.maximize else -1.0) / (abs(reference) or 1.0)
        return cls(measure, probabilities, reference, scale, allowance)

    @classmethod
    def bounding(
        cls, constraint: Constraint, start: Point, probabilities: Probabilities
    ) -> "Criterion":
        """A bound near 0 is no yardstick, so the values at the start lend one."""
        measure = constraint.measure
        typical = float(np.abs(start.of(measure.quantity)).mean())
        size = max(abs(constraint.bound), LEAST_SIZE * typical) or 1.0
        scale = (1.0 if constraint.floor else -1.0) / size
        return cls(measure, probabilities, constraint.bound, scale, 0.0, constraint)

    @property
    def column(self) -> int:
        """Of the measure's quantity, in a table of values."""
        return column_of(self.measure.quantity)

    def value(self, values: Floats) -> float:
        """The measure itself."""
        return measures.evaluate(self.measure, values[:, self.column], self.probabilities)

    def gain(self, values: Floats) -> float:
        """Negative if more than the allowance is lost."""
        return (self.value(values) - self.reference) * self.scale + self.allowance

    def weights(self, values: Floats) -> Floats:
        """The derivative of the gain by each realization's value."""
        own = values[:, self.column]
        return measures.weights(self.measure, own, self.probabilities) * self.scale


@dataclass(frozen=True)
class Goal:
    """Raise the objective's gain, while the gain of each kept measure stays at 0 or above."""

    objective: Criterion
    kept: tuple[Criterion, ...]  # earlier stages' measures, then the constraints
    tolerance: float  # how far below 0 such a gain may be, and the point still feasible

    @classmethod
    def of(
        cls, stages: Sequence[Stage], starts: Sequence[Point], probabilities: Probabilities = None
    ) -> "Goal":
        """For the last of `stages`. Each stage starts from the result of the one before."""
        kept = tuple(
            Criterion.at(earlier, result, probabilities, 1.0 - later.keeping)
            for earlier, later, result in zip(stages, stages[1:], starts[1:], strict=False)
        )
        stage = stages[-1]
        objective = Criterion.at(stage, starts[-1], probabilities)
        if not stage.constraints:
            return cls(objective, kept, stage.violation)
        # `violation` loosens what is kept, and never a constraint.
        kept = tuple(replace(c, allowance=c.allowance + stage.violation) for c in kept)
        bounds = (Criterion.bounding(c, starts[0], probabilities) for c in stage.constraints)
        return cls(objective, (*kept, *bounds), 0.0)

    @property
    def exact(self) -> bool:
        """Whether there is something to keep, and no tolerance."""
        return bool(self.kept) and self.tolerance == 0

    @property
    def constrained(self) -> bool:
        """Whether the study has a `subject to`."""
        return any(criterion.constraint for criterion in self.kept)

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
