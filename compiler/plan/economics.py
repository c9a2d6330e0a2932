"""Prices through time."""

from dataclasses import dataclass

from wagopt.compiler.arrays import Floats

STREAMS = ("oil_produced", "water_produced", "gas_produced", "water_injected", "gas_injected")


@dataclass(frozen=True, eq=False)
class Economics:
    """What a surface m3 of each stream earns, with every cost and credit netted in."""

    days: Floats  # (periods + 1,): from 0 to the lifetime
    cash: Floats  # (periods, len(STREAMS)): negative for a cost
    discount: float  # per year of 365 days
    gas_density: float  # to state stored CO2 as a mass
