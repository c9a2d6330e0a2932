"""From a simulation's volumes to the quantities that a study optimizes."""

from dataclasses import dataclass, replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS, Economics
from wagopt.dsl.choices import LEAST_DIVISOR, QUANTITIES
from wagopt.runtime.simulate.cash_flow import cash_flow, interval_of, stored_mass
from wagopt.runtime.simulate.co2 import gas_supply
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
    """Nothing flows after the economic limit."""
    cash = cash_flow(production, economics, step_days)
    if cash.last_day < production.days[-1]:
        production = _until(production, cash.last_day)
    gas, is_co2 = gas_supply(production, economics), economics.co2 is not None
    by_step = dict(zip(STREAMS, production.volumes.T, strict=True)) | {
        "co2_stored": stored_mass(production, economics) / 1000,
        "co2_purchased": gas.purchased * is_co2,
        "co2_recycled": gas.recycled * is_co2,
    }
    step = interval_of(production.days, cash.days[:-1])
    share = np.diff(cash.days) / np.diff(production.days)[step]
    pieces = {name: each[step] * share for name, each in by_step.items()} | {"npv": cash.discounted}
    for name, kind in QUANTITIES.items():
        if kind.ratio:
            above, below = (pieces[part] for part in kind.ratio)
            pieces[name] = above / max(below.sum(), LEAST_DIVISOR)
    control_step = interval_of(step_days, cash.days[:-1])
    increments = [np.bincount(control_step, pieces[q], step_days.size - 1) for q in QUANTITIES]
    return Valuation(production, np.array(increments, dtype=np.float64))


def _until(production: Production, day: float) -> Production:
    running, detail = production.days[:-1] < day, production.detail
    if detail:
        detail = replace(
            detail,
            well_volumes=detail.well_volumes * running[:, None, None],
            bhp=detail.bhp * running[:, None],
            connection_volumes=None,
            oil_saturation=None,
            gas_in_place=None,
        )
    solvent, wells = production.solvent, production.open_wells
    return replace(
        production,
        volumes=production.volumes * running[:, None],
        detail=detail,
        solvent=None if solvent is None else solvent * running[:, None],
        open_wells=None if wells is None else wells * running,
    )
