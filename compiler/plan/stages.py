"""Ranked objectives, and how each is to be optimized."""

import math
from dataclasses import dataclass

from wagopt.dsl.choices import FailedSearch, Method, Quantity, Statistic

AUTO_BATCH = 16  # simulations in one gradient of `auto`


@dataclass(frozen=True)
class Measure:
    """One number for a quantity over the ensemble."""

    statistic: Statistic
    quantity: Quantity
    share: float | None = None  # of `cvar` and `quantile`, in (0, 1]

    def __str__(self) -> str:
        share = "" if self.share is None else f", {100 * self.share:g}%"
        return f"{self.statistic}({self.quantity}{share})"

    def position(self, realizations: int) -> float:
        """Where the share falls among the realizations, counted from the worst."""
        span = realizations - 1 if self.statistic == "quantile" else realizations
        return float(f"{(self.share or 1.0) * span:.12g}")  # 20% of 15 is 3, not a hair more

    def support(self, realizations: int) -> int:
        """How many realizations decide the measure at any one point."""
        match self.statistic:
            case "worst":
                return 1
            case "cvar":
                return math.ceil(self.position(realizations))
            case "quantile":
                return 1 if self.position(realizations).is_integer() else 2
        return realizations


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
    violation: float = 0.01  # how far a kept measure may fall short and still be feasible
    multiscale: Multiscale | None = None

    def ratio_in_force(self, realizations: int) -> float:
        """The study's ratio, or else the method's own for this measure and ensemble."""
        if self.ratio is not None:
            return self.ratio
        if self.method == "auto":
            return AUTO_BATCH / self.measure.support(realizations)
        if realizations == 1:
            return 10.0
        return 1.0 if self.measure.statistic in ("mean", "std") else 15.0

    def perturbations(self, realizations: int) -> int:
        """Simulations in one gradient of the stage's own measure."""
        count = round(self.ratio_in_force(realizations) * self.measure.support(realizations))
        # Both of these compare perturbations with each other, which takes two.
        return max(count, 2 if self.method in ("auto", "enopt") else 1)

    def least_budget(self, realizations: int, first: bool) -> int:
        """What one iteration can cost: a gradient and one trial, and the start if `first`."""
        gradient = self.perturbations(realizations)
        if first:
            return gradient + 2 * realizations
        # What earlier stages keep needs a perturbation of each of the other realizations.
        others = realizations - self.measure.support(realizations)
        return gradient + others + realizations
