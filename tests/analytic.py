"""Analytic ensembles with exact gradients and known optima, and a loop that optimizes them."""

import io
import json
from dataclasses import dataclass

import numpy as np

from wagopt.compiler.plan.controls import Series
from wagopt.compiler.plan.stages import Measure, Stage
from wagopt.runtime.optimize import Optimizer, Snapshot

PUBLISHED = ["enopt", "f_stosag", "sf_stosag", "stosag", "ss_stosag"]
MEAN = Measure("mean", "npv")


def stage(measure=MEAN, **settings):
    return Stage(measure, **{"method": "ss_stosag", "correlation": 200.0} | settings)


def control_space(wells=2, steps=4, half_cycle=None, overrides=None):
    """One series per well in steps of 100 days; `overrides` are the first well's."""
    days = 100.0 * np.arange(steps + 1)
    series = tuple(
        Series(
            well=well,
            control="bhp",
            entries=slice(well * steps, (well + 1) * steps),
            start_day=days[:-1],
            end_day=days[1:],
            segment=np.arange(steps) // (half_cycle or steps),
            low=0.0,
            high=1.0,
            **{"perturbation": None, "correlation": None}
            | ((overrides or {}) if well == 0 else {}),
        )
        for well in range(wells)
    )
    return Vectors(series, np.zeros(wells * steps), days)


@dataclass(frozen=True)
class Vectors:
    """The part of a ControlSpace that the optimizer reads."""

    series: tuple
    start: np.ndarray
    step_days: np.ndarray


class Bowls:
    """Quantity q of realization i is `heights[i, q] - |x - centres[i, q]|²`, step by step."""

    def __init__(self, space, heights, centres):
        self.space, self.heights, self.centres = space, np.array(heights), np.array(centres)
        self.realizations = len(self.heights)

    @classmethod
    def random(cls, space, realizations=5, height=100.0, spread=3.0, scatter=0.3):
        rng = np.random.default_rng(0)
        size = space.start.size
        centres = rng.normal(size=(3, size)) + scatter * rng.normal(size=(realizations, 3, size))
        return cls(space, height + spread * rng.normal(size=(realizations, 3)), centres)

    def increments(self, realization, logits):
        steps = self.space.step_days.size - 1
        loss = ((logits - self.centres[realization]) ** 2).reshape(3, -1, steps).sum(axis=1)
        return self.heights[realization][:, None] / steps - loss

    def values(self, logits):
        return np.array([self.increments(i, logits).sum(axis=1) for i in range(self.realizations)])

    def optimizer(self, stages, snapshot=None):
        return Optimizer(self.space, stages, self.realizations, snapshot)

    def answer(self, optimizer, fails=lambda request: False):
        """Simulate one batch; returns its requests and the events that followed."""
        requests = optimizer.ask()
        increments = np.array([self.increments(r.realization, r.logits) for r in requests])
        increments[[fails(request) for request in requests]] = np.nan
        return requests, optimizer.tell(increments.sum(axis=2), increments)

    def run(self, *stages, snapshot=None, fails=lambda request: False):
        """The finished optimizer, with every `batches` and `events` noted on it."""
        optimizer = self.optimizer(stages, snapshot)
        optimizer.batches, optimizer.events = [], []
        while not optimizer.finished:
            requests, events = self.answer(optimizer, fails)
            optimizer.batches.append(requests)
            optimizer.events += events
        return optimizer


def stored(snapshot):
    """The snapshot after a trip through strict JSON and an archive without pickles."""
    archive = io.BytesIO()
    np.savez(archive, **snapshot.arrays)
    archive.seek(0)
    data = json.loads(json.dumps(snapshot.data, allow_nan=False))
    return Snapshot(data, dict(np.load(archive, allow_pickle=False)))
