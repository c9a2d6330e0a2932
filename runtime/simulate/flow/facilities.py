"""The plant's limits as group controls of the field."""

import math

import numpy as np

from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Passage
from wagopt.compiler.plan.economics import STREAMS
from wagopt.runtime.simulate.facilities import facility_rates
from wagopt.runtime.simulate.flow.syntax import number, records
from wagopt.runtime.simulate.protocol import Production

_HELD = 0.01  # of a limit
_GUIDES = {
    "max_gas_production": "GAS",
    "max_water_production": "WAT",
    "max_liquid_production": "LIQ",
}


def group_controls(plan: Plan) -> list[Passage]:
    if (facilities := plan.facilities) is None:
        return []
    units, recycle, passages = UNITS[plan.units], plan.economics.recycle, []
    rates = {
        "WRAT": facilities.max_water_production / units.liquid,
        "GRAT": facilities.max_gas_production / units.gas,
        "LRAT": facilities.max_liquid_production / units.liquid,
    }
    if modes := [mode for mode, rate in rates.items() if rate < math.inf]:
        items = " ".join(number(rate) if mode in modes else "1*" for mode, rate in rates.items())
        passages.append(records("GCONPROD", [f"FIELD {modes[0]} 1* {items} RATE"]))
    if (purchase := facilities.max_co2_purchase / units.gas) == math.inf:
        return passages
    if not recycle:
        return [*passages, records("GCONINJE", [f"FIELD GAS RATE {number(purchase)}"])]
    # Flow reinjects a share of the gas produced and imported together.
    passages.append(records("GCONSUMP", [f"FIELD 0 {number(purchase / recycle)}"]))
    return [*passages, records("GCONINJE", [f"FIELD GAS REIN 2* {number(recycle)}"])]


def guide_rates(plan: Plan, producers: list[str]) -> Passage:
    """Equal ones, so that Flow too cuts back those that give most. It takes them for one fluid."""
    limits = plan.facilities.limits if plan.facilities else {}
    phase = next((phase for name, phase in _GUIDES.items() if name in limits), None)
    return records("WGRUPCON", [f"'{name}' YES 1 {phase}" for name in producers if phase])


def passed_limit(plan: Plan, production: Production) -> str | None:
    """Flow settles its groups in the first iterations of a step, and may end it past a limit."""
    rates = facility_rates(production, plan.economics)
    injected = production.volumes[:, STREAMS.index("gas_injected")].sum() / production.days[-1]
    for name, limit in plan.facilities.limits.items() if plan.facilities else ():
        size = limit or max(injected, 1.0)  # a limit of 0 has no scale of its own
        over = rates[name] - limit > _HELD * size
        if over.any():
            return (
                f"Flow passes `{name}` by up to {(rates[name].max() - limit) / size:.1%}, "
                f"on {np.diff(production.days)[over].sum():.4g} days in all"
            )
    return None
