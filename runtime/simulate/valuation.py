"""From a simulation's volumes to the quantities that a study optimizes."""

import math
from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.economics import STREAMS, Economics
from wagopt.dsl.choices import QUANTITIES
from wagopt.runtime.simulate.co2 import GAS_STREAMS, co2_shares
from wagopt.runtime.simulate.protocol import Production


@dataclass(frozen=True, eq=False)
class Valuation:
    """A simulation and what it is worth, in dollars, surface m3 and tonnes."""

    production: Production
    increments: Floats  # (len(QUANTITIES), control steps)

    @property
    def totals(self) -> Floats:
        totals: Floats = self.increments.sum(axis=1)
        return totals


def value(production: Production, economics: Economics, step_days: Floats) -> Valuation:
    """Rates are constant within each time step, which a price or a control step may cut."""
    days = np.unique(np.concatenate([production.days, economics.days, step_days]))
    starts, lengths = days[:-1], np.diff(days)
    step = _interval(production.days, starts)
    rates = production.volumes[step] / np.diff(production.days)[step, None]
    period = _interval(economics.days, starts)
    density = economics.co2.density if economics.co2 else 0.0
    # What a m3 of gas injected, and of gas produced, adds to the m3 of CO2 that are stored.
    stored = co2_shares(production, economics.co2)[step] * (1, -1)
    cash = economics.cash[period]
    cash[:, GAS_STREAMS] += stored * (economics.co2_credit * density)[period, None]
    cash_rate = (rates * cash).sum(axis=1)
    rate = dict(zip(STREAMS, rates.T, strict=True))
    pieces = {stream: rate[stream] * lengths for stream in STREAMS} | {
        "npv": cash_rate * discounted_days(starts, lengths, economics.discount),
        "co2_stored": (rates[:, GAS_STREAMS] * stored).sum(axis=1) * lengths * density / 1000,
    }
    control_step = _interval(step_days, starts)
    increments = [np.bincount(control_step, pieces[q], step_days.size - 1) for q in QUANTITIES]
    return Valuation(production, np.array(increments, dtype=np.float64))


def discounted_days(starts: Floats, lengths: Floats, discount: float) -> Floats:
    """The discount factor's integral over each interval."""
    if discount == 0:
        return lengths
    rate = math.log1p(discount) / 365
    integral: Floats = -np.exp(-rate * starts) * np.expm1(-rate * lengths) / rate
    return integral


def _interval(edges: Floats, days: Floats) -> Ints:
    """Which interval each day starts in. Ends that differ by rounding fall in the last."""
    return np.searchsorted(edges[1:-1], days, side="right")
