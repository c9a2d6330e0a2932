"""What a run found. Volumes are surface m3, masses tonnes and money dollars."""

from collections.abc import Iterable
from pathlib import Path
from statistics import fmean, stdev
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from wagopt.dsl.choices import QUANTITIES, Quantity
from wagopt.dsl.units import System
from wagopt.runtime.display.wording import counted

Status = Literal["running", "finished", "interrupted", "failed", "pruned"]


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

    def __getattr__(self, name: str) -> tuple[float, ...] | None:
        if name not in QUANTITIES:
            raise AttributeError(f"`{name}` is no quantity")
        return self.__pydantic_extra__.get(name)

    @classmethod
    def from_rows(cls, rows: Iterable[Iterable[float]]) -> Self:
        """From a row for each realization, in the order of `QUANTITIES`."""
        return cls(**dict(zip(QUANTITIES, zip(*rows, strict=True), strict=False)))

    @property
    def quantities(self) -> list[Quantity]:
        """Those that it holds."""
        return [quantity for quantity in QUANTITIES if getattr(self, quantity) is not None]

    def of(self, quantity: Quantity) -> tuple[float, ...]:
        values: tuple[float, ...] = dict(self)[quantity]
        return values

    @property
    def mean(self) -> float:
        return fmean(self.npv)

    @property
    def std(self) -> float:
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


class StageResult(StoredModel):
    """Where a stage ended."""

    objective: str  # such as `maximize cvar(npv, 20%)`
    quantity: StoredQuantity
    start_value: float
    value: float
    simulations: int  # of this stage alone
    stop_reason: str  # `budget`, `converged`, `no_ascent` or `flat`
    message: str  # how it ended, for people
    feasible: bool
    improved: bool
    values: Values
    logits: tuple[float, ...]


class HeldOut(StoredModel):
    """The first and the final controls on realizations that the optimizer never saw."""

    realizations: tuple[str, ...]
    initial: Values
    final: Values


class Failure(StoredModel):
    """A simulation that failed."""

    realization: str
    reason: str
    recovered: bool  # its second try succeeded
    log: str  # the simulator's log, relative to the run's folder and to its artifacts


class Result(StoredModel):
    """A run, whole or as far as it got."""

    format: Literal[1] = 1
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


def deck_caveat(result: Result) -> str | None:
    if result.deck_error:
        return f"The gain over the deck's own schedule is not known: {result.deck_error}."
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
