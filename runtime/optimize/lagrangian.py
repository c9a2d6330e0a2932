"""The augmented Lagrangian of the lexicographic method (equations 5.6 to 5.26).

The objective is divided by its size at the stage's start, so that no rule depends on its unit.
"""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.runtime.optimize.convergence import FINAL, Change
from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.messages import Point

PENALTY_DECREASE = 0.25  # τ
BALANCE = 0.01  # under `balanced_penalty`, losing this share weighs as much as the objective
EXACT_ALLOWED = 0.002  # the first η where a share is kept exactly


def balanced_penalty(goal: Goal, start: Point) -> float:
    """A μ at which the objective and the kept measures pull about equally hard."""
    own = start.values[:, goal.objective.column]
    size = np.abs(goal.objective.weights(start.values) * own).sum()
    return max(goal.tolerance, BALANCE) / (float(size) or 1.0)


@dataclass(eq=False)
class Lagrangian:
    """The outer loop. With nothing to keep, its merit is the stage's measure."""

    multipliers: Floats  # λ, one for each kept measure
    anchor: Point  # where the last inner loop ended
    tolerance: Change  # ends the inner loop
    penalty: float = 5.0  # μ
    allowed: float = 0.1  # η: a smaller violation updates the multipliers, not the penalty

    @classmethod
    def begin(cls, goal: Goal, start: Point) -> "Lagrangian":
        """Step 2(a). From the published μ and η, an exact goal's iterates are seldom feasible."""
        begun = cls(np.zeros(len(goal.kept)), start, Change(0.1, 0.1) if goal.kept else FINAL)
        if goal.exact:
            begun.penalty, begun.allowed = balanced_penalty(goal, start), EXACT_ALLOWED
        return begun

    def next_multipliers(self, goal: Goal, values: Floats) -> Floats:
        """The derivative of the merit by each margin; 0 for a constraint that does not bind."""
        return np.maximum(self.multipliers - goal.margins(values) / self.penalty, 0.0)

    def merit(self, goal: Goal, values: Floats) -> float:
        """What the line search raises."""
        updated = self.next_multipliers(goal, values)
        cost = self.penalty / 2 * np.sum(updated**2 - self.multipliers**2)
        return goal.objective.value(values) * goal.objective.scale - float(cost)

    def change(self, goal: Goal, old: Point, new: Point) -> Change:
        """Of the merit and the controls."""
        unit = 1.0 / abs(goal.objective.scale)
        merits = (unit * self.merit(goal, point.values) for point in (old, new))
        return Change.between(old.logits, new.logits, *merits)

    def strays(self, goal: Goal, old: Point, new: Point) -> bool:
        """Whether a step took the violation further beyond η, which ends the inner loop early.

        The published first penalty is so weak that an inner loop could otherwise spend the whole
        budget far from any feasible point.
        """
        return goal.shortfall(new.values) > max(goal.shortfall(old.values), self.allowed)

    def stiffen(self) -> None:
        """Make a violation cost more."""
        self.penalty = max(self.penalty * PENALTY_DECREASE, 1e-12)

    def update(self, goal: Goal, point: Point, strayed: bool) -> bool:
        """End an inner loop at `point`; true if the outer loop has converged as well."""
        if not goal.kept:
            return True
        settled = self.change(goal, self.anchor, point).within(FINAL)
        self.anchor = point
        acceptable = goal.shortfall(point.values) <= self.allowed
        if acceptable or strayed:
            self.multipliers = self.next_multipliers(goal, point.values)
        if acceptable:
            factor = min(self.penalty**0.2, 0.5)
        else:
            factor = min(self.penalty**0.1, 0.5)
            self.stiffen()
        self.allowed = max(self.allowed * factor, goal.tolerance)
        self.tolerance = self.tolerance.tightened(factor)
        return settled and goal.feasible(point.values)
