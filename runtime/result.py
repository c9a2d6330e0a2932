"""What a run found. Volumes are surface m3, masses tonnes and money dollars."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path
from statistics import fmean, stdev
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from wagopt.compiler.plan.stages import Constraint, Measure, Probabilities
from wagopt.dsl.choices import QUANTITIES, Quantity
from wagopt.dsl.units import System
from wagopt.runtime.display.wording import counted
from wagopt.runtime.optimize.measures import evaluate

Status = Literal["running", "finished", "interrupted", "failed", "pruned"]
BINDING = 0.01  # a value within this share of its limit is held there


class StoredModel(BaseModel):
    """Frozen data that survives a trip through JSON exactly."""

    model_config = ConfigDict(frozen=True, ser_json_inf_nan="constants")


def _known(quantity: str) -> Quantity:
    if quantity not in QUANTITIES:
        raise ValueError(f"`{quantity}` is no quantity")
    return quantity


StoredQuantity = Annotated[str, AfterValidator(_known)]


class Values(StoredModel):
    """What one schedule gives on each of some realizations. The statistics are of NPV.

    Each quantity is an attribute. One that is newer than the run is None.
    """

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, tuple[float, ...]] = Field(init=False)

    npv: tuple[float, ...]
    oil_produced: tuple[float, ...]
    co2_stored: tuple[float, ...]
    weights: tuple[float, ...] | None = None  # add up to 1; None if all are the same

    def __getattr__(self, name: str) -> tuple[float, ...] | None:
        if name not in QUANTITIES:
            raise AttributeError(f"`{name}` is no quantity")
        return self.__pydantic_extra__.get(name)

    @classmethod
    def from_rows(cls, rows: Iterable[Iterable[float]], weights: Probabilities = None) -> Self:
        """From a row for each realization, in the order of `QUANTITIES`."""
        columns = dict(zip(QUANTITIES, zip(*rows, strict=True), strict=False))
        return cls(**columns, weights=weights)

    @property
    def quantities(self) -> list[Quantity]:
        """Those that it holds."""
        return [quantity for quantity in QUANTITIES if getattr(self, quantity) is not None]

    def of(self, quantity: Quantity) -> tuple[float, ...]:
        values: tuple[float, ...] = dict(self)[quantity]
        return values

    def measure(self, measure: Measure) -> float:
        return evaluate(measure, np.array(self.of(measure.quantity)), self.weights)

    def mean_of(self, quantity: Quantity) -> float:
        return fmean(self.of(quantity), self.weights)

    @property
    def mean(self) -> float:
        return self.mean_of("npv")

    @property
    def std(self) -> float:
        if self.weights:
            return self.measure(Measure("std", "npv"))
        return stdev(self.npv) if len(self.npv) > 1 else 0.0

    @property
    def min(self) -> float:
        return min(self.npv)

    @property
    def max(self) -> float:
        return max(self.npv)

    def statistics(self) -> dict[str, float]:
        return {"mean": self.mean, "std": self.std, "min": self.min, "max": self.max}


def gain(initial: Values, final: Values) -> float | None:
    """The rise of the mean NPV in percent; None from a start that is worth nothing."""
    return 100 * (final.mean - initial.mean) / abs(initial.mean) if initial.mean else None


class Iteration(StoredModel):
    """The best point of a stage, as it stood after so many simulations of the whole run."""

    stage: int  # from 0
    simulations: int  # rises strictly through a run
    value: float  # of the stage's objective
    quantity: StoredQuantity = "npv"  # which that objective measures
    values: Values


class ConstraintResult(StoredModel):
    """How some controls stand to one `subject to`."""

    constraint: str  # such as `mean(co2_stored) >= 400000 tonnes`
    quantity: StoredQuantity
    bound: float
    start_value: float  # under the run's starting controls
    value: float
    shortfall: float  # by how much the bound is missed; 0 if it is met

    @classmethod
    def of(cls, constraint: Constraint, start: Values, values: Values) -> Self:
        value, bound = values.measure(constraint.measure), constraint.bound
        return cls(
            constraint=str(constraint),
            quantity=constraint.measure.quantity,
            bound=bound,
            start_value=start.measure(constraint.measure),
            value=value,
            shortfall=max(bound - value if constraint.floor else value - bound, 0.0),
        )

    @property
    def met(self) -> bool:
        return not self.shortfall

    @property
    def binds(self) -> bool:
        """Whether it is met with next to nothing to spare."""
        return self.met and abs(self.value - self.bound) <= BINDING * abs(self.bound)


class StageResult(StoredModel):
    """Where a stage ended."""

    objective: str  # such as `maximize cvar(npv, 20%)`
    quantity: StoredQuantity
    start_value: float
    value: float
    simulations: int  # of this stage alone
    stop_reason: str  # `budget`, `converged`, `no_ascent`, `flat` or `nothing_to_vary`
    message: str  # how it ended, for people
    feasible: bool
    improved: bool
    values: Values
    logits: tuple[float, ...]
    constraints: tuple[ConstraintResult, ...] = ()


class HeldOut(StoredModel):
    """The first and the final controls on realizations that the optimizer never saw."""

    realizations: tuple[str, ...]
    initial: Values
    final: Values


class LimitResult(StoredModel):
    """How one limit of the plant or of a well holds the best controls back."""

    limit: str  # such as `max_gas_production = 700 Mscf/day`
    share_of_life: float  # for which it binds, as a mean over the realizations
    when: str  # for people


class ProjectResult(StoredModel):
    """What only a simulation in detail tells of the best controls."""

    recovery_factor: float | None  # the mean share of the oil in place on day 0
    payback: float  # its P50 in days; infinite for never
    limits: tuple[LimitResult, ...]


class Failure(StoredModel):
    """A simulation that failed."""

    realization: str
    reason: str
    recovered: bool  # its second try succeeded
    log: str  # the simulator's log, relative to the run's folder and to its artifacts


class Result(StoredModel):
    """A run, whole or as far as it got."""

    format: Literal[1, 2] = 2  # a reader of 1 would pass over `weights`
    run_id: str
    status: Status
    name: str
    title: str
    units: System
    settings: dict[str, str]
    realizations: tuple[str, ...]  # those optimized on
    simulations: int = 0  # that count against the stages' budgets
    initial: Values | None = None  # None until the starting controls have been simulated
    history: tuple[Iteration, ...] = ()
    stages: tuple[StageResult, ...] = ()  # the finished ones
    logits: tuple[float, ...]  # the best controls so far
    held_out: HeldOut | None = None
    deck: Values | None = None  # of a run on a deck: what the deck's own schedule gives
    deck_error: str | None = None  # why that is not known
    baseline: StageResult | None = None  # the best constant controls, by the first stage
    project: ProjectResult | None = None  # of a finished run
    start: date | None = None  # of day 0
    failures: tuple[Failure, ...] = ()
    co2_lower_bound: bool = False  # `co2_stored` is the least that can be stored
    notes: tuple[str, ...] = ()  # what a reader of the figures should know
    revision: int = 1  # of the simulators that gave the values
    error: str | None = None  # why a failed run stopped
    controls: Path | None = Field(default=None, exclude=True)  # the CSV, if it is on this machine

    @property
    def final(self) -> Values | None:
        """What the best controls so far give."""
        return self.history[-1].values if self.history else None

    @property
    def gain_over_deck(self) -> float | None:
        """The rise of the mean NPV over the deck's own schedule, in percent."""
        return gain(self.deck, self.final) if self.deck and self.final else None

    @property
    def gain_over_baseline(self) -> float | None:
        """The rise of the mean NPV over the best constant controls, in percent."""
        return gain(self.baseline.values, self.final) if self.baseline and self.final else None

    @property
    def references(self) -> dict[str, Values]:
        """Besides the start, what the best controls are measured against, by name."""
        both = {
            "the deck's schedule": self.deck if self.logits else None,
            "the best constant plan": self.baseline.values if self.baseline else None,
        }
        return {name: values for name, values in both.items() if values}


def deck_caveat(result: Result) -> str | None:
    if result.deck_error:
        return f"The gain over the deck's own schedule is not known: {result.deck_error}."
    return None


def baseline_caveat(result: Result) -> str | None:
    if result.baseline and not result.baseline.feasible:
        return (
            "No constant plan was found that meets every `subject to`. The gain over the best "
            "constant plan is over the one that came closest."
        )
    return None


def failure_tally(result: Result) -> str:
    lost = sum(not failure.recovered for failure in result.failures)
    return f"{counted(len(result.failures), 'simulation')} failed, {lost} of them twice"


def co2_caveat(result: Result) -> str | None:
    """What a reader must know if injected CO2 mixed with the oil's own gas."""
    injected = result.final.gas_injected if result.final else None
    if not (result.co2_lower_bound and any(injected or ())):
        return None
    return (
        "CO2 stored, and any credit for it, is the least that can be stored, "
        "as black oil cannot tell CO2 from the oil's own gas"
    )
