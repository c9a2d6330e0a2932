"""Hi-MO: control steps that merge and split from level to level (equations 2.20 to 2.27)."""

import math
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import LOGIT_LIMIT, ControlSpace, Series
from wagopt.compiler.plan.stages import Multiscale
from wagopt.runtime.optimize.convergence import LOGIT_TOLERANCE, VALUE_TOLERANCE, Change
from wagopt.runtime.optimize.messages import Point

FIRST_SHARE = 0.1  # of the stage's budget, for level 0; it doubles with each level
FIRST_TOLERANCE = Change(64 * VALUE_TOLERANCE, 64 * LOGIT_TOLERANCE)  # halves with each level


@dataclass(eq=False)
class Level:
    """The control steps of one level. A stage without Hi-MO stays on the study's own."""

    firsts: Ints  # the first entry of each step
    anchor: Point  # where the level before ended
    correlation: float = 0.0  # days; counts while it exceeds the stage's
    number: int = 0
    began: int = 0  # simulations of the stage before this level
    tolerance: Change = field(default=FIRST_TOLERANCE)

    @classmethod
    def begin(cls, space: ControlSpace, settings: Multiscale | None, start: Point) -> "Level":
        """Level 0: the initial steps are shared out among the segments, at least one to each."""
        if settings is None or not space.series:
            return cls(np.arange(space.start.size), start)
        firsts: list[int] = []
        for series in space.series:
            for first, end in pairwise(_segment_edges(series)):
                parts = math.ceil(settings.initial_steps * (end - first) / series.segment.size)
                firsts += _split(first, end, parts)
        return cls(np.array(sorted(firsts)), start, float(space.step_days[-1]))

    def used_up(self, spent: int, budget: int) -> bool:
        """Whether the level has had its share of the stage's simulations."""
        return bool(spent - self.began >= FIRST_SHARE * budget * 2**self.number)

    def refine(self, space: ControlSpace, settings: Multiscale, logits: Floats) -> Floats:
        """Merge and split the steps. Returns the logits, with merged steps at their mean."""
        logits = logits.copy()
        firsts: list[int] = []
        for series in space.series:
            for first, end in pairwise(_segment_edges(series)):
                edges = [*self.firsts[(self.firsts >= first) & (self.firsts < end)].tolist(), end]
                for run in _alike(edges, logits, settings.merge_tolerance):
                    if len(run) == 2:
                        firsts += _split(run[0], run[1], settings.split)
                    else:
                        firsts.append(run[0])
                        _level_out(run, logits)
        self.firsts = np.array(sorted(firsts))
        self.correlation /= 2
        self.tolerance = self.tolerance.tightened(0.5)
        self.number += 1
        return np.clip(logits, -LOGIT_LIMIT, LOGIT_LIMIT)


def _segment_edges(series: Series) -> list[int]:
    """The entries between which steps may join."""
    inner = series.entries.start + 1 + np.flatnonzero(np.diff(series.segment))
    return [series.entries.start, *inner.tolist(), series.entries.stop]


def _split(first: int, end: int, parts: int) -> list[int]:
    parts = min(parts, end - first)
    return [first + (end - first) * part // parts for part in range(parts)]


def _share(logits: Floats) -> float:
    """The mean control, as a share of its range."""
    return float(np.mean(1.0 / (1.0 + np.exp(-logits))))


def _alike(edges: list[int], logits: Floats, tolerance: float) -> list[list[int]]:
    """The edges of each run of steps that stay within `tolerance` of the run's mean so far."""
    runs = [edges[:2]]
    for first, end in pairwise(edges[1:]):
        if abs(_share(logits[first:end]) - _share(logits[runs[-1][0] : first])) < tolerance:
            runs[-1].append(end)
        else:
            runs.append([first, end])
    return runs


def _level_out(edges: list[int], logits: Floats) -> None:
    """Shift each step to the mean of all. Detail that a warm start brought within a step stays."""
    mean = _share(logits[edges[0] : edges[-1]])
    for first, end in pairwise(edges):
        own = _share(logits[first:end])
        logits[first:end] += math.log(mean / (1 - mean)) - math.log(own / (1 - own))
