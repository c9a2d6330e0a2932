"""What a schedule asks of its wells that the built-in simulator does not model."""

import math
from collections.abc import Iterator

from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.schedule.economic_limits import unmodelled_economics
from wagopt.compiler.deck.schedule.groups import read_groups, unmodelled_groups
from wagopt.compiler.deck.schedule.kept import Kept
from wagopt.compiler.deck.schedule.operations import MODES
from wagopt.compiler.deck.schedule.state import Cause, WellState, distinct, word
from wagopt.compiler.deck.schedule.timeline import Timeline
from wagopt.compiler.deck.schedule.wells import DeckWell, Members
from wagopt.compiler.deck.vocabulary import MODELLED, SEGMENTS, is_harmless
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.plan.operations import Status
from wagopt.dsl.diagnostics import StudyError

_LIMITS = {"THP": "a tubing-head pressure limit"}


def unmodelled(
    timeline: Timeline,
    lifetime: float,
    wells: dict[str, DeckWell],
    kept: Kept,
) -> list[StudyError]:
    """Each cause once. `kept` has the wells that the study controls; others follow the deck."""
    causes: list[Cause] = [
        (keyword.name, keyword.item)
        for keyword in timeline.keywords(lifetime)
        if keyword.name not in MODELLED["SCHEDULE"] and not is_harmless(keyword.name)
    ]
    groups = read_groups(list(timeline.moments))
    for moment in timeline.during(lifetime):
        if moment.keywords or moment.day == 0:
            causes += unmodelled_groups(moment, groups[moment.day])
        cycled = moment.records("WCYCLE")
        causes += [("WCYCLE", record) for name, record in cycled.items() if name not in kept]
    for name, well in wells.items():
        for state in distinct(well.states):
            causes += [*_of_any_well(state), *unmodelled_economics(state)]
            if name not in kept and state.status is Status.OPEN:
                causes += [*_of_limits(state), *_of_target(state)]
        for state in distinct(kept.get(name, {})):
            causes += _of_limits(state)
    first = dict(reversed(causes))
    return [_refusal(what, first[what]) for what in dict(causes)]


def _refusal(what: str, source: Item | Record) -> StudyError:
    if what not in SEGMENTS:
        return beyond_builtin(source.place, what)
    help = "run it on OPM Flow, or treat such wells as plain ones: `wells { multisegment = plain }`"
    return StudyError.at(source.place, f"the built-in simulator does not model {what}", help)


def require_streams(timeline: Timeline, lifetime: float) -> None:
    """In a compositional deck, a well that injects gas must say which."""
    for moment in (m for m in timeline.moments if m.keywords and m.day < lifetime):
        for name, well in moment.wells.items():
            injects = well.injector and well.fluid == "GAS" and well.status is Status.OPEN
            if injects and not well.stream:
                raise StudyError.at(
                    well.source("").place,
                    f"{name} injects gas, but no WINJGAS has given it a stream",
                    "add WELLSTRE and WINJGAS, or write `reservoir { injected_gas = ... }`",
                )


def open_together(wells: dict[str, DeckWell], members: Members) -> Iterator[StudyError]:
    """The built-in simulator takes a pair as one well."""
    for water, gas in (parts for parts in members.values() if len(parts) == 2):
        for day, state in wells[water].states.items():
            other = wells[gas].states.get(day)
            if other and state.status is other.status is Status.OPEN:
                yield beyond_builtin(other.source("").place, "both wells of a pair open at once")


def _of_any_well(state: WellState) -> Iterator[Cause]:
    if word(state.head, 7, "STD") not in ("STD", "NO"):
        yield "inflow equations other than STD (WELSPECS)", state.head
    if state.head[2] and (word(state.head, 9, "YES") != "NO") != state.crossflow:
        yield "a change to whether a well has crossflow (WELSPECS)", state.head
    if (item := state.efficiency.item) and math.isnan(state.efficiency.value):
        yield "an efficiency that a UDQ formula gives", item


def _of_limits(state: WellState) -> Iterator[Cause]:
    for name, limit in state.limits.items():
        if name not in MODES:
            yield _LIMITS.get(name, f"the limit {name}"), state.source(name)
        elif math.isnan(limit.value) and not (name == "RESV" and state.observes_voidage):
            yield "a limit that a UDQ formula gives", state.source(name)
        elif limit.value == 0 and name not in (state.mode, "BHP"):
            yield "a rate limit of 0 beside another target", state.source(name)


def _of_target(state: WellState) -> Iterator[Cause]:
    for name in (name for name, limit in state.limits.items() if limit.misread):
        yield (
            "WELTARG as Flow 2022.10 reads it here, in m3/day: give this limit in WCONPROD too",
            state.source(name),
        )
    if state.control is None:
        yield "a well that is opened without controls", state.status_record or state.head
    elif state.history and state.mode == "RESV" and not state.observes_voidage:
        yield "a change to an observed reservoir-volume rate", state.source("RESV")
    elif state.injector and state.fluid not in ("WATER", "GAS"):
        yield f"the injection of {state.fluid}", state.control
    elif state.mode not in (*state.limits, "GRUP"):
        yield f"a well on {state.mode or 'no'} control", state.control
