"""Dates as spreadsheets write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from wagopt.compiler.files.spans import Span
from wagopt.dsl.diagnostics import StudyError, quoted

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_MIDNIGHT = re.compile(r"[ t]0?0:00(:00(\.0+)?)?z?$| 12:00(:00)? am$")
_DAY_FIRST, _MONTH_FIRST = "day first", "month first"


class Dates:
    """Learns whether a file has the day or the month first, from dates that have one reading."""

    def __init__(self, cells: Iterable[Span]) -> None:
        self._orders = {_DAY_FIRST, _MONTH_FIRST}
        for cell in cells:
            self._orders &= set(_readings(cell.text) or self._orders)

    def read(self, cell: Span) -> date:
        readings = _readings(cell.text)
        found = {day for order, day in readings.items() if order in (self._orders or readings)}
        if len(found) == 1:
            return found.pop()
        if found:
            message = f"{quoted(cell.text)} may have the day or the month first"
        elif re.fullmatch(r"[0-9]{5}", cell.text):
            message = f"{quoted(cell.text)} is a spreadsheet's number for a date, and not a date"
        else:
            message = f"{quoted(cell.text)} is not a date" if cell.text else "the date is missing"
        raise StudyError.at(cell.place, message, "write it as `2031-01-31`")


def is_date(cell: Span) -> bool:
    return bool(_readings(cell.text))


def _readings(text: str) -> dict[str, date]:
    """By each order of day and month that allows the text. A month stands for its first day."""
    text = _MIDNIGHT.sub("", text.strip("' ").lower())
    named = re.sub(r"[a-z]+", lambda word: f" {word[0][:3]} ", text)
    parts = re.split(r"[-/., ]+", named.strip())
    both: tuple[str, ...] = _DAY_FIRST, _MONTH_FIRST
    options: list[tuple[tuple[str, ...], str, str, str]] = []
    match parts:
        case [month, year] if month in _MONTHS:
            options = [(both, year, month, "1")]
        case [year, month] if re.fullmatch(r"\d{4}-\d\d", text):
            options = [(both, year, month, "1")]
        case [year, month, day] if len(year) == 4:
            options = [(both, year, month, day)]
        case [month, day, year] if month in _MONTHS:
            options = [(both, year, month, day)]
        case [day, month, year] if month in _MONTHS or "." in text:
            options = [(both, year, month, day)]
        case [first, second, year]:
            options = [(both[:1], year, second, first), (both[1:], year, first, second)]
    readings: dict[str, date] = {}
    for orders, year, month, day in options:
        with suppress(ValueError, OverflowError):
            number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
            if len(year) == 4:
                readings |= dict.fromkeys(orders, date(int(year), number, int(day)))
    return readings
