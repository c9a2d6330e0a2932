"""What a reservoir supplies to a Plan, whether written in the language or given as a deck."""

from dataclasses import dataclass, field

from wagopt.compiler.plan.deck import Deck
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.units import System


@dataclass(frozen=True, eq=False)
class Field:
    """Realizations and wells, before the study's valves and pressure limits are fitted."""

    units: System
    realizations: tuple[Realization, ...]
    wells: tuple[Well, ...]  # `bhp_limit` is NaN where none is known
    gas_density: float
    has_gas: bool
    deck: Deck | None = None
    reworked: dict[int, Diagnostic] = field(default_factory=dict)  # why a well can take no valves
