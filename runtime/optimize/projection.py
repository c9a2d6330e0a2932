"""Gradient projection: following the bounds that bind, and ending on them.

The perturbations that give the objective's gradient give each bound's too. How their responses
vary together is known far better than any one gradient, and is all that the multipliers need.
"""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.runtime.optimize.messages import Point
from wagopt.runtime.optimize.search import Asking, Search, bounded, unit

MEMORY = 0.7  # kept from batch to batch
EVIDENCE = 40  # about so many simulations stand behind the direction of a step
# Restoration, at the end of a stage
FEWEST_TRIES, MOST_TRIES = 2, 8  # each simulates the whole ensemble
RESERVE = 0.06  # of the budget, within those numbers
SPARE = 2.5e-4  # it aims this far inside a bound, and is content with twice that
SAFETY = 0.25  # the share of its miss by which a try from outside, or the last, aims further in
LONGEST = 1.0  # root mean square of one step, in logits


@dataclass(eq=False)
class Projection:
    """What the perturbations have shown of the objective and of each measure that is bounded."""

    gram: Floats  # mean products of their responses, per logit; the objective comes first
    normals: Floats  # for each bound, the direction in which its margin rises
    weight: float = 0.0  # of the batches in `gram`

    @classmethod
    def begin(cls, bounds: int, size: int) -> "Projection":
        return cls(np.zeros((bounds + 1, bounds + 1)), np.zeros((bounds, size)))

    def observe(self, responses: Floats, normals: Floats) -> None:
        """`responses` has a row for each measure: its gain per logit in each simulation."""
        self.weight = MEMORY * self.weight + 1
        self.gram += (responses @ responses.T / responses.shape[1] - self.gram) / self.weight
        self.normals = MEMORY * self.normals + [unit(normal) for normal in normals]

    def multipliers(self, margins: Floats, length: float) -> Floats:
        """With which a step of this length gains most and ends within the bounds, or nears them."""
        found = self._solve(np.zeros_like(margins))
        for _ in range(3):  # the step's length depends on the multipliers that it decides
            mix = np.append(1.0, found)
            steepness = max(float(mix @ self.gram @ mix), 0.01 * self.gram[0, 0], 1e-30) ** 0.5
            found = self._solve(margins * steepness / (self._reach * length))
        return found

    def reserve(self, search: Search) -> int:
        """The simulations to keep for `restore`, once a gradient has shown it the way."""
        tries = int(RESERVE * search.stage.budget / search.realizations)
        return min(max(tries, FEWEST_TRIES), MOST_TRIES) * search.realizations if self.weight else 0

    def restore(self, search: Search, point: Point) -> Asking[None]:
        """From a point near the bounds onto them, along their normals, by Broyden's method."""
        goal, normals = search.goal, np.array([unit(normal) for normal in self.normals])
        spreads = np.sqrt(self.gram.diagonal()[1:])
        # On the low side, so that the first try passes the bound and the next can interpolate.
        slopes = 0.7 * self._reach * self.gram[1:, 1:] / np.where(spreads > 0, spreads, 1.0)
        margins, radius = goal.margins(point.values), LONGEST
        held = margins < 0
        for _ in range(MOST_TRIES):
            if margins.min() >= 0:  # give up whatever is to spare at the objective's cost
                held |= self.multipliers(margins, LONGEST) > 0
            else:
                held |= margins < -margins.min()
            settled = (margins >= 0) & (~held | (margins <= 2 * SPARE))
            if settled.all() or search.left < search.realizations:
                return
            miss, last = SPARE - margins, search.left < 2 * search.realizations
            miss += SAFETY * np.abs(miss) * ((margins < 0) | last)
            step = np.zeros_like(margins)
            step[held] = np.linalg.lstsq(slopes[held][:, held], miss[held], 1e-3)[0]
            if not (length := float(np.sqrt(np.mean((step @ normals) ** 2)))):
                return
            step *= min(radius / length, 1.0)
            tried = yield from search.evaluate(bounded(point.logits + step @ normals))
            if tried is None:
                return
            found = goal.margins(tried.values)
            slopes += np.outer(found - margins - slopes @ step, step) / (step @ step)
            if _distance(found, held) < _distance(margins, held):
                point, margins = tried, found
            else:
                radius = min(radius, length) * 0.7

    @property
    def _reach(self) -> float:
        """What a step along an estimated gradient gains, against a random change as long."""
        controls = self.normals.shape[1]
        return float(np.sqrt(controls * EVIDENCE / (controls + EVIDENCE)))

    def _solve(self, room: Floats) -> Floats:
        """The least multipliers under which no margin falls by more than its `room`."""
        found = np.zeros_like(room)
        for _ in range(30):  # Gauss-Seidel, which stays finite where bounds conflict
            for index, row in enumerate(self.gram[1:]):
                if own := row[index + 1]:
                    rise = row[0] + row[1:] @ found + room[index]
                    found[index] = max(found[index] - rise / own, 0.0)
        return found


def _distance(margins: Floats, held: Flags) -> float:
    """From lying on the bounds that are `held` and within the others."""
    return float(np.linalg.norm(np.where(held, margins, np.minimum(margins, 0.0))))
