"""One schedule's simulations, and their statistics over the realizations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import Economics
from wagopt.compiler.plan.stages import Measure, Probabilities
from wagopt.runtime.optimize.measures import weights
from wagopt.runtime.simulate.protocol import Production

# As in reserves, the number is the chance of getting more: P90 is low and P10 is high.
PERCENTILES = {"P90": 0.1, "P50": 0.5, "P10": 0.9}


@dataclass(frozen=True, eq=False)
class Forecast:
    """A simulation of each of some realizations."""

    plan: Plan
    productions: Sequence[Production]
    members: Sequence[int]  # their realizations

    @classmethod
    def of(
        cls, plan: Plan, productions: Sequence[Production], members: Sequence[int] | None = None
    ) -> "Forecast":
        """By default they are of the first realizations."""
        return cls(plan, productions, range(len(productions)) if members is None else members)

    def __iter__(self) -> Iterator[tuple[Production, Economics]]:
        return zip(self.productions, map(self.plan.economics_of, self.members), strict=True)

    @property
    def names(self) -> list[str]:
        return [self.plan.realizations[member].name for member in self.members]

    @property
    def weights(self) -> Probabilities:
        return self.plan.probabilities(self.members)

    @property
    def days(self) -> Floats:
        """Time steps on which all can be shown. On Flow each realization has its own."""
        return min((production.days for production in self.productions), key=len)

    def mean(self, values: ArrayLike) -> Floats:
        """Over the first axis."""
        return np.asarray(np.average(np.asarray(values, float), axis=0, weights=self.weights))

    def percentiles(self, values: ArrayLike) -> Floats:
        return percentiles(values, self.weights)


def percentiles(values: ArrayLike, probabilities: Probabilities) -> Floats:
    """Each of `PERCENTILES`, over the first axis. Values may be infinite."""
    table = np.asarray(values, float)
    if probabilities is None and np.isfinite(table).all():
        return np.asarray(np.quantile(table, list(PERCENTILES.values()), axis=0))
    measures = [Measure("quantile", "npv", share) for share in PERCENTILES.values()]

    def of_one(column: Floats) -> list[float]:
        shares = [weights(measure, column, probabilities) for measure in measures]
        return [float(each[each > 0] @ column[each > 0]) for each in shares]

    return np.apply_along_axis(of_one, 0, table)


def running_total(days: Floats, own_days: Floats, amounts: Floats) -> Floats:
    """On `days`, of amounts that accrue evenly between `own_days`."""
    return np.asarray(np.interp(days, own_days, np.append(0.0, amounts.cumsum())))
