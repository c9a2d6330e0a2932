"""What a sweep found. It is stored as `sweep.json`."""

from pathlib import Path
from statistics import fmean, stdev
from typing import Literal, Self

from pydantic import Field

from wagopt.compiler.plan.stages import Measure
from wagopt.dsl.study.sweep import Choices, SweepRange
from wagopt.dsl.units import System
from wagopt.runtime.result import Status, StoredModel, StoredQuantity

SUMMARY, BEST_STUDY = "sweep.json", "best.wag"


class Axis(StoredModel):
    """A swept parameter: a list of values, or a range in a unit."""

    name: str
    values: tuple[str, ...] = ()
    unit: str = ""
    log: bool = False

    @classmethod
    def of(cls, axis: Choices | SweepRange) -> Self:
        if isinstance(axis, Choices):
            return cls(name=axis.name, values=axis.values)
        return cls(name=axis.name, unit=axis.unit, log=axis.log)


class Score(StoredModel):
    """A measure, and whether more of it is better."""

    measure: str  # such as `cvar(npv, 20%)`
    quantity: StoredQuantity
    maximize: bool

    @classmethod
    def of(cls, measure: Measure, maximize: bool) -> Self:
        return cls(measure=str(measure), quantity=measure.quantity, maximize=maximize)


class Trial(StoredModel):
    """One point of a sweep, with a run for each repeat."""

    number: int  # from 1
    params: dict[str, str]  # in the language's syntax
    state: Literal["finished", "pruned", "failed"]
    runs: tuple[str, ...]
    scores: tuple[float, ...] = ()  # of each run; of a pruned trial, the last one seen
    measures: dict[str, float] = Field(default_factory=dict)  # means over the runs
    feasible: bool = True  # every stage of every run kept what it had to
    simulations: int = 0  # with those of the stages that it shares
    error: str | None = None

    @property
    def run_id(self) -> str:
        return self.runs[0]

    @property
    def score(self) -> float | None:
        return fmean(self.scores) if self.scores else None

    @property
    def spread(self) -> float | None:
        """The standard deviation of the score over the repeats."""
        return stdev(self.scores) if len(self.scores) > 1 else None

    @property
    def eligible(self) -> bool:
        """Whether it may be the best."""
        return self.state == "finished" and self.feasible

    @property
    def label(self) -> str:
        return label_of(self.params)


class SweepResult(StoredModel):
    """A sweep, whole or as far as it got."""

    format: Literal[1] = 1
    run_id: str
    status: Status
    name: str
    title: str
    units: System
    axes: tuple[Axis, ...]
    score: Score
    front: tuple[Score, ...] | None = None  # if `keeping` is swept: what is kept, and for what
    planned: int  # trials
    trials: tuple[Trial, ...] = ()
    notes: tuple[str, ...] = ()  # what a reader of the figures should know
    best_study: Path | None = Field(default=None, exclude=True)  # the best point as a `.wag` file

    @property
    def ranked(self) -> list[Trial]:
        """The trials that finished and are feasible, best first, then the others."""
        sign = -1 if self.score.maximize else 1

        def rank(trial: Trial) -> tuple[int, bool, float]:
            group = ("finished", "pruned", "failed").index(trial.state)
            return group, not trial.feasible, sign * (trial.score or 0)

        return sorted(self.trials, key=rank)

    @property
    def best(self) -> Trial | None:
        return next((t for t in self.ranked if t.eligible), None)


def label_of(params: dict[str, str]) -> str:
    return ", ".join(f"{name}={value}" for name, value in params.items()) or "as written"
