"""`auto`: many small stochastic steps with momentum, checked now and then on the whole ensemble."""

from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.compiler.plan.stages import AUTO_BATCH
from wagopt.runtime.optimize.attribution import contrasts, first_steps, surprises
from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.lagrangian import Lagrangian
from wagopt.runtime.optimize.measures import blurred_weights
from wagopt.runtime.optimize.messages import Point, Request
from wagopt.runtime.optimize.pooling import pooled
from wagopt.runtime.optimize.search import Asking, Search, bounded

STEP = 0.75  # root mean square of a step at full boldness, in logits
DECAY = 0.8  # boldness falls as this power of the share of the budget that is left
# Steps grow over this share of the budget, or so many simulations. Long ones at once would settle
# which wells to shut on the evidence of a few realizations, and a shut well seldom comes back.
WARM_UP, LEAST_WARM_UP = 0.25, 160
MOMENTUM = 0.5
RUN = 5  # simulations of one realization in a batch
BLUR = 0.3  # of the ranking of realizations, in standard deviations at full boldness
WIDER = 0.35  # logits added to perturbations at full boldness, so that they see past kinks
WIDEST = 2.0  # perturbations grow up to this factor where the logit flattens near a bound
SLOWER, FASTER, SLOWEST = 0.5, 1.3, 1e-3  # the pace after a failed and a passed check; its end
FLAT_LIMIT = 3
FEWEST, MOST = 4, 16  # simulations between checks, for each realization


@dataclass(eq=False)
class Auto:
    """The state of `auto`."""

    logits: Floats
    estimates: Floats  # each realization's values when it was last simulated
    momentum: Floats
    moments: Floats  # of the responses before and after the start of each control step
    credit: Floats  # each realization's claim to be simulated next
    lagrangian: Lagrangian  # its anchor is the last point that passed a check
    unchecked: int = 0  # simulations since the last check
    pace: float = 1.0
    flat: int = 0  # batches in a row without any response

    @classmethod
    def begin(cls, space: ControlSpace, goal: Goal, start: Point) -> "Auto":
        """At the start of a stage."""
        lagrangian = Lagrangian.begin(goal, start)
        # Losing the whole tolerance prices a kept measure about as high as the objective.
        own = start.values[:, goal.objective.column]
        leverage = np.abs(goal.objective.weights(start.values) * own).sum()
        lagrangian.penalty = max(goal.objective.stage.violation, 0.01) / (float(leverage) or 1.0)
        return cls(
            logits=start.logits,
            estimates=start.values.copy(),
            momentum=np.zeros_like(start.logits),
            moments=np.zeros((3, space.step_days.size - 1)),
            credit=np.zeros(len(start.values)),
            lagrangian=lagrangian,
        )

    def affordable(self, search: Search) -> bool:
        """Whether the budget has room for a gradient and a check."""
        return search.stage.perturbations(search.realizations) + search.realizations <= search.left

    def iterate(self, search: Search) -> Asking[None]:
        """One gradient and one step, and a check if it is due."""
        stage, level, goal = search.stage, search.progress.level, _aim(search.goal)
        batch = stage.perturbations(search.realizations)
        warmed = min(search.progress.spent / max(WARM_UP * stage.budget, LEAST_WARM_UP), 1.0)
        boldness = self.pace * (search.left / stage.budget) ** DECAY

        uphill = yield from self._gradient(search, goal, boldness)
        if uphill.any():
            self.momentum = MOMENTUM * self.momentum + _unit(uphill)
            step = pooled(search.space, search.covariance, self.momentum, boldness)
            evidence = min((batch / AUTO_BATCH) ** 0.5, 3.0)
            length = STEP * stage.initial_step * boldness * (0.25 + 0.75 * warmed) * evidence
            self.logits = bounded(self.logits + length * _unit(step))

        self.unchecked += batch
        if self._check_is_due(search):
            yield from self._check(search, goal)
        if stage.multiscale and level.used_up(search.progress.spent, stage.budget):
            level.began = search.progress.spent
            self.logits = level.refine(search.space, stage.multiscale, self.logits)
        if self.flat >= FLAT_LIMIT or self.pace < SLOWEST:
            search.progress.stop_reason = "flat" if self.flat else "no_ascent"

    def _weights(self, search: Search, goal: Goal, boldness: float) -> Floats:
        """The derivative of the merit by each of the estimates."""
        blur = BLUR * boldness * search.random().standard_normal((32, search.realizations))
        prices = [1.0, *self.lagrangian.prices(goal, self.estimates)]
        weights = np.zeros_like(self.estimates)
        for criterion, price in zip((goal.objective, *goal.kept), prices, strict=True):
            own = blurred_weights(
                criterion.stage.measure, self.estimates[:, criterion.column], blur
            )
            weights[:, criterion.column] += price * criterion.scale * own
        return weights

    def _take_turns(self, importance: Floats, batch: int) -> Ints:
        """Simulations for each realization: few have a turn, each as often as it matters."""
        counts = np.zeros(importance.size, dtype=np.int64)
        for turn in np.array_split(np.arange(batch), max(round(batch / RUN), 1)):
            self.credit += importance / importance.sum()
            chosen = np.where(importance > 0, self.credit, -np.inf).argmax()
            self.credit[chosen] -= 1
            counts[chosen] += turn.size
        return counts

    def _gradient(self, search: Search, goal: Goal, boldness: float) -> Asking[Floats]:
        """An estimate of the covariance times the merit's gradient; zero if nothing was learnt."""
        covariance, weights = search.covariance, self._weights(search, goal, boldness)
        importance = np.abs(weights) @ (np.abs(self.estimates).mean(axis=0) + 1.0)
        if not importance.any():
            importance += 1.0
        batch = search.stage.perturbations(search.realizations)
        owners, white = search.draw(self._take_turns(importance, batch))
        widths = covariance.to_entries(1 + WIDER * boldness / covariance.deviation)
        widths *= np.minimum(np.cosh(self.logits / 2), WIDEST)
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
        ahead, self.moments = surprises(response, self.moments)
        # The factor is lower triangular, so a white number changes no control before its own.
        credited = ahead[:, first_steps(search.space)[covariance.firsts]]
        return covariance.to_entries(covariance.colour(np.sum(white * credited, axis=0)))

    def _check_is_due(self, search: Search) -> bool:
        """A mean with nothing to keep earns longer intervals; other goals need fresh values."""
        if self.flat >= FLAT_LIMIT or not self.affordable(search):
            return True
        interval: float = max(FEWEST * search.realizations, 3 * AUTO_BATCH)
        if search.stage.measure.statistic == "mean" and not search.goal.kept:
            earned = min(MOST * search.realizations * self.pace, search.progress.spent / 2)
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
            self.pace = min(self.pace * FASTER, 1.0)
        else:
            self.pace *= SLOWER
            self.momentum = np.zeros_like(self.momentum)
        self.logits, self.estimates = lagrangian.anchor.logits, lagrangian.anchor.values.copy()
        lagrangian.multipliers = lagrangian.prices(goal, self.estimates)
        if not search.goal.feasible(self.estimates):
            lagrangian.stiffen()
        self.unchecked = 0


def _aim(goal: Goal) -> Goal:
    """Aims at the middle of the tolerance, so that noise to either side leaves a point feasible."""
    slack = goal.objective.stage.violation / 2
    return replace(goal, kept=tuple(replace(c, allowance=c.allowance + slack) for c in goal.kept))


def _unit(vector: Floats) -> Floats:
    """Scaled to a root mean square of 1."""
    return vector / (float(np.sqrt(np.mean(vector**2))) or 1.0)
