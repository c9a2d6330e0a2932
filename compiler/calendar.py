"""Dates as days since the study's start."""

from datetime import date

from wagopt.dsl.diagnostics import Place, StudyError


def day_of(moment: float | date, start: date | None, place: Place) -> float:
    """Negative for a date before the start."""
    if not isinstance(moment, date):
        return moment
    if start is None:
        help = "say when day 0 is, as in `schedule { start = YYYY-MM-DD }`"
        raise StudyError.at(place, "a date needs the study's `start`", help)
    return float((moment - start).days)


def lifetime_of(end: float | date | None, start: date | None, place: Place) -> float | None:
    """In days, if the study states it."""
    days = None if end is None else day_of(end, start, place)
    if days is not None and days <= 0:
        raise StudyError.at(place, f"the lifetime must end after the start, on {start}")
    return days
