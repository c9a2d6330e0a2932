"""Ranked objectives, and how each is to be optimized."""

from dataclasses import dataclass
from typing import Literal

Method = Literal["auto", "enopt", "f_stosag", "sf_stosag", "stosag", "ss_stosag"]
Quantity = Literal["npv", "oil_produced", "co2_stored"]
Statistic = Literal["mean", "std", "worst", "cvar", "quantile"]


@dataclass(frozen=True)
class Measure:
    """One number for a quantity over the ensemble."""

    statistic: Statistic
    quantity: Quantity
    share: float | None = None  # of `cvar` and `quantile`, in (0, 1]

    def __str__(self) -> str:
        share = "" if self.share is None else f", {100 * self.share:g}%"
        return f"{self.statistic}({self.quantity}{share})"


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
    failed_search: Literal["resample", "accept_best"] = "resample"
    initial_step: float = 1.0
    step_cuts: int = 5
    resamples: int = 5
    violation: float = 0.01  # how far a kept measure may fall short and still be feasible
    multiscale: Multiscale | None = None
