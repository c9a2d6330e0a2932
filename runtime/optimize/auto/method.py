"""`auto`: many small stochastic steps with momentum, checked now and then on the whole ensemble."""

from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.runtime.optimize.auto import tuning
from wagopt.runtime.optimize.auto.attribution import contrasts, first_steps, innovations
from wagopt.runtime.optimize.auto.pooling import pooled
from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.lagrangian import Lagrangian, balanced_penalty
from wagopt.runtime.optimize.measures import blurred_weights
from wagopt.runtime.optimize.messages import Point, Request
from wagopt.runtime.optimize.search import Asking, Search, bounded


@dataclass(eq=False)
class Auto:
    """The state of `auto`."""

    logits: Floats
    estimates: Floats  # each realization's values when it was last simulated
    momentum: Floats
    moments: Floats  # of the responses before and after the start of each control step
    priority: Floats  # each realization's claim to be simulated next
    lagrangian: Lagrangian  # its anchor is the last point that passed a check
    unchecked: int = 0  # simulations since the last check
    damping: float = 1.0  # what failed checks have left of the step scale
    flat: int = 0  # batches in a row without any response

    @classmethod
    def begin(cls, space: ControlSpace, goal: Goal, start: Point) -> "Auto":
        """At the start of a stage."""
        lagrangian = Lagrangian.begin(goal, start)
        lagrangian.penalty = balanced_penalty(goal, start)
        return cls(
            logits=start.logits,
            estimates=start.values.copy(),
            momentum=np.zeros_like(start.logits),
            moments=np.zeros((3, space.step_days.size - 1)),
            priority=np.zeros(len(start.values)),
            lagrangian=lagrangian,
        )

    def affordable(self, search: Search) -> bool:
        """Whether the budget has room for a gradient, a check, and the backtracking after it."""
        checks = 2 if search.goal.exact and search.progress.spent else 1
        each = search.realizations
        return search.stage.perturbations(each) + checks * each <= search.left

    def iterate(self, search: Search) -> Asking[None]:
        """One gradient and one step, and a check if it is due."""
        stage, level, goal = search.stage, search.progress.level, _aim(search.goal)
        batch = stage.perturbations(search.realizations)
        warm_up = max(tuning.WARM_UP * stage.budget, tuning.LEAST_WARM_UP)
        warmed = min(search.progress.spent / warm_up, 1.0)
        scale = self.damping * (search.left / stage.budget) ** tuning.DECAY

        uphill = yield from self._gradient(search, goal, scale)
        if uphill.any():
            self.momentum = tuning.MOMENTUM * self.momentum + _unit(uphill)
            step = pooled(search.space, search.covariance, self.momentum, scale)
            batch_factor = min((batch / tuning.BATCH) ** 0.5, tuning.LONGEST_FOR_BATCH)
            ramp = tuning.FIRST_STEP + (1 - tuning.FIRST_STEP) * warmed
            length = tuning.STEP * stage.initial_step * scale * ramp * batch_factor
            self.logits = bounded(self.logits + length * _unit(step))

        self.unchecked += batch
        if self._check_is_due(search):
            yield from self._check(search, goal)
        if stage.multiscale and level.used_up(search.progress.spent, stage.budget):
            level.began = search.progress.spent
            self.logits = level.refine(search.space, stage.multiscale, self.logits)
        if self.flat >= tuning.FLAT_BATCHES or self.damping < tuning.LEAST_SCALE:
            search.progress.stop_reason = "flat" if self.flat else "no_ascent"

    def _weights(self, search: Search, goal: Goal, scale: float) -> Floats:
        """The derivative of the merit by each of the estimates."""
        noise = search.random().standard_normal((tuning.RANK_SAMPLES, search.realizations))
        blur = tuning.RANK_BLUR * scale * noise
        multipliers = [1.0, *self.lagrangian.next_multipliers(goal, self.estimates)]
        weights = np.zeros_like(self.estimates)
        for criterion, multiplier in zip((goal.objective, *goal.kept), multipliers, strict=True):
            values = self.estimates[:, criterion.column]
            own = blurred_weights(criterion.measure, values, blur, criterion.probabilities)
            weights[:, criterion.column] += multiplier * criterion.scale * own
        return weights

    def _take_turns(self, importance: Floats, batch: int) -> Ints:
        """Simulations for each realization: few have a turn, each as often as it matters."""
        counts = np.zeros(importance.size, dtype=np.int64)
        for turn in np.array_split(np.arange(batch), max(round(batch / tuning.PER_REALIZATION), 1)):
            self.priority += importance / importance.sum()
            chosen = np.where(importance > 0, self.priority, -np.inf).argmax()
            self.priority[chosen] -= 1
            counts[chosen] += turn.size
        return counts

    def _gradient(self, search: Search, goal: Goal, scale: float) -> Asking[Floats]:
        """An estimate of the covariance times the merit's gradient; zero if nothing was learnt."""
        covariance, weights = search.covariance, self._weights(search, goal, scale)
        # The order of a sum goes by its length, and a new quantity must not change any rounding.
        used = slice(max(3, *(c.column + 1 for c in (goal.objective, *goal.kept))))
        importance = np.abs(weights[:, used]) @ (np.abs(self.estimates[:, used]).mean(axis=0) + 1.0)
        if not importance.any():
            importance += 1.0
        batch = search.stage.perturbations(search.realizations)
        owners, white = search.draw(self._take_turns(importance, batch))
        widths = covariance.to_entries(1 + tuning.WIDENING * scale / covariance.deviation)
        widths *= np.minimum(np.cosh(self.logits / 2), tuning.WIDEST_NEAR_BOUND)
        logits = bounded(self.logits + widths * covariance.to_entries(covariance.colour(white)))
        requests = [Request(int(i), row) for i, row in zip(owners, logits, strict=True)]
        values, increments = yield from search.simulate(requests)

        whole = np.isfinite(values).all(axis=1)
        owners, white, values = owners[whole], white[whole], values[whole]
        for owner in np.unique(owners):
            self.estimates[owner] = values[owners == owner].mean(axis=0)
        shares = weights[owners] / importance[owners, None]
        response = contrasts(owners, np.einsum("sq,sqt->st", shares, increments[whole]))
        if not response.any():
            self.flat += bool(whole.all())
            return np.zeros_like(self.logits)
        self.flat = 0
        ahead, self.moments = innovations(response, self.moments)
        # The factor is lower triangular, so a white number changes no control before its own.
        credited = ahead[:, first_steps(search.space)[covariance.firsts]]
        return covariance.to_entries(covariance.colour(np.sum(white * credited, axis=0)))

    def _check_is_due(self, search: Search) -> bool:
        """A mean with nothing to keep earns longer intervals; other goals need fresh values."""
        if self.flat >= tuning.FLAT_BATCHES or not self.affordable(search):
            return True
        each, least = search.realizations, tuning.LEAST_BATCHES_BETWEEN * tuning.BATCH
        interval: float = max(tuning.FEWEST_BETWEEN * each, least)
        if not search.stage.measure.kind.risk and not search.goal.kept:
            earned = min(tuning.MOST_BETWEEN * each * self.damping, search.progress.spent / 2)
            interval = max(interval, earned)
        return self.unchecked >= interval

    def _check(self, search: Search, goal: Goal) -> Asking[None]:
        """Simulate every realization. If the steps since the last check lost, take them back."""
        point = yield from search.evaluate(self.logits)
        if point is None:
            return
        lagrangian = self.lagrangian
        if lagrangian.merit(goal, point.values) > lagrangian.merit(goal, lagrangian.anchor.values):
            lagrangian.anchor = point
            self.damping = min(self.damping * tuning.RECOVERY, 1.0)
        else:
            self.damping *= tuning.CUT
            self.momentum = np.zeros_like(self.momentum)
        self.logits, self.estimates = lagrangian.anchor.logits, lagrangian.anchor.values.copy()
        lagrangian.multipliers = lagrangian.next_multipliers(goal, self.estimates)
        if not search.goal.feasible(self.estimates):
            lagrangian.stiffen()
        self.unchecked = 0
        yield from search.backtrack(point)


def _aim(goal: Goal) -> Goal:
    """Aims at the middle of the tolerance, so that noise to either side leaves a point feasible."""
    if goal.exact:
        return goal.aim()
    slack = goal.tolerance / 2
    return replace(goal, kept=tuple(replace(c, allowance=c.allowance + slack) for c in goal.kept))


def _unit(vector: Floats) -> Floats:
    """Scaled to a root mean square of 1."""
    return vector / (float(np.sqrt(np.mean(vector**2))) or 1.0)
