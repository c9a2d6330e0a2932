"""A timeline as text for Flow: the deck's own keywords, less what the study's controls replace."""

import math
from collections.abc import Iterator
from itertools import pairwise

from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.passages import Passages
from wagopt.compiler.deck.schedule.connections import names_connections
from wagopt.compiler.deck.schedule.kept import Kept
from wagopt.compiler.deck.schedule.state import Limit, WellState, word
from wagopt.compiler.deck.schedule.timeline import Moment, Timeline
from wagopt.compiler.deck.vocabulary import ADDITIVES, CONTROLS
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.plan.deck import KeptLimits, Passage, ReportStep
from wagopt.compiler.plan.operations import Status
from wagopt.dsl.diagnostics import StudyError


def history(timeline: Timeline, passages: Passages) -> tuple[Passage, ...]:
    """All that comes before day 0, time steps included."""
    text: list[Passage] = []
    for moment, following in pairwise(timeline.moments):
        if moment.day < 0:
            text += _passages(moment, {}, passages)
            text.append(Passage("TSTEP", f"TSTEP\n  {following.day - moment.day:.10g} /\n"))
    return tuple(text)


def report_steps(
    timeline: Timeline, lifetime: float, kept: Kept, passages: Passages
) -> tuple[ReportStep, ...]:
    steps: list[ReportStep] = []
    told: dict[str, KeptLimits] = {}
    before: dict[str, WellState] = {}
    for moment in timeline.during(lifetime):
        if steps and not moment.keywords:
            steps.append(ReportStep(moment.day))
            continue
        now = {
            name: _kept_limits(states[moment.day], moment.wells[name].test)
            for name, states in kept.items()
            if moment.day in states
        }
        changed = {name: limits for name, limits in now.items() if told.get(name) != limits}
        step = ReportStep(
            day=moment.day,
            passages=tuple(_passages(moment, kept, passages)),
            kept=changed,
            opened=frozenset(name for name in _opened(moment, before) if name in now),
            recompleted=frozenset(moment.records("COMPDAT", "WELPI")),
            rescaled=frozenset(moment.records("WELPI")),
        )
        steps.append(step)
        told, before = now, moment.wells
    return tuple(steps)


def _opened(moment: Moment, before: dict[str, WellState]) -> Iterator[str]:
    yield from moment.records(*ADDITIVES)
    for name, state in moment.wells.items():
        was = before.get(name)
        # WELOPEN does nothing to a well that the deck has open already.
        told = state.control in moment.matches or (was and was.asked is not Status.OPEN)
        if (told and state.asked is Status.OPEN) or (
            state.completed and not (was and was.completed)
        ):
            yield name


def _passages(moment: Moment, kept: Kept, passages: Passages) -> Iterator[Passage]:
    for keyword in moment.keywords:
        if keyword.name in CONTROLS and kept:
            yield from _for_other_wells(keyword, moment, kept, passages)
            continue
        if keyword.name in ADDITIVES and kept:
            yield from _in_their_roles(keyword, moment, kept)
        yield from map(passages.of, [keyword, *moment.actions.get(keyword, [])])


def _for_other_wells(
    keyword: Keyword, moment: Moment, kept: Kept, passages: Passages
) -> Iterator[Passage]:
    rows, replaced = [], False
    for record in keyword.records:
        wells = moment.matches[record]
        of_connections = keyword.name == "WELOPEN" and names_connections(record)
        if of_connections or not any(well in kept for well in wells):
            rows.append(_row(record.required(0, "well").text, record))
        else:
            rows += [_row(well, record) for well in wells if well not in kept]
            replaced = True
    whole = passages.of(keyword)
    if not replaced:
        yield whole
    elif rows:
        yield whole._replace(text=f"{keyword.name}\n{''.join(rows)}/\n")


def _in_their_roles(keyword: Keyword, moment: Moment, kept: Kept) -> Iterator[Passage]:
    """Flow takes an additive only for a well that injects the right fluid at that point."""
    wells = dict.fromkeys(well for record in keyword.records for well in moment.matches[record])
    rows = [
        f"  '{well}' {moment.wells[well].fluid} SHUT RATE 0 /\n"
        for well in wells
        if well in kept and moment.wells[well].injector
    ]
    if rows:
        yield Passage("WCONINJE", f"WCONINJE\n{''.join(rows)}/\n")


def _row(well: str, record: Record) -> str:
    return f"  '{well}' {' '.join(map(_item, record.items[1:]))} /\n"


def _item(item: Item | None) -> str:
    if item is None:
        return "1*"
    return item.text.upper() if item.text else "''"


def _kept_limits(state: WellState, test: Record | None) -> KeptLimits:
    limits = {name: _text(limit) for name, limit in state.limits.items()}
    if test is None or (reasons := word(test, 2, "")) == "P":
        return KeptLimits(limits, state.lift, state.fluid)
    # A well has one interval, whatever it was closed for.
    items = [_item(test[1]), reasons.replace("P", "") + "P", *map(_item, test.items[3:])]
    return KeptLimits(limits, state.lift, state.fluid, " ".join(items))


def _text(limit: Limit) -> str:
    if limit.item and not limit.quantity and math.isnan(limit.value):
        raise StudyError.at(limit.item.place, "this changes a limit that a UDQ sets")
    return limit.quantity or f"{limit.value:.10g}"
