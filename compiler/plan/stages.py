"""Ranked objectives, and how each is to be optimized."""

from dataclasses import dataclass, field

from wagopt.dsl.choices import (
    METHODS,
    STATISTICS,
    FailedSearch,
    Method,
    Quantity,
    Statistic,
    StatisticKind,
)

Probabilities = tuple[float, ...] | None  # of the realizations; None if they are all the same


@dataclass(frozen=True)
class Measure:
    """One number for a quantity over the ensemble."""

    statistic: Statistic
    quantity: Quantity
    share: float | None = None  # of `cvar` and `quantile`, in (0, 1]

    def __str__(self) -> str:
        share = "" if self.share is None else f", {100 * self.share:g}%"
        return f"{self.statistic}({self.quantity}{share})"

    @property
    def kind(self) -> StatisticKind:
        return STATISTICS[self.statistic]

    def support(self, realizations: int) -> int:
        """How many realizations decide the measure at any one point."""
        ranked = self.kind.support
        return ranked(self.share or 1.0, realizations) if ranked else realizations


@dataclass(frozen=True)
class Constraint:
    """A floor or a ceiling on a measure."""

    measure: Measure
    floor: bool
    bound: float
    unit: str = field(default="", compare=False)  # in which the study gives the bound
    unit_size: float = field(default=1.0, compare=False)

    def __str__(self) -> str:
        return f"{self.measure} {'>=' if self.floor else '<='} {self.shown(self.bound, 12)}"

    def shown(self, value: float, digits: int = 4) -> str:
        """A value of the measure, in the bound's unit."""
        number = value / self.unit_size
        long = abs(number) >= 10 ** (digits - 1)
        return f"{number:.{0 if long else digits}{'f' if long else 'g'}} {self.unit}".strip()


@dataclass(frozen=True)
class Multiscale:
    """Hi-MO: start with few control steps, then merge and split down to the study's `step`."""

    initial_steps: int = 2
    split: int = 2
    merge_tolerance: float = 0.01  # as a share of a control's range


@dataclass(frozen=True)
class Stage:
    """One objective, optimized while keeping what the stages before it reached."""

    measure: Measure
    maximize: bool = True
    keeping: float = 1.0  # share of the stage before; holds through all later stages too
    method: Method = "auto"
    perturbation: float = 0.1
    correlation: float = 720.0  # days
    # Perturbations per realization: 1/3 perturbs a third of them. None leaves it to the method.
    ratio: float | None = None
    budget: int = 1000  # simulations
    seed: int = 1
    failed_search: FailedSearch = "resample"
    initial_step: float = 1.0
    step_cuts: int = 5
    resamples: int = 5
    violation: float = 0.0  # how far a kept measure may fall short and still be feasible
    multiscale: Multiscale | None = None
    constraints: tuple[Constraint, ...] = ()
    baseline: str | None = None  # of the first stage: `constant`

    def ratio_for(self, realizations: int) -> float:
        """The study's ratio, or else the method's own for this measure and ensemble."""
        if self.ratio is not None:
            return self.ratio
        if batch := METHODS[self.method].batch:
            return batch / self.measure.support(realizations)
        if realizations == 1:
            return 10.0
        return 15.0 if self.measure.kind.support else 1.0

    def perturbations(self, realizations: int) -> int:
        """Simulations in one gradient of the stage's own measure."""
        count = round(self.ratio_for(realizations) * self.measure.support(realizations))
        return max(count, METHODS[self.method].least_perturbations)

    def least_budget(self, realizations: int, first: bool) -> int:
        """What one iteration can cost: a gradient and one trial, and the start if `first`."""
        gradient = self.perturbations(realizations)
        if self.constraints or not first:
            # What must be kept needs a perturbation of each of the other realizations.
            gradient += realizations - self.measure.support(realizations)
        return gradient + (2 if first else 1) * realizations
