"""What a study chooses between: the tables of quantities, statistics and methods.

The language, the compiler, the optimizer and the reports all read them. Importing them loads no
models.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from wagopt.dsl.units import Dimension

FailedSearch = Literal["resample", "accept_best"]
SimulatorName = Literal["builtin", "flow"]
BatchSystem = Literal["slurm", "pbs", "lsf"]


@dataclass(frozen=True)
class QuantityKind:
    """What a simulation yields and an objective can measure."""

    words: str  # as they stand within a sentence
    dimension: Dimension
    needs_gas: bool = False  # it is zero unless gas is injected
    cost: bool = False  # less of it is better, unless an objective says otherwise
    ratio: tuple[str, str] | None = None  # if it is one quantity over another


Quantity = str
LEAST_DIVISOR = 1e-3  # of a ratio, which then stays finite if a field yields nothing
# A field total needs only its row. Any other has its formula in runtime/simulate/valuation.py.
# Add rows at the end: checkpoints hold the values in this order.
QUANTITIES: dict[Quantity, QuantityKind] = {
    "npv": QuantityKind("NPV", Dimension.MONEY),
    "oil_produced": QuantityKind("oil produced", Dimension.LIQUID_VOLUME),
    "co2_stored": QuantityKind("CO2 stored", Dimension.MASS, needs_gas=True),
    "water_produced": QuantityKind("water produced", Dimension.LIQUID_VOLUME, cost=True),
    "gas_injected": QuantityKind("gas injected", Dimension.GAS_VOLUME, needs_gas=True, cost=True),
    "co2_purchased": QuantityKind("CO2 bought", Dimension.GAS_VOLUME, needs_gas=True, cost=True),
    "co2_recycled": QuantityKind("CO2 recycled", Dimension.GAS_VOLUME, needs_gas=True, cost=True),
    "co2_utilization": QuantityKind(
        "CO2 utilization",
        Dimension.GAS_OIL_RATIO,
        needs_gas=True,
        cost=True,
        ratio=("co2_purchased", "oil_produced"),
    ),
}


@dataclass(frozen=True)
class StatisticKind:
    """One number for a quantity over the realizations."""

    risk: bool = True  # it takes more than one realization
    spread: bool = False  # less of it is better, and it is not on the scale of the values
    lowest: bool = False  # it sees only the realizations with the lowest values
    takes_share: bool = False
    # If it goes by rank: how many of the realizations decide it, given the share and their number.
    support: Callable[[float, int], int] | None = None


def position(share: float, span: float) -> float:
    """Where a share falls among ranked realizations: 20% of 15 is 3, and not a hair more."""
    return float(f"{share * span:.12g}")


Statistic = str
# The formulas are in runtime/optimize/measures.py.
STATISTICS: dict[Statistic, StatisticKind] = {
    "mean": StatisticKind(risk=False),
    "std": StatisticKind(spread=True),
    "worst": StatisticKind(lowest=True, support=lambda *_: 1),
    "cvar": StatisticKind(
        lowest=True, takes_share=True, support=lambda p, n: math.ceil(position(p, n))
    ),
    "quantile": StatisticKind(
        takes_share=True, support=lambda p, n: 1 if position(p, n - 1).is_integer() else 2
    ),
}


@dataclass(frozen=True)
class MethodKind:
    """A way to optimize a stage."""

    algorithm: str = "ascent.Ascent"  # its class, by its path within runtime/optimize/
    line_search: bool = True
    batch: int | None = None  # simulations in a gradient, if that does not go by the ensemble
    least_perturbations: int = 1  # two, if it compares them with each other


Method = str
# Steepest ascent finds the direction of each of its methods in runtime/optimize/directions.py.
METHODS: dict[Method, MethodKind] = {
    "auto": MethodKind("auto.method.Auto", line_search=False, batch=16, least_perturbations=2),
    "enopt": MethodKind(least_perturbations=2),
    "f_stosag": MethodKind(),
    "sf_stosag": MethodKind(),
    "stosag": MethodKind(),
    "ss_stosag": MethodKind(),
}
