"""Prices through time, and which gas is CO2."""

from dataclasses import dataclass

from wagopt.compiler.arrays import Floats

STREAMS = ("oil_produced", "water_produced", "gas_produced", "water_injected", "gas_injected")


@dataclass(frozen=True)
class Co2:
    """The part of the gas streams that is CO2."""

    density: float  # at the surface
    is_solvent: bool = False  # else it is all the gas that is not solvent
    mixed: bool = False  # with the oil's own gas, so that only a lower bound on storage is known


@dataclass(frozen=True, eq=False)
class Economics:
    """What a surface m3 of each stream earns, and a kilogram of stored CO2.

    The prices and costs after `co2` are positive: one for each period, or one for all.
    """

    days: Floats  # (periods + 1,): from 0 to the lifetime
    cash: Floats  # (periods, len(STREAMS)): negative for a cost
    discount: float  # per year of 365 days
    co2_credit: Floats  # (periods,)
    co2: Co2 | None  # None if no gas is CO2
    recycle: float = 0.0  # the share of produced gas that can be injected again
    co2_purchase: Floats | float = 0.0
    co2_recycling: Floats | float = 0.0
    gas_price: Floats | float = 0.0
    fixed_cost: Floats | float = 0.0  # per day
    well_cost: Floats | float = 0.0  # per day and well
    capital: tuple[tuple[float, float], ...] = ()  # (day, dollars)
    royalty: float = 0.0
    tax: float = 0.0
    depreciation: float = 0.0  # days; 0 deducts capital when it is spent
    economic_limit: bool = False
