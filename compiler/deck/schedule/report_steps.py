"""A timeline as text for Flow: the deck's own keywords, less what the study's controls replace."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.passages import Passages
from wagopt.compiler.deck.schedule.connections import names_connections
from wagopt.compiler.deck.schedule.kept import Kept
from wagopt.compiler.deck.schedule.state import Limit, WellState, word
from wagopt.compiler.deck.schedule.timeline import Moment, Timeline
from wagopt.compiler.deck.vocabulary import ADDITIVES, CONTROLS
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.eclipse.time_steps import steps_between
from wagopt.compiler.plan.deck import CONNECTION_STATUS, Additive, KeptLimits, Passage, ReportStep
from wagopt.compiler.plan.operations import Status
from wagopt.dsl.diagnostics import StudyError


def history(timeline: Timeline, passages: Passages) -> tuple[Passage, ...]:
    """All that comes before day 0, time steps included."""
    text: list[Passage] = []
    for moment, following in pairwise(timeline.moments):
        if moment.day < 0:
            text += _passages(moment, {}, passages)
            (step,) = steps_between(np.array([moment.day, following.day]) + timeline.history_days)
            text.append(Passage("TSTEP", f"TSTEP\n  {step:.12g} /\n"))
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
        text = tuple(_passages(moment, kept, passages))
        step = ReportStep(
            day=moment.day,
            passages=text,
            retargeted=_retargeted(moment, kept),
            additives=tuple(_additives(moment, kept, text, passages)),
            kept=changed,
            opened=frozenset(name for name in _opened(moment, before) if name in now),
            recompleted=frozenset(moment.records("COMPDAT", "WELPI")),
            rescaled=frozenset(moment.records("WELPI")),
        )
        steps.append(step)
        told, before = now, moment.wells
    return tuple(steps)


def _opened(moment: Moment, before: dict[str, WellState]) -> Iterator[str]:
    for name, state in moment.wells.items():
        was = before.get(name)
        # WELOPEN does nothing to a well that the deck has open already.
        told = state.control in moment.matches or (was and was.asked is not Status.OPEN)
        regained = state.completed and not (was and was.completed)
        if regained or (told and state.asked is Status.OPEN):
            yield name


def _retargeted(moment: Moment, kept: Kept) -> dict[str, frozenset[str]]:
    names: dict[str, frozenset[str]] = {}
    for record, wells in moment.matches.items():
        for well in wells if record.keyword.text == "WELTARG" else ():
            if well in kept:
                names[well] = names.get(well, frozenset()) | {word(record, 1, "")}
    return names


def _additives(
    moment: Moment, kept: Kept, text: tuple[Passage, ...], passages: Passages
) -> Iterator[Additive]:
    for keyword in (keyword for keyword in moment.keywords if keyword.name in ADDITIVES):
        at = text.index(passages.of(keyword))
        for well in (well for record in keyword.records for well in moment.matches[record]):
            if well in kept and (state := moment.wells[well]).injector:
                yield Additive(at, well, state.fluid, keyword.name == "WSOLVENT")


def _passages(moment: Moment, kept: Kept, passages: Passages) -> Iterator[Passage]:
    for keyword in moment.keywords:
        if keyword.name in CONTROLS:
            yield from _for_other_wells(keyword, moment, kept, passages.of(keyword))
        else:
            yield from map(passages.of, [keyword, *moment.actions.get(keyword, [])])


def _for_other_wells(
    keyword: Keyword, moment: Moment, kept: Kept, whole: Passage
) -> Iterator[Passage]:
    """Records for connections always stay, and come in a passage of their own."""
    rows: dict[str, list[str]] = {keyword.name: [], CONNECTION_STATUS: []}
    replaced = False
    for record in keyword.records:
        wells, pattern = moment.matches[record], record.required(0, "well").text
        if keyword.name == "WELOPEN" and names_connections(record):
            rows[CONNECTION_STATUS].append(_row(pattern, record))
        elif any(well in kept for well in wells):
            rows[keyword.name] += [_row(well, record) for well in wells if well not in kept]
            replaced = True
        else:
            rows[keyword.name].append(_row(pattern, record))
    if not replaced and not rows[CONNECTION_STATUS]:
        yield whole
        return
    for kind in (kind for kind in (CONNECTION_STATUS, keyword.name) if rows[kind]):
        yield Passage(kind, f"{keyword.name}\n{''.join(rows[kind])}/\n", whole.source)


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
