"""What a reservoir supplies to a Plan, whether written in the language or given as a deck."""

from dataclasses import dataclass

from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.compiler.plan.deck import Deck
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.units import System


@dataclass(frozen=True)
class Gases:
    """What tells whether a reservoir's gas is CO2. Densities are at the surface."""

    density: float
    solvent_density: float | None = None  # None without a solvent
    co2_model: str | None = None  # a deck's keyword for Flow's own CO2 tables, such as CO2STORE
    in_place: bool = False  # whether a deck may start with gas, dissolved or free
    injected_by_deck: bool = False  # whether its own schedule has a gas injector
    composition: CompositionalFluid | None = None


@dataclass(frozen=True, eq=False)
class Field:
    """Realizations and wells, before the study's valves and pressure limits are fitted."""

    units: System
    realizations: tuple[Realization, ...]
    wells: tuple[Well, ...]  # `bhp_limit` is NaN where none is known
    gases: Gases
    has_gas: bool
    deck: Deck | None = None
    deck_refusal: Diagnostic | None = None  # why the simulator cannot run a deck's own schedule
