"""The deck's limits that still hold for a well that the study controls."""

from dataclasses import dataclass, replace

from wagopt.compiler.deck.schedule.state import PRESSURES, Limit, WellState, distinct
from wagopt.compiler.deck.schedule.targets import default_pressure
from wagopt.compiler.deck.schedule.wells import DeckWell
from wagopt.compiler.eclipse.units import UNITS, DeckUnits
from wagopt.dsl.study.wells import WellsBlock
from wagopt.dsl.units import System

Kept = dict[str, dict[float, WellState]]  # by well that the study controls, then by day


@dataclass(frozen=True)
class LimitRules:
    """What the study's `wells` block says, with pressures in bar."""

    max_bhp: float | None
    min_bhp: float | None
    keep_rates: bool
    units: DeckUnits

    @staticmethod
    def of(block: WellsBlock, system: System) -> "LimitRules":
        return LimitRules(block.max_bhp, block.min_bhp, block.deck_limits == "keep", UNITS[system])

    def pressure(self, injector: bool) -> float | None:
        """The study's own limit, in the deck's units."""
        own = self.max_bhp if injector else self.min_bhp
        return None if own is None else own / self.units.pressure


def governing(well: DeckWell) -> dict[float, WellState]:
    """By day, the state whose limits count: the latest in which the deck has it open in its role.

    A record that shuts a well often defaults every limit, which must not reach a well that the
    study keeps open. So while it is shut, only a pressure limit that is written out counts.
    """
    latest, states = well.first_open or well.first, {}
    for day, state in well.states.items():
        if well.open_in_role(state):
            latest = state
        elif state.injector is well.injector and not state.history:
            limit = state.limits["BHP"]
            if limit.item and limit.value and limit != latest.limits.get("BHP"):
                latest = replace(latest, limits=latest.limits | {"BHP": limit})
        states[day] = latest
    return states


def kept_states(well: DeckWell, rules: LimitRules) -> dict[float, WellState]:
    """The governing states, with only the limits that are kept."""
    states = governing(well)
    kept = {id(state): _kept(state, well.injector, rules) for state in distinct(states)}
    return {day: kept[id(state)] for day, state in states.items()}


def limits_in_deck(state: WellState) -> dict[str, Limit]:
    """An observed rate or pressure is no limit."""
    observed = state.mode if state.history else None
    return {name: limit for name, limit in state.limits.items() if name != observed}


def has_lift_table(state: WellState) -> bool:
    return state.lift[0] not in ("1*", "0")


def _kept(state: WellState, injector: bool, rules: LimitRules) -> WellState:
    limits = {
        name: limit
        for name, limit in limits_in_deck(state).items()
        if (name in PRESSURES or rules.keep_rates) and (name != "THP" or has_lift_table(state))
    }
    if (own := rules.pressure(injector)) is not None:
        limits["BHP"] = Limit(own)
    return replace(state, limits={"BHP": default_pressure(injector, rules.units)} | limits)
