"""The SCHEDULE section as what happens on each day, counted from the study's day 0."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from itertools import pairwise

from wagopt.compiler import limits
from wagopt.compiler.deck.header import read_date
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.vocabulary import TIME_STEPS
from wagopt.compiler.plan.deck import Passage
from wagopt.dsl.diagnostics import Place, StudyError

_DAY = timedelta(days=1)
_DIGITS = 6  # of a day: sums of steps such as 30.4375 or 0.1 then land on whole days


@dataclass(eq=False)
class Moment:
    """The keywords that take effect on one day."""

    day: float
    keywords: list[Keyword] = field(default_factory=list)  # without those inside actions
    passages: list[Passage] = field(default_factory=list)


@dataclass(eq=False)
class Calendar:
    moments: list[Moment]  # in order; one of them is on day 0
    history: list[Passage]  # all that comes before day 0, time steps included
    history_days: float


def read_calendar(
    keywords: list[Keyword], deck_start: datetime, start: date | None, start_place: Place
) -> Calendar:
    kept = (datetime.combine(start, time()) - deck_start) / _DAY if start else 0.0
    if kept < 0:
        raise StudyError.at(start_place, f"the deck starts later than this, on {deck_start.date()}")
    moments, history = [Moment(-kept)], []
    remaining = iter(keywords)
    for keyword in remaining:
        now = moments[-1]
        if keyword.name not in TIME_STEPS:
            passage = keyword.passage
            if keyword.name == "ACTIONX":
                passage = _action(keyword, remaining)
            now.keywords.append(keyword)
            now.passages.append(passage)
        elif days := [
            round(day - kept, _DIGITS) for day in _days(keyword, now.day + kept, deck_start)
        ]:
            if now.day < 0:
                history += now.passages
                history.append(keyword.passage if days[-1] <= 0 else _until_day_0(now.day, days))
                if days[-1] > 0:
                    moments.append(Moment(0.0))
            moments.append(Moment(days[-1]))
    if (end := moments[-1].day) < 0:
        raise StudyError.at(
            start_place,
            f"the deck's schedule ends before this, on {(deck_start + (end + kept) * _DAY).date()}",
        )
    return Calendar(moments, history, kept)


def _days(keyword: Keyword, day: float, deck_start: datetime) -> list[float]:
    """The days since START on which the keyword's steps end."""
    if keyword.name == "TSTEP":
        steps = keyword.numbers(limits.RECORD_ITEMS)
        steps.require(steps.values > 0, "a time step must be positive")
        return [day + elapsed for elapsed in steps.values.cumsum().tolist()]
    days = []
    for record in keyword.records:
        before, day = day, (read_date(record) - deck_start) / _DAY
        if day < before - 10**-_DIGITS:
            raise StudyError.at(record.place, "this date is earlier than the one before")
        if day > before:
            days.append(day)
    return days


def _until_day_0(now: float, days: list[float]) -> Passage:
    edges = [now, *(day for day in days if day < 0), 0.0]
    steps = "\n".join(f"  {end - start:.10g}" for start, end in pairwise(edges))
    return Passage("TSTEP", f"TSTEP\n{steps} /\n")


def _action(first: Keyword, following: Iterator[Keyword]) -> Passage:
    """Its keywords apply only once Flow finds its condition met, so we pass them on unread."""
    texts = [first.passage.text]
    for keyword in following:
        texts.append(keyword.passage.text)
        if keyword.name == "ENDACTIO":
            return Passage(first.name, "".join(texts))
    raise StudyError.at(first.place, "ACTIONX has no ENDACTIO")
