"""The page's figures, each of an experiment's first seed, drawn as the reports draw them."""

from collections.abc import Callable
from typing import NamedTuple

from benchmarks.dissertation.archive import Cases
from wagopt.runtime.report.plots.convergence import convergence_overlaid
from wagopt.runtime.report.plots.distribution import distributions


class Figure(NamedTuple):
    experiment: int
    caption: str
    draw: Callable[[Cases], bytes]


def _second_stages(cases: Cases) -> bytes:
    first = {"first stage": cases["then_cvar"].stages[0].values}
    return distributions(first | {name: run.stages[-1].values for name, run in cases.items()})


FIGURES = {
    "processes": Figure(2, "WAG against continuous floods", convergence_overlaid),
    "valves": Figure(5, "Wells, valves or both", convergence_overlaid),
    "directions": Figure(10, "Five search directions", convergence_overlaid),
    "risk": Figure(12, "NPV over the realizations after each second stage", _second_stages),
    "lengths": Figure(16, "Half-cycle lengths, wells or both", convergence_overlaid),
}
