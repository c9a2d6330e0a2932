"""A deck's targets as controls that a study can vary."""

import math
from dataclasses import dataclass
from itertools import groupby

from wagopt.compiler.deck.schedule.state import WellState, distinct
from wagopt.compiler.deck.schedule.timeline import Timeline
from wagopt.compiler.deck.schedule.wells import DeckWell
from wagopt.compiler.plan.operations import Status

_CONTROLS = {
    False: {"BHP": "bhp", "ORAT": "oil_rate", "LRAT": "liquid_rate"},
    True: {"BHP": "bhp", "WRAT": "water_rate", "GRAT": "gas_rate"},
}


@dataclass(frozen=True)
class Target:
    """One control's value for a time, in the deck's units."""

    control: str
    start_day: float
    end_day: float
    value: float


def end_of_history(timeline: Timeline) -> float:
    """The day after the last observed rates, counted from the deck's START."""
    observed = [moment.day for moment in timeline.moments if moment.records("WCONHIST", "WCONINJH")]
    if not observed:
        return 0.0
    later = [moment for moment in timeline.moments if moment.day > observed[-1]]
    # A history goes on until a forecast takes over.
    forecast = (moment.day for moment in later if moment.records("WCONPROD", "WCONINJE"))
    return next(forecast, timeline.end)


def why_not_varied(well: DeckWell) -> str | None:
    """A study would do something else with such a well than the deck does."""
    states = distinct(well.states)
    if any(state.status is not Status.OPEN for state in states):
        return "it is shut for a time" if well.opened else "it is never open"
    if any(state.injector is not well.injector for state in states):
        return "it is converted"
    for state in states:
        if (target := _target(state)) is None:
            return f"it is on {state.mode or 'no'} control"
        if math.isnan(target[1]):
            return "a UDQ formula gives its target"
    controls = {target[0] for state in states if (target := _target(state))}
    if len(controls) > 1 and controls != {"water_rate", "gas_rate"}:
        return "it changes from one kind of target to another"
    if not any(target[1] for state in states if (target := _target(state))):
        return "its rate is 0"
    return None


def deck_targets(well: DeckWell, lifetime: float) -> list[Target]:
    """Of a well that can be varied, from day 0 to the end of the lifetime."""
    runs = [
        (next(days), target)
        for target, days in groupby(well.states, key=lambda day: _target(well.states[day]))
        if target
    ]
    edges = [0.0, *(day for day, _ in runs[1:]), lifetime]
    return [
        Target(control, edges[at], edges[at + 1], value)
        for at, (_, (control, value)) in enumerate(runs)
    ]


def _target(state: WellState) -> tuple[str, float] | None:
    if state.history and state.control and not state.injector and state.mode == "RESV":
        return "liquid_rate", sum(state.control.number(at, "rate", 0) for at in (3, 4))
    control = _CONTROLS[bool(state.injector)].get(state.mode)
    if control is None or state.mode not in state.limits:
        return None
    return control, state.limits[state.mode].value
