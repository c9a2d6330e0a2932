"""Steepest ascent with step halving, as published (section 2.2.1)."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.runtime.optimize.convergence import FINAL
from wagopt.runtime.optimize.directions import direction
from wagopt.runtime.optimize.goal import Criterion, Goal
from wagopt.runtime.optimize.lagrangian import Lagrangian
from wagopt.runtime.optimize.messages import Point, Request, StopReason
from wagopt.runtime.optimize.projection import Projection
from wagopt.runtime.optimize.search import Asking, Search, bounded


@dataclass(eq=False)
class Ascent:
    """The state of the five published methods."""

    current: Point
    lagrangian: Lagrangian
    failures: int = 0  # directions in a row that led nowhere
    projection: Projection | None = None  # under `subject to`, to end on the bounds

    @classmethod
    def begin(cls, space: ControlSpace, goal: Goal, start: Point) -> "Ascent":
        """At the start of a stage."""
        projection = Projection.begin(len(goal.kept), start.logits.size)
        return cls(
            start, Lagrangian.begin(goal, start), 0, projection if goal.constrained else None
        )

    def affordable(self, search: Search) -> bool:
        """Whether the budget has room for a gradient and one trial."""
        reserve = self._reserve(search)
        return int(self._counts(search).sum()) + search.realizations + reserve <= search.left

    def iterate(self, search: Search) -> Asking[None]:
        """One gradient and its line search, then whichever outer loop is due."""
        old, goal = self.current, search.goal.aim()
        uphill, flat = yield from self._direction(search)
        new = yield from self._line_search(search, uphill)
        if new:
            yield from search.backtrack(new)
        self.current = new or old
        self.failures = 0 if new else self.failures + 1
        stalled = self.failures > search.stage.resamples
        if stalled:
            self.failures = 0
        change = self.lagrangian.change(goal, old, self.current)
        level = search.progress.level

        done = False
        strays = self.lagrangian.strays(goal, old, self.current)
        if stalled or strays or (new and change.within(self.lagrangian.tolerance)):
            done = self.lagrangian.update(goal, self.current, strays)
        if search.stage.multiscale is not None:
            over = stalled or (new is not None and change.within(level.tolerance))
            if over or level.used_up(search.progress.spent, search.stage.budget):
                settled = yield from self._next_level(search)
                done = settled and (done or not goal.kept)
            else:
                done = False
        if done:
            stuck: StopReason = "flat" if flat else "no_ascent"
            search.progress.stop_reason = stuck if stalled else "converged"
        if self.projection and (done or not self.affordable(search)):
            yield from self.projection.restore(search, self.current)

    def _reserve(self, search: Search) -> int:
        return self.projection.reserve(search) if self.projection else 0

    def _terms(self, search: Search) -> list[tuple[Criterion, Floats]]:
        """The merit's derivative by each realization, for the objective and each kept measure."""
        goal, values = search.goal.aim(), self.current.values
        multipliers = [1.0, *self.lagrangian.next_multipliers(goal, values)]
        return [
            (criterion, multiplier * criterion.weights(values))
            for criterion, multiplier in zip((goal.objective, *goal.kept), multipliers, strict=True)
        ]

    def _counts(self, search: Search) -> Ints:
        """The stage's ratio for the realizations that decide its measure, 1:1 for constraints."""
        (_, own), *kept = self._terms(search)
        counts = np.zeros(search.realizations, dtype=np.int64)
        for _, weights in kept:
            counts[weights != 0] = 1
        if self.projection:  # a bound that does not bind yet is watched all the same
            for criterion in search.goal.kept:
                counts[criterion.weights(self.current.values) != 0] = 1
        support = search.stage.measure.support(search.realizations)
        total = search.stage.perturbations(search.realizations)
        if search.goal.objective.probabilities and (weighing := int(np.count_nonzero(own))):
            # A tail of unlikely realizations holds more of them.
            total, support = max(total, round(total * weighing / support)), weighing
        deciding = search.random().permutation(np.argsort(own == 0, kind="stable")[:support])
        each, more = divmod(total, support)
        counts[deciding] = each + (np.arange(support) < more)
        return counts

    def _direction(self, search: Search) -> Asking[tuple[Floats, bool]]:
        """The search direction, and whether the perturbations changed nothing at all."""
        covariance, here = search.covariance, self.current
        owners, white = search.draw(self._counts(search))
        logits = bounded(here.logits + covariance.to_entries(covariance.colour(white)))
        requests = [Request(int(i), row) for i, row in zip(owners, logits, strict=True)]
        values, _ = yield from search.simulate(requests)

        whole = np.isfinite(values).all(axis=1)
        owners, values = owners[whole], values[whole]
        moves = covariance.to_steps(logits[whole] - here.logits)
        uphill = np.zeros(covariance.firsts.size)
        for criterion, weights in self._terms(search):
            perturbed, base = values[:, criterion.column], here.values[:, criterion.column]
            uphill += direction(
                search.stage.method, covariance, owners, moves, perturbed, base, weights
            )
        if self.projection and owners.size:
            self.projection.observe(*self._bounds_seen(search, owners, moves, values))
        column = search.goal.objective.column
        flat = whole.any() and np.array_equal(values[:, column], here.values[owners, column])
        return covariance.to_entries(uphill), bool(flat)

    def _bounds_seen(
        self, search: Search, owners: Ints, moves: Floats, values: Floats
    ) -> tuple[Floats, Floats]:
        """The responses of the objective and of each bound, and the bounds' normals."""
        goal, covariance, here = search.goal, search.covariance, self.current.values
        responses, normals = [], []
        for criterion in (goal.objective, *goal.kept):
            weights = criterion.weights(here)
            perturbed, base = values[:, criterion.column], here[:, criterion.column]
            responses.append(weights[owners] * weights.size * (perturbed - base[owners]))
            # EnOpt's own direction is lost in the differences between realizations.
            normal = direction("ss_stosag", covariance, owners, moves, perturbed, base, weights)
            normals.append(covariance.to_entries(normal))
        return np.array(responses) / covariance.deviation.mean(), np.array(normals[1:])

    def _line_search(self, search: Search, uphill: Floats) -> Asking[Point | None]:
        """The first trial that gains; failing that, what the stage's policy says."""
        if not uphill.any():
            return None

        def merit(point: Point) -> float:
            return self.lagrangian.merit(search.goal.aim(), point.values)

        step = search.stage.initial_step * uphill / np.abs(uphill).max()
        trials = []
        for cut in range(search.stage.step_cuts + 1):
            if search.left < search.realizations + (self._reserve(search) if cut else 0):
                break
            trial = yield from search.evaluate(bounded(self.current.logits + step / 2**cut))
            if trial is not None:
                if merit(trial) > merit(self.current):
                    return trial
                trials.append(trial)
        if search.stage.failed_search == "accept_best":
            return max(trials, key=merit, default=None)
        return None

    def _next_level(self, search: Search) -> Asking[bool]:
        """End a level of Hi-MO; true if it came out where the one before did."""
        level, settings = search.progress.level, search.stage.multiscale
        assert settings is not None
        change = self.lagrangian.change(search.goal.aim(), level.anchor, self.current)
        settled = level.number > 0 and change.within(FINAL)
        level.anchor, level.began = self.current, search.progress.spent
        merged = level.refine(search.space, settings, self.current.logits)
        moved = not np.allclose(merged, self.current.logits, rtol=0, atol=1e-12)
        if moved and not settled and search.left >= search.realizations:
            self.current = (yield from search.evaluate(merged)) or self.current
        return settled
