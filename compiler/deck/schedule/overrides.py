"""Everything in a deck's schedule that a study overrides or drops, by well and line.

A note says what the study asks for in so many words. A warning says what follows from that.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from wagopt.compiler.controls.assignments import WellControls
from wagopt.compiler.controls.field_limits import highest, lowest
from wagopt.compiler.deck.schedule.actions import RETARGETING, acted_on
from wagopt.compiler.deck.schedule.kept import LimitRules, governing, has_lift_table, limits_in_deck
from wagopt.compiler.deck.schedule.state import PRESSURES, RATE_OF, WellState, distinct
from wagopt.compiler.deck.schedule.timeline import Timeline
from wagopt.compiler.deck.schedule.wells import DeckWell
from wagopt.compiler.deck.vocabulary import OVERRULING
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.plan.operations import Status
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import joined

TARGETS = {"bhp": "BHP", "oil_rate": "ORAT", "liquid_rate": "LRAT"} | {
    f"{fluid.lower()}_rate": RATE_OF[fluid] for fluid in ("WATER", "GAS")
}
_WORDS = {
    "BHP": "bottom-hole pressure",
    "THP": "tubing-head pressure",
    "ORAT": "oil rate",
    "WRAT": "water rate",
    "GRAT": "gas rate",
    "LRAT": "liquid rate",
    "RESV": "reservoir-volume rate",
}
_BY_WELL = ("WECON", "CECON", "WECONINJ")
_REOPENED = "if this closes {} before day 0, the study opens it again then"
_KEEP = "to keep such limits, write `wells { deck_limits = keep }`"


class _Finding(NamedTuple):
    source: Item | Record
    message: str  # with `{}` for the wells
    help: str | None = None
    severity: Literal["warning", "note"] = "warning"


@dataclass(frozen=True, eq=False)
class ControlledWell:
    """A well of the deck, and what the study has it do."""

    well: DeckWell
    controls: WellControls  # its targets alone
    partner: DeckWell | None  # the wells of a pair are shut in turn, as the study does too
    warm_started: bool  # so its start may well hold the deck's later targets


def report_overrides(
    timeline: Timeline,
    lifetime: float,
    controlled: dict[str, ControlledWell],
    rules: LimitRules,
    problems: Problems,
) -> None:
    """Each kind of thing once for each well. Wells that share a line share a message."""
    wells: dict[_Finding, list[str]] = defaultdict(list)
    by_keyword = _of_keywords(timeline, lifetime, list(controlled))
    for name, each in controlled.items():
        found = [
            *_of_status(each, timeline),
            *_of_pair(each),
            *_of_limits(each, rules),
            *by_keyword[name],
        ]
        for finding in {finding.message: finding for finding in reversed(found)}.values():
            wells[finding].append(name)
    for (source, message, help, severity), names in wells.items():
        tell = problems.warn if severity == "warning" else problems.note
        tell(source.place, message.format(joined(names, "and")), help)
    first = {keyword.name: keyword for keyword in reversed(timeline.keywords(lifetime))}
    for name in sorted(OVERRULING.difference(_BY_WELL) & first.keys()) if controlled else ():
        message = f"{name} still applies on Flow, and can overrule the study's controls"
        problems.warn(first[name].place, message)


def _of_keywords(
    timeline: Timeline, lifetime: float, wells: list[str]
) -> defaultdict[str, list[_Finding]]:
    found = defaultdict(list)
    for moment in (moment for moment in timeline.moments if moment.day < lifetime):
        for name, record in moment.records("WCYCLE").items():
            found[name].append(_Finding(record, "the study drops the deck's cycling of {}"))
        for name, record in moment.records(*_BY_WELL).items():
            message = f"{record.keyword.text} still applies to {{}}, and can overrule the study"
            found[name].append(_Finding(record, message))
            if moment.day < 0:
                found[name].append(_Finding(record, _REOPENED))
    for name, record in acted_on(timeline, wells, [*RETARGETING, "WELOPEN"]).items():
        found[name].append(_Finding(record, "this action can overrule the study's control of {}"))
    history = Timeline(tuple(moment for moment in timeline.moments if moment.day < 0))
    for name, record in acted_on(history, wells, [*RETARGETING, "WELOPEN"]).items():
        found[name].append(_Finding(record, _REOPENED))
    limited = {name for moment in timeline.moments for name in moment.records(*_BY_WELL)}
    for name, record in acted_on(timeline, limited, RETARGETING).items():
        message = (
            "since an action sets its target, each new target of {} opens it if WECON closed it"
        )
        found[name].append(_Finding(record, message))
    return found


def _of_pair(each: ControlledWell) -> Iterator[_Finding]:
    """The study has just one of a pair's wells open at any time."""
    if each.partner is None or not (each.well.opened or each.partner.opened):
        return
    for day, state in each.well.states.items():
        other = each.partner.states.get(day)
        flowing = [one is not None and one.status is Status.OPEN for one in (state, other)]
        if all(flowing):
            message = (
                "the deck has both wells of a pair open, but the study lets {} inject only in turn"
            )
            yield _Finding(state.status_record or state.head, message)
        elif not any(flowing):
            message = "the deck has {} shut with the other well of its pair; the study does not"
            yield _Finding(state.status_record or state.head, message)


