"""What every method works with: a stage's progress, its budget and its random numbers."""

from collections.abc import Generator
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import LOGIT_LIMIT, ControlSpace
from wagopt.compiler.plan.stages import Stage
from wagopt.runtime.optimize.covariance import Covariance
from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.messages import Point, Request, StopReason
from wagopt.runtime.optimize.multiscale import Level

T = TypeVar("T")
# Yields batches, is sent their values and increments, and returns a T.
Asking = Generator[list[Request], tuple[Floats, Floats], T]

# Backtracking goes this share of the way to the bound, unless that is too little to be worth it.
BACKTRACK, LEAST_BACKTRACK = 0.95, 0.02


@dataclass(eq=False)
class Progress:
    """How far a stage has come."""

    stage: Stage
    start: Point
    best: Point
    level: Level
    spent: int = 0
    iteration: int = 0
    stop_reason: StopReason | None = None


def bounded(logits: Floats) -> Floats:
    """Within the range that the optimizer works in."""
    return np.clip(logits, -LOGIT_LIMIT, LOGIT_LIMIT)


def unit(vector: Floats) -> Floats:
    """Scaled to a root mean square of 1."""
    return vector / (float(np.sqrt(np.mean(vector**2))) or 1.0)


@dataclass(frozen=True, eq=False)
class Search:
    """One iteration's view of a stage."""

    space: ControlSpace
    index: int
    goal: Goal
    covariance: Covariance
    progress: Progress

    @property
    def stage(self) -> Stage:
        """Its settings."""
        return self.progress.stage

    @property
    def realizations(self) -> int:
        """How many take part."""
        return len(self.progress.start.values)

    @property
    def left(self) -> int:
        """Simulations that the budget still allows."""
        return self.stage.budget - self.progress.spent

    def random(self, *key: int) -> np.random.Generator:
        """Numbers that depend on the seed, the stage, the iteration and `key` alone."""
        place = (self.index, self.progress.iteration, *key)
        return np.random.default_rng(np.random.SeedSequence(self.stage.seed, spawn_key=place))

    def draw(self, counts: Ints) -> tuple[Ints, Floats]:
        """So many standard normal vectors for each realization, and whose each one is."""
        white = [
            self.random(realization, number).standard_normal(self.covariance.firsts.size)
            for realization, count in enumerate(counts.tolist())
            for number in range(count)
        ]
        return np.repeat(np.arange(counts.size), counts), np.array(white)

    def simulate(self, requests: list[Request]) -> Asking[tuple[Floats, Floats]]:
        """Spend a batch."""
        self.progress.spent += len(requests)
        return (yield requests)

    def evaluate(self, logits: Floats) -> Asking[Point | None]:
        """Simulate every realization. None if any fails, for a part compares with nothing."""
        values, _ = yield from self.simulate([Request(i, logits) for i in range(self.realizations)])
        if not np.isfinite(values).all():
            return None
        point = Point(logits, values)
        self.progress.best = max(self.progress.best, point, key=self.goal.rank)
        return point

    def backtrack(self, point: Point) -> Asking[None]:
        """If a better point breaks an exact bound, try the way to it from the best feasible one."""
        goal, best = self.goal, self.progress.best
        if not goal.exact or goal.feasible(point.values) or not goal.feasible(best.values):
            return
        here, there = goal.margins(best.values), goal.margins(point.values)
        share = BACKTRACK * np.min(here[there < 0] / (here - there)[there < 0])
        better = goal.objective.gain(point.values) > goal.objective.gain(best.values)
        if better and share > LEAST_BACKTRACK and self.left >= self.realizations:
            yield from self.evaluate(best.logits + share * (point.logits - best.logits))
