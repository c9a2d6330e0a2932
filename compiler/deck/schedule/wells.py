"""The Plan's wells, from the timeline of each realization's deck."""

import math
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from wagopt.compiler.deck.schedule.state import WellState, distinct, word
from wagopt.compiler.deck.schedule.timeline import Timeline
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.deck import Bore
from wagopt.compiler.plan.operations import Status
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import StudyError, did_you_mean, quoted
from wagopt.dsl.study.wells import Pair
from wagopt.dsl.units import FOOT

Members = dict[str, tuple[str, ...]]  # each well of the Plan, and the deck's wells that it is


@dataclass(frozen=True, eq=False)
class DeckWell:
    """A well that is completed within the lifetime."""

    bore: Bore
    injector: bool  # in its first role
    opened: bool  # whether the deck has it open at any time from day 0 on
    states: dict[float, WellState]  # by report day, from its completion to the lifetime's end
    first_open: WellState | None  # in that role; failing that, its first state in it

    @property
    def first(self) -> WellState:
        return self.states[self.bore.first_day]

    def open_in_role(self, state: WellState) -> bool:
        return state.asked is Status.OPEN and state.injector is self.injector


def deck_wells(timeline: Timeline, lifetime: float) -> dict[str, DeckWell]:
    """In the deck's order."""
    wells = {}
    for name in timeline.moments[-1].wells:
        later = {m.day: m.wells[name] for m in timeline.moments if m.day >= 0 and name in m.wells}
        first_day = next((day for day, state in later.items() if state.completed), math.inf)
        if first_day < lifetime:
            later = {day: state for day, state in later.items() if day >= first_day}
            wells[name] = _deck_well(name, later, lifetime)
    return wells


def _deck_well(name: str, later: dict[float, WellState], lifetime: float) -> DeckWell:
    states = {day: state for day, state in later.items() if day < lifetime}
    controlled = [state for state in later.values() if state.injector is not None]
    opened = next((state for state in controlled if state.asked is Status.OPEN), None)
    first_day, first = next(iter(states.items()))
    if role := opened or (controlled[-1] if controlled else None):
        injector = bool(role.injector)
        role = opened or next(state for state in controlled if state.injector is injector)
    else:
        injector = word(first.head, 5, "OIL") in ("WATER", "WAT", "GAS")
    cells = {
        cell: None
        for state in distinct(states)
        for cell, connection in state.connections.items()
        if connection.open or state.numbered
    }
    return DeckWell(Bore(name, tuple(cells), first_day), injector, bool(opened), states, role)


def in_plan(wells: dict[str, DeckWell], named: set[str]) -> dict[str, bool]:
    """The wells that may flow, and for each whether it is idle. `named` are in capitals."""
    no_controls = all(well.first_open is None for well in wells.values())
    chosen = {}
    for name, well in wells.items():
        if well.opened or no_controls or name.upper() in named:
            chosen[name] = False
        elif any(state.status is Status.STOP for state in well.states.values()):
            chosen[name] = True
    return chosen


def pair_up(pairs: tuple[Pair, ...], wells: dict[str, DeckWell]) -> Members:
    """A pair takes the place of its water well."""
    spelt = {name.upper(): name for name in wells}
    members: dict[str, tuple[str, tuple[str, ...]]] = {name: (name, (name,)) for name in wells}
    taken: set[str] = set()
    for pair in pairs:
        both = []
        for fluid, written in (("water", pair.water), ("gas", pair.gas)):
            place, name = pair.place(fluid), spelt.get(written.upper())
            if name is None:
                message = f"the deck has no completed well {quoted(written)}"
                raise StudyError.at(place, message, did_you_mean(written, wells))
            if not wells[name].injector:
                raise StudyError.at(place, f"{name} is a producer in the deck")
            if name in taken:
                raise StudyError.at(place, f"{name} is in a pair already")
            taken.add(name)
            both.append(name)
        if spelt.get(pair.name.upper(), both[0]) not in both:
            raise StudyError.at(pair.place(), f"the deck has another well called {pair.name}")
        members[both[0]] = pair.name, tuple(both)
        del members[both[1]]
    return dict(members.values())


def plan_well(name: str, ensemble: list[list[DeckWell]], idle: bool, units: DeckUnits) -> Well:
    """`ensemble` has its deck wells in each realization. It is open wherever one of them is."""
    bores = ensemble[0]
    cells = dict.fromkeys(cell for each in ensemble for well in each for cell in well.bore.cells)
    state = bores[0].first
    records = [connection.record for connection in state.connections.values() if connection.open]
    diameter = records[0].number(8, "diameter", 0) * units.length if records else 0.0
    datum = state.head.number(4, "reference depth", -1) * units.length
    limits = [well.first_open.limits["BHP"] for well in bores if well.first_open]
    given = [limit.value for limit in limits if limit.item and not math.isnan(limit.value)]
    return Well(
        name=name,
        injector=bores[0].injector,
        cells=np.array(sorted(cells, key=lambda cell: cell[2]), dtype=np.int64).reshape(-1, 3),
        valve=np.full(len(cells), -1),
        diameter=diameter if diameter > 0 else FOOT,
        reference_depth=datum if datum >= 0 else None,
        bhp_limit=min(given, default=math.nan) * units.pressure,
        deck_periods=_periods(bores),
        idle=idle,
    )


def _periods(bores: list[DeckWell]) -> tuple[tuple[float, str], ...]:
    """While it is shut, or not yet drilled, it keeps the fluid of its nearest open period."""
    default = next((well.first_open.fluid for well in bores if well.first_open), "WATER")
    fluid, rows = "", []
    for day in sorted({0.0, *(day for well in bores for day in well.states)}):
        flowing = [
            state
            for well in bores
            if (state := well.states.get(day)) is not None and well.open_in_role(state)
        ]
        fluid = flowing[0].fluid if flowing else fluid
        rows.append((day, fluid, [(state.mode, state.limits.get(state.mode)) for state in flowing]))
    first = next((fluid for _, fluid, _ in rows if fluid), default)
    changes = (next(run) for _, run in groupby(rows, key=lambda row: row[1:]))
    return tuple((day, (fluid or first).lower() * bores[0].injector) for day, fluid, _ in changes)
