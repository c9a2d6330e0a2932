"""The figures by which a project is judged, for each realization."""

from contextlib import suppress
from functools import lru_cache

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.fluids.eos.flash import FlashError
from wagopt.compiler.fluids.eos.miscibility import minimum_miscibility
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import Economics
from wagopt.compiler.plan.schedule import Schedule
from wagopt.dsl.choices import LEAST_DIVISOR, QUANTITIES
from wagopt.runtime.profiles.cash import payback
from wagopt.runtime.profiles.forecast import Forecast
from wagopt.runtime.profiles.limits import bindings
from wagopt.runtime.result import ProjectResult
from wagopt.runtime.simulate.cash_flow import cash_flow
from wagopt.runtime.simulate.co2 import stored_by_state
from wagopt.runtime.simulate.protocol import Production
from wagopt.runtime.simulate.valuation import value


def figures(forecast: Forecast) -> dict[str, Floats]:
    """In inside units. One that some realization cannot give is left out."""
    each = [_of_one(*member) for member in forecast]
    known = [name for name in each[0] if all(name in own for own in each)]
    return {name: np.array([own[name] for own in each]) for name in known}


def project_result(forecast: Forecast, schedule: Schedule) -> ProjectResult:
    found = figures(forecast)
    recovery = found.get("recovery_factor")
    return ProjectResult(
        recovery_factor=None if recovery is None else float(forecast.mean(recovery)),
        payback=float(forecast.percentiles(found["payback"])[1]),
        limits=tuple(binding.result(forecast.plan) for binding in bindings(forecast, schedule)),
    )


@lru_cache(maxsize=1)  # finding it takes seconds
def miscibility_pressure(plan: Plan) -> float | None:
    if plan.composition and plan.composition.has_stream:
        with suppress(FlashError):
            return minimum_miscibility(plan.composition).pressure
    return plan.miscibility.pressure if plan.miscibility else None


def _of_one(production: Production, economics: Economics) -> dict[str, float]:
    totals = value(production, economics, production.days[[0, -1]]).totals
    found = dict(zip(QUANTITIES, totals.tolist(), strict=True))
    oil, detail, cash = found["oil_produced"], production.detail, cash_flow(production, economics)
    injected = found["co2_purchased"] + found["co2_recycled"]
    found |= {"gross_utilization": injected / max(oil, LEAST_DIVISOR), "payback": payback(cash)}
    found |= {"cash_flow": float(cash.net.sum())} | (
        stored_by_state(production, economics.co2) or {}
    )
    if economics.economic_limit:
        found["economic_limit"] = cash.last_day
    if detail and detail.oil_in_place:
        found["recovery_factor"] = oil / detail.oil_in_place
    if detail and detail.pressure is not None:
        found["lowest_pressure"] = float(detail.pressure[production.days <= cash.last_day].min())
    return found
