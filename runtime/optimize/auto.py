"""`auto`: stochastic ascent with momentum, and no line search."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.messages import Point, Request
from wagopt.runtime.optimize.search import Asking, Search, bounded


@dataclass(eq=False)
class Auto:
    """The state of `auto`."""

    current: Point
    momentum: Floats

    @classmethod
    def begin(cls, goal: Goal, start: Point) -> "Auto":
        """At the start of a stage."""
        return cls(start, np.zeros_like(start.logits))

    def affordable(self, search: Search) -> bool:
        """Whether the budget has room for a gradient and a survey."""
        return search.stage.perturbations(search.realizations) + search.realizations <= search.left

    def iterate(self, search: Search) -> Asking[None]:
        """One gradient and one step."""
        goal, here, covariance = search.goal, self.current, search.covariance
        weights = np.zeros_like(here.values)
        prices = [1.0, *np.maximum(-200 * goal.margins(here.values), 0.0)]
        for criterion, price in zip((goal.objective, *goal.kept), prices, strict=True):
            weights[:, criterion.column] += price * criterion.weights(here.values)
        size = np.abs(weights).sum(axis=1) + 1e-300
        count = search.stage.perturbations(search.realizations)
        owners, white = search.draw(search.random().multinomial(count, size / size.sum()))
        moves = covariance.to_entries(covariance.colour(white))
        values, _ = yield from search.simulate(
            [Request(int(i), bounded(here.logits + m)) for i, m in zip(owners, moves, strict=True)]
        )
        response = np.sum((values - here.values[owners]) * weights[owners], axis=1) / size[owners]
        self.momentum = 0.7 * self.momentum + np.nan_to_num(response) @ moves
        length = search.stage.initial_step * search.left / search.stage.budget
        step = length * self.momentum / (np.abs(self.momentum).max() or 1.0)
        self.current = (yield from search.evaluate(bounded(here.logits + step))) or here
