"""An experiment's figures, in millions of dollars, over the seeds that it has run on."""

import csv
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, stdev

import numpy as np

import wagopt
from benchmarks.dissertation.archive import Cases
from wagopt.compiler.plan.stages import Measure
from wagopt.runtime.optimize.measures import evaluate

MEAN, STD, WORST = Measure("mean", "npv"), Measure("std", "npv"), Measure("worst", "npv")
CVAR = Measure("cvar", "npv", 0.2)


@dataclass(frozen=True)
class Measured:
    """A case's figure is its mean over the seeds. `stage` counts from 0."""

    seeds: Sequence[Cases]

    def __contains__(self, case: str) -> bool:
        return case in self.seeds[0]

    def each_seed(self) -> list["Measured"]:
        return [Measured([cases]) for cases in self.seeds]

    def npv(self, case: str, measure: Measure = MEAN, stage: int = -1) -> float:
        return fmean(self._by_seed(case, measure, stage))

    def text(self, case: str, measure: Measure = MEAN, stage: int = -1) -> str:
        values = self._by_seed(case, measure, stage)
        return f"{fmean(values):,.1f}" + (f" ± {stdev(values):.1f}" if len(values) > 1 else "")

    def listed(self, *cases: str, measure: Measure = MEAN) -> str:
        return ", ".join(self.text(case, measure) for case in cases)

    def start(self, case: str) -> float:
        """The mean NPV before optimizing."""
        return fmean(cases[case].history[0].values.mean for cases in self.seeds) / 1e6

    def gain(self, case: str) -> float:
        """Over the start, in percent."""
        return 100 * (self.npv(case) / self.start(case) - 1)

    def after(self, case: str, share: float) -> float:
        """The mean NPV once a share of the case's simulations was spent."""
        runs = [cases[case] for cases in self.seeds]
        early = [
            [i for i in run.history if i.simulations <= share * run.simulations] for run in runs
        ]
        return fmean(history[-1].values.mean for history in early) / 1e6

    def late_gain(self, case: str) -> float:
        """In the last quarter of the simulations, in percent: near 0 once it has converged."""
        return 100 * (self.npv(case) / self.after(case, 0.75) - 1)

    def iterations(self, case: str) -> float:
        """Of the second stage."""
        return fmean(sum(i.stage == 1 for i in cases[case].history) for cases in self.seeds)

    def control(self, case: str, control: str) -> float:
        """Its mean over wells and control steps, in the controls file's unit."""
        series = (item for cases in self.seeds for item in _series(cases[case]).items())
        return fmean(value for (_, kind), values in series if kind == control for value in values)

    def percent(self, case: str, over: str) -> float:
        return 100 * (self.npv(case) / self.npv(over) - 1)

    def rising(self, *cases: str, measure: Measure = MEAN) -> bool:
        return all(low < high for low, high in pairwise(self.npv(c, measure) for c in cases))

    def highest(self, case: str, *others: str, measure: Measure = MEAN) -> bool:
        return all(self.rising(other, case, measure=measure) for other in others)

    def lowest(self, case: str, *others: str, measure: Measure = MEAN) -> bool:
        return all(self.rising(case, other, measure=measure) for other in others)

    def alike(self, *cases: str) -> bool:
        """Whether they are within 1% of each other."""
        values = [self.npv(case) for case in cases]
        return max(values) - min(values) <= 0.01 * abs(max(values))

    def change(self, case: str, measure: Measure) -> float:
        """What the second stage did to a measure, in percent."""
        return 100 * (self.npv(case, measure) / self.npv(case, measure, stage=0) - 1)

    def roughness(self, case: str, over: str) -> float:
        """The ratio of the cases' total variations, averaged over the kinds of control."""
        pairs = [(_variation(cases[case]), _variation(cases[over])) for cases in self.seeds]
        return fmean(own[kind] / other[kind] for own, other in pairs for kind in own if other[kind])

    def _by_seed(self, case: str, measure: Measure, stage: int) -> list[float]:
        finals = (cases[case].stages[stage].values.npv for cases in self.seeds)
        return [evaluate(measure, np.array(npv)) / 1e6 for npv in finals]


def _series(run: wagopt.Result) -> dict[tuple[str, str], list[float]]:
    """The final controls, by well and kind."""
    assert run.controls is not None
    series = defaultdict(list)
    with run.controls.open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            series[row["well"], row["control"]].append(float(row["value"]))
    return series


def _variation(run: wagopt.Result) -> dict[str, float]:
    """The jumps from each control step to the next, summed over the wells."""
    totals: dict[str, float] = defaultdict(float)
    for (_, control), values in _series(run).items():
        totals[control] += sum(abs(after - before) for before, after in pairwise(values))
    return totals
