"""The SCHEDULE section as the keywords of each report day, counted from the study's day 0."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from wagopt.compiler import limits
from wagopt.compiler.deck.header import read_date
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.vocabulary import TIME_STEPS
from wagopt.dsl.diagnostics import Place, StudyError

_DAY = timedelta(days=1)
_DIGITS = 6  # of a day: sums of steps such as 30.4375 or 0.1 then land on whole days


@dataclass(eq=False)
class ReportDay:
    """The keywords that take effect on one day."""

    day: float
    keywords: list[Keyword] = field(default_factory=list)
    # What follows each ACTIONX, which applies only once Flow finds its condition met.
    actions: dict[Keyword, list[Keyword]] = field(default_factory=dict)


def read_calendar(
    keywords: list[Keyword], deck_start: datetime, start: date | None, start_place: Place
) -> list[ReportDay]:
    """From the deck's START to its end. One of the days is day 0."""
    history = (datetime.combine(start, time()) - deck_start) / _DAY if start else 0.0
    if history < 0:
        raise StudyError.at(start_place, f"the deck starts later than this, on {deck_start.date()}")
    calendar, elapsed = [ReportDay(round(0.0 - history, _DIGITS))], 0.0
    remaining = iter(keywords)
    for keyword in remaining:
        if keyword.name not in TIME_STEPS:
            calendar[-1].keywords.append(keyword)
            if keyword.name == "ACTIONX":
                calendar[-1].actions[keyword] = _action(keyword, remaining)
            continue
        ends = _days(keyword, elapsed, deck_start)
        for elapsed in ends:
            day = round(elapsed - history, _DIGITS) + 0.0
            if calendar[-1].day < 0 < day:
                calendar.append(ReportDay(0.0))
            if day > calendar[-1].day:
                calendar.append(ReportDay(day))
    if calendar[-1].day < 0:
        last = (deck_start + elapsed * _DAY).date()
        raise StudyError.at(start_place, f"the deck's schedule ends before this, on {last}")
    return calendar


def _days(keyword: Keyword, day: float, deck_start: datetime) -> list[float]:
    """The days since START on which the keyword's steps end."""
    if keyword.name == "TSTEP":
        steps = keyword.numbers(limits.RECORD_ITEMS)
        steps.require(steps.values >= 0, "a time step must not be negative")
        steps.require(
            day + steps.values.cumsum() < limits.SCHEDULE_DAYS,
            f"a schedule may last {limits.SCHEDULE_DAYS:,} days",
        )
        return [day + elapsed for elapsed in steps.values.cumsum().tolist()]
    days = []
    for record in keyword.records:
        before, day = day, (read_date(record) - deck_start) / _DAY
        if day < before - 10**-_DIGITS:
            raise StudyError.at(record.place, "this date is earlier than the one before")
        days.append(day)
    return days


def _action(first: Keyword, following: Iterator[Keyword]) -> list[Keyword]:
    body = []
    for keyword in following:
        body.append(keyword)
        if keyword.name == "ENDACTIO":
            return body
    raise StudyError.at(first.place, "ACTIONX has no ENDACTIO")
