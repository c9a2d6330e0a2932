"""How much of the gas that a simulation injected and produced is CO2."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.economics import STREAMS, Co2, Economics
from wagopt.runtime.simulate.protocol import Production

GAS_STREAMS = [STREAMS.index("gas_injected"), STREAMS.index("gas_produced")]
CO2_STATES = "mobile", "trapped", "dissolved_in_oil", "dissolved_in_water"
_ROUNDING = 1e-6  # of Flow's single-precision totals, as a share of all the gas


def co2_shares(production: Production, co2: Co2 | None) -> Floats:
    """(steps, 2): CO2's share of the gas injected and of the gas produced, in each time step.

    Where it is mixed with the oil's own gas, its share of production is the most that it can be.
    """
    gas = production.volumes[:, GAS_STREAMS]
    if co2 is None or not _is_injected(production, co2):
        return np.zeros_like(gas)
    volumes = _unmixed(production, co2)
    if co2.mixed:
        # Whenever more has come out than went in, the excess was the oil's own.
        own = -np.minimum.accumulate(np.minimum(np.cumsum(volumes[:, 0] - volumes[:, 1]), 0))
        volumes[:, 1] -= np.diff(own, prepend=0)
    return np.divide(volumes, gas, out=np.zeros_like(gas), where=gas != 0)


class GasSupply(NamedTuple):
    """Where injected gas comes from and produced gas goes, in m3 for each time step."""

    purchased: Floats
    recycled: Floats
    sold: Floats


def gas_supply(production: Production, economics: Economics) -> GasSupply:
    """Where the model tells CO2 from other gas, only CO2 is recycled, and only the other sold."""
    injected, produced = production.volumes[:, GAS_STREAMS].T
    other = None
    if economics.co2 and production.solvent is not None:
        injected, co2 = _unmixed(production, economics.co2).T
        produced, other = co2, produced - co2
    recycled = np.minimum(injected, economics.recycle * produced)
    return GasSupply(injected - recycled, recycled, produced - recycled if other is None else other)


def storage_is_known(production: Production, co2: Co2 | None) -> bool:
    """Whether `co2_shares` gives the stored CO2 itself, and not a lower bound."""
    return co2 is None or not (co2.mixed and _is_injected(production, co2))


def stored_by_state(production: Production, co2: Co2 | None) -> dict[str, float] | None:
    """Tonnes of CO2 at the end, by `CO2_STATES`. None where the simulation cannot tell."""
    gas = production.detail.gas_in_place if production.detail else None
    if gas is None or co2 is None or co2.mixed or not _is_injected(production, co2):
        return None
    return dict(zip(CO2_STATES, (gas * co2.density / 1000).tolist(), strict=True))


def _is_injected(production: Production, co2: Co2) -> bool:
    """Judged by the volumes, since a well that follows a deck may inject what no study names."""
    all_gas = production.volumes[:, GAS_STREAMS].sum()
    return bool(_unmixed(production, co2)[:, 0].sum() > _ROUNDING * all_gas)


def _unmixed(production: Production, co2: Co2) -> Floats:
    """The volumes of CO2 injected and produced, if none of the gas were the oil's own."""
    gas, solvent = production.volumes[:, GAS_STREAMS], production.solvent
    if co2.is_solvent:
        assert solvent is not None, "a simulator of solvent reports its volumes"
        return solvent.copy()
    return gas if solvent is None else gas - solvent
