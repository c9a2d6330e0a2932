"""The covariance of perturbations: spherical in time within a series, none between series.

A series may be parted into groups, which are then as independent as series are.
"""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.compiler.plan.stages import Stage


def spherical(days: Floats, correlation: float) -> Floats:
    """Correlations between controls at these days (equation 2.17)."""
    if correlation <= 0:
        return np.eye(days.size)
    lag = np.minimum(np.abs(days[:, None] - days) / correlation, 1.0)
    return np.asarray(1.0 - 1.5 * lag + 0.5 * lag**3)


@dataclass(frozen=True, eq=False)
class _Block:
    """Series that have the same steps and correlation, and so share their matrices."""

    steps: Ints  # (series, steps of one)
    days: Floats
    correlation: float

    @cached_property
    def factor(self) -> Floats:
        # The nugget keeps a correlation far longer than the lifetime positive definite.
        matrix = spherical(self.days, self.correlation) + 1e-12 * np.eye(self.days.size)
        return np.linalg.cholesky(matrix).astype(np.float64)

    @cached_property
    def window(self) -> Floats:
        matrix = spherical(self.days, self.correlation)
        return np.asarray(matrix / matrix.sum(axis=0))


class Covariance:
    """Over steps: runs of entries that move as one, which outside Hi-MO are single entries.

    Every method takes vectors along the last axis.
    """

    def __init__(self, space: ControlSpace, stage: Stage, firsts: Ints, least_days: float) -> None:
        """`firsts` holds the first entry of each step; `least_days` lengthens the correlation."""
        self.firsts = firsts
        self.sizes = np.diff(firsts, append=space.start.size)
        self.deviation = np.empty(firsts.size)
        alike: dict[tuple[bytes, float], list[Ints]] = defaultdict(list)
        for series in space.series:
            offset = series.entries.start
            steps = np.arange(*np.searchsorted(firsts, [offset, series.entries.stop]))
            first = firsts[steps] - offset
            days = (series.start_day[first] + series.end_day[first + self.sizes[steps] - 1]) / 2
            own = series.correlation
            correlation = max(stage.correlation, least_days) if own is None else own
            groups = np.zeros_like(steps) if series.group is None else series.group[first]
            for members in groups == np.unique(groups)[:, None]:
                key = days[members].astype(np.float64).tobytes(), correlation
                alike[key].append(steps[members])
            self.deviation[steps] = series.perturbation or stage.perturbation
        self._blocks = [
            _Block(np.array(steps), np.frombuffer(days), correlation)
            for (days, correlation), steps in alike.items()
        ]

    def colour(self, white: Floats) -> Floats:
        """L·z: gives independent standard normal numbers this covariance."""
        result = np.empty_like(white)
        for block in self._blocks:
            result[..., block.steps] = white[..., block.steps] @ block.factor.T
        return result * self.deviation

    def smooth(self, vector: Floats) -> Floats:
        """C·v."""
        half = vector * self.deviation
        for block in self._blocks:
            half[..., block.steps] = half[..., block.steps] @ block.factor
        return self.colour(half)

    def moving_average(self, vector: Floats) -> Floats:
        """Within each series, over its correlation length."""
        result = np.empty_like(vector)
        for block in self._blocks:
            result[..., block.steps] = vector[..., block.steps] @ block.window
        return result

    def to_entries(self, vector: Floats) -> Floats:
        """Each step's value, for each of its entries."""
        return np.repeat(vector, self.sizes, axis=-1)

    def to_steps(self, vector: Floats) -> Floats:
        """The mean of each step's entries."""
        return np.add.reduceat(vector, self.firsts, axis=-1) / self.sizes
