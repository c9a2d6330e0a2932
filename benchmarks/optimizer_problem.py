"""A study on the built-in simulator, without tracking: what the optimizer benchmarks share."""

from pathlib import Path
from threading import Event

import numpy as np

from wagopt.compiler import compile_study
from wagopt.compiler.plan.layout import sigmoid
from wagopt.dsl import read_study
from wagopt.runtime.optimize import Optimizer
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.protocol import Job
from wagopt.runtime.simulate.valuation import value


class Problem:
    def __init__(self, study: Path):
        self.plan = compile_study(read_study(study))
        self.space = self.plan.controls
        self.realizations = len(self.plan.realizations)
        self.simulator = BuiltinSimulator(self.plan)

    def increments(self, realization, logits):
        job = Job(realization, self.space.schedule(logits))
        production = self.simulator.simulate(job, Event())
        return value(production, self.plan.economics, self.space.step_days).increments

    def mean_npv(self, logits):
        return np.mean([self.increments(i, logits)[0].sum() for i in range(self.realizations)])

    def optimize(self, stages, snapshot=None):
        optimizer = Optimizer(self.space, stages, self.realizations, snapshot)
        while not optimizer.finished:
            found = np.array([self.increments(r.realization, r.logits) for r in optimizer.ask()])
            optimizer.tell(found.sum(axis=2), found)
        return optimizer

    def total_variation(self, logits):
        """Of all controls through time, each as a share of its range."""
        shares = sigmoid(logits)
        return sum(np.abs(np.diff(shares[series.entries])).sum() for series in self.space.series)
