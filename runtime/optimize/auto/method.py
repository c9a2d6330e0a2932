"""`auto`: many small stochastic steps with momentum, checked now and then on the whole ensemble."""

from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.dsl.choices import LEAST_DIVISOR, QUANTITIES
from wagopt.runtime.optimize.auto import tuning
from wagopt.runtime.optimize.auto.attribution import contrasts, first_steps, innovations
from wagopt.runtime.optimize.auto.pooling import pooled
from wagopt.runtime.optimize.goal import Criterion, Goal
from wagopt.runtime.optimize.lagrangian import Lagrangian, balanced_penalty
from wagopt.runtime.optimize.measures import blurred_weights
from wagopt.runtime.optimize.messages import Point, Request, column_of
from wagopt.runtime.optimize.projection import Projection
from wagopt.runtime.optimize.search import Asking, Search, bounded, unit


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
    projection: Projection | None = None
    bound_moments: Floats | None = None  # like `moments`, for each bound of the projection

    @classmethod
    def begin(cls, space: ControlSpace, goal: Goal, start: Point) -> "Auto":
        """At the start of a stage."""
        lagrangian = Lagrangian.begin(goal, start)
        lagrangian.penalty = balanced_penalty(goal, start)
        moments, bounds = np.zeros((3, space.step_days.size - 1)), len(goal.kept)
        projected = goal.constrained or (goal.exact and _projects(goal))
        return cls(
            logits=start.logits,
            estimates=start.values.copy(),
            momentum=np.zeros_like(start.logits),
            moments=moments,
            priority=np.zeros(len(start.values)),
            lagrangian=lagrangian,
            projection=Projection.begin(bounds, start.logits.size) if projected else None,
            bound_moments=np.array([moments] * bounds) if projected else None,
        )

    def affordable(self, search: Search) -> bool:
        """Whether the budget has room for a gradient, a check, and the way back to the bounds."""
        each = search.realizations
        if self.projection:
            reserve = self.projection.reserve(search)
        else:
            reserve = each if search.goal.exact and search.progress.spent else 0
        return search.stage.perturbations(each) + each + reserve <= search.left

    def iterate(self, search: Search) -> Asking[None]:
        """One gradient and one step, and a check if it is due."""
        stage, level, goal = search.stage, search.progress.level, _aim(search.goal)
        batch = stage.perturbations(search.realizations)
        warm_up = max(tuning.WARM_UP * stage.budget, tuning.LEAST_WARM_UP)
        warmed = min(search.progress.spent / warm_up, 1.0)
        scale = self.damping * (search.left / stage.budget) ** tuning.DECAY
        batch_factor = min((batch / tuning.BATCH) ** 0.5, tuning.LONGEST_FOR_BATCH)
        ramp = tuning.FIRST_STEP + (1 - tuning.FIRST_STEP) * warmed
        length = tuning.STEP * stage.initial_step * scale * ramp * batch_factor

        uphill = yield from self._gradient(search, goal, scale, length)
        if uphill.any():
            self.momentum = tuning.MOMENTUM * self.momentum + unit(uphill)
            step = pooled(search.space, search.covariance, self.momentum, scale)
            self.logits = bounded(self.logits + length * unit(step))

        self.unchecked += batch
        if self._check_is_due(search):
            yield from self._check(search, goal)
        if stage.multiscale and level.used_up(search.progress.spent, stage.budget):
            level.began = search.progress.spent
            self.logits = level.refine(search.space, stage.multiscale, self.logits)
        if self.flat >= tuning.FLAT_BATCHES or self.damping < tuning.LEAST_SCALE:
            search.progress.stop_reason = "flat" if self.flat else "no_ascent"
        if self.projection and (search.progress.stop_reason or not self.affordable(search)):
            yield from self.projection.restore(search, self.lagrangian.anchor)

    def _steers(self, goal: Goal) -> bool:
        """Whether the projection sets the multipliers, and not the augmented Lagrangian."""
        return self.projection is not None and _projects(goal)

    def _weights(self, search: Search, goal: Goal, scale: float) -> Floats:
        """The derivatives by each of the estimates: of the objective, then of each kept measure."""
        noise = search.random().standard_normal((tuning.RANK_SAMPLES, search.realizations))
        blur = tuning.RANK_BLUR * scale * noise
        weights = np.zeros((1 + len(goal.kept), *self.estimates.shape))
        for table, criterion in zip(weights, (goal.objective, *goal.kept), strict=True):
            values = self.estimates[:, criterion.column]
            own = blurred_weights(criterion.measure, values, blur, criterion.probabilities)
            table[:] = criterion.scale * own[:, None] * _by_sums(criterion, self.estimates)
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

    def _gradient(self, search: Search, goal: Goal, scale: float, length: float) -> Asking[Floats]:
        """An estimate of the covariance times the merit's gradient; zero if nothing was learnt."""
        covariance, each = search.covariance, self._weights(search, goal, scale)
        steers, lagrangian = self._steers(goal), self.lagrangian
        multipliers = (
            lagrangian.multipliers if steers else lagrangian.next_multipliers(goal, self.estimates)
        )
        weights = np.tensordot([1.0, *multipliers], each, axes=1)
        # The order of a sum goes by its length, and a new quantity must not change any rounding.
        used = slice(max(3, *(c.column + 1 for c in (goal.objective, *goal.kept))))
        importance = np.abs(weights[:, used]) @ (np.abs(self.estimates[:, used]).mean(axis=0) + 1.0)
        if steers:  # a bound that does not bind yet is watched all the same
            claims = np.abs(each * self.estimates).sum(axis=2) + 1e-30
            importance = (claims / claims.sum(axis=1, keepdims=True)).sum(axis=0)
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
        self._update_estimates(owners, values, together=steers)
        shares = each[:, owners] / importance[owners, None]
        earnings = np.einsum("csq,sqt->cst", shares, increments[whole])
        responses = np.array([contrasts(owners, table) for table in earnings])

        def credited(response: Floats, moments: Floats) -> Floats:
            if not response.any():
                return np.zeros_like(self.logits)
            ahead, moments[:] = innovations(response, moments)
            # The factor is lower triangular, so a white number changes no control before its own.
            own = ahead[:, first_steps(search.space)[covariance.firsts]]
            return covariance.to_entries(covariance.colour(np.sum(white * own, axis=0)))

        if self.projection and self.bound_moments is not None and responses.any():
            rough = map(credited, responses[1:], self.bound_moments)
            normals = np.array([pooled(search.space, covariance, n, scale) for n in rough])
            width = float(covariance.deviation.mean()) + tuning.WIDENING * scale
            self.projection.observe(responses.sum(axis=2) * importance.sum() / width, normals)
            if steers:
                margins = goal.margins(self.estimates)
                if not search.goal.feasible(search.progress.best.values):
                    urgency = tuning.URGENCY ** (search.progress.spent / search.stage.budget)
                    margins = np.where(margins < 0, urgency * margins, margins)
                multipliers = self.projection.multipliers(margins, length)
                lagrangian.multipliers = multipliers
        response = np.tensordot([1.0, *multipliers], responses, axes=1)
        self.flat = 0 if response.any() else self.flat + bool(whole.all())
        return credited(response, self.moments)

    def _update_estimates(self, owners: Ints, values: Floats, together: bool) -> None:
        """If `together`, the realizations that had no turn are taken to move like the others."""
        seen = np.unique(owners)
        new = [values[owners == owner].mean(axis=0) for owner in seen]
        if together and new:
            self.estimates += np.mean(new - self.estimates[seen], axis=0)
        for owner, row in zip(seen, new, strict=True):
            self.estimates[owner] = row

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
        if self._gains(goal, lagrangian.anchor.values, point.values):
            lagrangian.anchor = point
            self.damping = min(self.damping * tuning.RECOVERY, 1.0)
        else:
            self.damping *= tuning.CUT
            self.momentum = np.zeros_like(self.momentum)
        self.logits, self.estimates = lagrangian.anchor.logits, lagrangian.anchor.values.copy()
        self.unchecked = 0
        if not self._steers(goal):
            lagrangian.multipliers = lagrangian.next_multipliers(goal, self.estimates)
            if not search.goal.feasible(self.estimates):
                lagrangian.stiffen()
            if self.projection is None or self.affordable(search):
                yield from search.backtrack(point)

    def _gains(self, goal: Goal, old: Floats, new: Floats) -> bool:
        """If steered: nearer the bounds, or better with or without the margins at their price."""
        if not (self.projection and self._steers(goal)):
            return self.lagrangian.merit(goal, new) > self.lagrangian.merit(goal, old)
        prices = self.projection.multipliers(np.zeros(len(goal.kept)), 1.0)
        traded = (prices * (self.lagrangian.multipliers > 0)) @ (
            goal.margins(new) - goal.margins(old)
        )
        rise = goal.objective.gain(new) - goal.objective.gain(old)
        return goal.shortfall(new) < goal.shortfall(old) or rise + max(float(traded), 0.0) > 0