def _of_status(each: ControlledWell, timeline: Timeline) -> Iterator[_Finding]:
    well = each.well
    for state in distinct(well.states):
        if state.status is not Status.OPEN:
            if well.opened and not each.partner:
                yield _Finding(
                    state.status_record or state.head,
                    "the deck has {} shut for a time, which the study does not keep",
                    "a well that `controls` names flows from the day on which it is completed",
                )
            elif not well.opened:
                message = "the study opens {}, which the deck does not"
                yield _Finding(state.status_record or state.head, message, None, "note")
        elif state.control and state.injector is not well.injector:
            role = "an injector" if well.injector else "a producer"
            message = f"{{}} stays {role}, though the deck converts it later"
            yield _Finding(state.control, message)
        elif state.control and state.history:
            if any(m.day < 0 and state.control in m.matches for m in timeline.moments):
                message = "the study takes over {} from its history"
                yield _Finding(state.control, message, None, "note")
            else:
                yield _Finding(
                    state.control,
                    "the study replaces the history of {}",
                    "to keep it, give the date on which it ends: `schedule { start = 2031-01-01 }`",
                )


def _of_limits(each: ControlledWell, rules: LimitRules) -> Iterator[_Finding]:
    well = each.well
    targets = {TARGETS[statement.control] for statement in each.controls.values()}
    states = distinct(governing(well))
    for state in states:
        if state.control is None:
            continue
        yield from _of_fluid(each, state)
        yield from _of_pressure(each, state, rules)
        for name, limit in limits_in_deck(state).items():
            words, source = _WORDS.get(name, "rate"), state.source(name)
            replaced = name in targets or (
                well.injector and name == RATE_OF.get(state.fluid) and "BHP" not in targets
            )
            if name == "THP" and not has_lift_table(state):
                message = f"the {words} limit of {{}} is dropped, as it has no VFP table"
                yield _Finding(source, message)
            elif name not in PRESSURES and not replaced and not rules.keep_rates:
                yield _Finding(source, f"the study drops the {words} limit of {{}}", _KEEP)
            elif replaced and limit.item:
                first = next(one.limits[name] for one in states if name in one.limits)
                if limit == first or (each.warm_started and name == state.mode):
                    yield _Finding(source, f"the study replaces this {words} of {{}}", None, "note")
                else:
                    message = f"the study drops this later change to the {words} of {{}}"
                    yield _Finding(source, message)


def _of_fluid(each: ControlledWell, state: WellState) -> Iterator[_Finding]:
    if not each.well.injector or each.partner or state.control is None:
        return
    fluid, fluids = state.fluid.lower(), joined(sorted(each.controls), "and")
    if fluid not in each.controls:
        yield _Finding(
            state.control,
            f"the study has {{}} inject {fluids}, where the deck injects {fluid}",
            "a well that `controls` does not name follows the deck",
        )


def _of_pressure(each: ControlledWell, state: WellState, rules: LimitRules) -> Iterator[_Finding]:
    injector, limit = each.well.injector, limits_in_deck(state).get("BHP")
    setting, sign = ("max_bhp", 1) if injector else ("min_bhp", -1)
    own, given = rules.pressure(injector), limit is not None and limit.item is not None
    for statement in each.controls.values():
        if statement.control == "bhp":
            most = (highest if injector else lowest)(statement) / rules.units.pressure
            if limit and given and state.mode != "BHP" and sign * (most - limit.value) > 1e-6:
                message = "the study's `bhp` may take {} past this pressure limit"
                yield _Finding(state.source("BHP"), message)
        elif own is not None and limit and given:
            looser = state.mode != "BHP" and not sign * (own - limit.value) <= 1e-6
            message = f"`{setting}` replaces this pressure limit of {{}}"
            yield _Finding(state.source("BHP"), message, None, "warning" if looser else "note")
        elif own is None and injector and not given:
            message = "nothing limits the pressure of {} but Flow's default of about 6,890 bar"
            yield _Finding(state.source("BHP"), message, "set `max_bhp` in `wells`")
