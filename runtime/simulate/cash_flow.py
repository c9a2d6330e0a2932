"""What a simulation earns and spends through time."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.economics import Economics
from wagopt.dsl.units import YEAR
from wagopt.runtime.simulate.co2 import GAS_STREAMS, co2_shares, gas_supply
from wagopt.runtime.simulate.protocol import Production

# The term that each of STREAMS earns or costs.
_OF_STREAMS = ("oil_sales", "water_disposal", "gas_handling", "water_injection", "gas_injection")


@dataclass(frozen=True, eq=False)
class CashFlow:
    """Dollars in each interval, negative if paid.

    Capital is spent as its interval begins, or as the last one ends. The rest flows evenly.
    """

    days: Floats  # (intervals + 1,)
    terms: dict[str, Floats]
    discounted: Floats  # all terms together, as they are worth on day 0
    last_day: float  # the economic limit, or else the lifetime

    @property
    def net(self) -> Floats:
        return np.asarray(np.sum(list(self.terms.values()), axis=0))


def cash_flow(production: Production, economics: Economics, cuts: ArrayLike = ()) -> CashFlow:
    """Rates are constant within each time step, which prices, payments and `cuts` may divide."""
    lifetime = economics.days[-1]
    spent, amounts = np.reshape(economics.capital, (-1, 2)).T
    written_off = np.minimum(spent + economics.depreciation, lifetime)
    edges = production.days, economics.days, np.asarray(cuts), spent, written_off
    days = np.unique(np.concatenate(edges))
    lengths, tax = np.diff(days), economics.tax
    factor = discounted_days(days[:-1], lengths, economics.discount) / lengths
    terms = {
        name: rate * lengths for name, rate in _daily_terms(production, economics, days).items()
    }
    profit = np.sum(list(terms.values()), axis=0)

    # For each payment, the share deducted within each interval, and the share on the last day.
    evenly = (days[:-1] >= spent[:, None]) & (days[1:] <= written_off[:, None])
    shares = evenly * lengths / (economics.depreciation or 1.0)
    rest = 1 - shares.sum(axis=1)
    at_once = (1 + economics.discount) ** (-np.array([spent, written_off]) / YEAR)
    last_day = float(production.days[-1])
    if economics.economic_limit:
        costs = amounts * (at_once[0] - tax * (shares @ factor + rest * at_once[1]))
        worth = np.append(0.0, np.cumsum((1 - tax) * profit * factor))
        worth -= costs @ (spent[:, None] <= days)
        last_day = float(production.days[worth[days.searchsorted(production.days)].argmax()])
        if last_day < production.days[-1]:
            running = days[:-1] < last_day
            terms = {name: term * running for name, term in terms.items()}
            profit, amounts = profit * running, amounts * (spent <= last_day)

    def on(moments: Floats, payments: Floats) -> Floats:
        return np.bincount(interval_of(days, moments), payments, lengths.size).astype(np.float64)

    taxed = -tax * (profit - amounts @ shares)
    terms["tax"] = taxed + on(written_off, tax * amounts * rest)
    terms["capital"] = -on(spent, amounts)
    discounted = (profit + taxed) * factor - on(spent, amounts * at_once[0])
    discounted += on(written_off, tax * amounts * rest * at_once[1])
    return CashFlow(days, terms, discounted, last_day)


def _daily_terms(production: Production, economics: Economics, days: Floats) -> dict[str, Floats]:
    """All but tax and capital, in dollars a day."""
    step, period = interval_of(production.days, days[:-1]), interval_of(economics.days, days[:-1])
    per_day = 1 / np.diff(production.days)[step]

    def held(price: Floats | float) -> Floats:
        return price[period] if isinstance(price, np.ndarray) else np.full(period.size, price)

    by_stream = production.volumes[step].T * per_day * economics.cash[period].T
    terms = dict(zip(_OF_STREAMS, by_stream, strict=True))
    gas, wells = gas_supply(production, economics), production.open_wells
    assert wells is not None or not np.any(economics.well_cost), "a simulator counts its wells"
    terms["gas_sales"] = gas.sold[step] * per_day * held(economics.gas_price)
    terms["royalty"] = -economics.royalty * (terms["oil_sales"] + terms["gas_sales"])
    stored = stored_mass(production, economics)
    terms["co2_credit"] = stored[step] * per_day * held(economics.co2_credit)
    terms["co2_purchase"] = -gas.purchased[step] * per_day * held(economics.co2_purchase)
    terms["co2_recycling"] = -gas.recycled[step] * per_day * held(economics.co2_recycling)
    terms["fixed_cost"] = -held(economics.fixed_cost)
    terms["well_cost"] = -held(economics.well_cost) * (0.0 if wells is None else wells[step])
    return terms


def stored_mass(production: Production, economics: Economics) -> Floats:
    """The kilograms of CO2 that each time step adds."""
    volumes = production.volumes[:, GAS_STREAMS] * co2_shares(production, economics.co2)
    return (volumes[:, 0] - volumes[:, 1]) * (economics.co2.density if economics.co2 else 0.0)


def discounted_days(starts: Floats, lengths: Floats, discount: float) -> Floats:
    """The discount factor's integral over each interval."""
    if discount == 0:
        return lengths
    rate = math.log1p(discount) / YEAR
    integral: Floats = -np.exp(-rate * starts) * np.expm1(-rate * lengths) / rate
    return integral


def interval_of(edges: Floats, days: Floats) -> Ints:
    """Which interval each day starts in. Ends that differ by rounding fall in the last."""
    return np.searchsorted(edges[1:-1], days, side="right")