def _by_sums(criterion: Criterion, values: Floats) -> Floats:
    """Its quantity's derivatives by those that add up through time, as attribution needs."""
    slopes = np.zeros_like(values)
    if ratio := QUANTITIES[criterion.measure.quantity].ratio:
        above, below = map(column_of, ratio)
        slopes[:, above] = 1 / np.maximum(values[:, below], LEAST_DIVISOR)
        slopes[:, below] = -values[:, criterion.column] * slopes[:, above]
    else:
        slopes[:, criterion.column] = 1.0
    return slopes


def _aim(goal: Goal) -> Goal:
    """Aims at the middle of the tolerance, so that noise to either side leaves a point feasible."""
    if goal.exact:
        return goal.aim()
    slack = goal.tolerance / 2
    return replace(goal, kept=tuple(replace(c, allowance=c.allowance + slack) for c in goal.kept))


def _projects(goal: Goal) -> bool:
    """Whether the responses show how the objective trades against each bound.

    They do not between measures of one quantity, or for a spread. Those turn on how the
    realizations' gradients differ, and each perturbation is tried on one realization alone.
    """
    own = goal.objective.measure
    measures = [criterion.measure for criterion in goal.kept]
    apart = all(each.quantity != own.quantity for each in measures)
    return bool(measures) and apart and not any(each.kind.spread for each in (own, *measures))
