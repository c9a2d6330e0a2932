"""Which column a heading names, and in which unit."""

import re
from dataclasses import replace

from wagopt.compiler.files.spans import Span
from wagopt.dsl.units import Dimension, dimension_of, size_of

_LONGEST = 200  # characters of a heading that count
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_TRAILING = re.compile(r",? ([^\s/]+/[^\s/]+)$")
_SYNONYMS = {"units": "unit", "wellname": "well"}
_TIMES = {"time": "day", "start": "startday", "end": "endday"}  # these need their unit stated
_PERIODS = ("days", "month", "months", "year", "years")  # and these are theirs
_DATES = {"date": "day", "startdate": "startday", "enddate": "endday"}
CALENDAR = "date"  # in place of the unit of such a column


def heading_key(heading: str) -> str:
    """`Start Day (d)` and `start_day` name the same column."""
    return re.sub(r"[\s_-]+", "", _split(heading)[0]).casefold()


def columns(headings: list[Span]) -> list[tuple[str, Span]]:
    """Each heading's key and unit. `Time (years)` stands for `day`, unless there is a `day` too."""
    taken = {heading_key(heading.text) for heading in headings}
    found = []
    for heading in headings:
        key, unit = heading_key(heading.text), _split(heading.text)[1]
        if key in _PERIODS and "day" not in taken:
            key, unit = "day", unit or key
        elif size_of(unit, Dimension.TIME) and key in _TIMES and _TIMES[key] not in taken:
            key = _TIMES[key]
        elif key in _DATES and _DATES[key] not in taken and not taken & {*_PERIODS, "time"}:
            key, unit = _DATES[key], CALENDAR
        elif key in _SYNONYMS and _SYNONYMS[key] not in taken:
            key = _SYNONYMS[key]
        found.append((key, replace(heading, text=unit)))
    return found


def _split(heading: str) -> tuple[str, str]:
    """The name and the unit of `Brent ($/bbl)` or `Brent, $/bbl`."""
    heading = heading[:_LONGEST]
    trailing = _TRAILING.search(heading)
    unit = trailing if trailing and dimension_of(trailing[1]) else _BRACKETED.search(heading)
    return (heading[: unit.start()], unit[1].strip()) if unit else (heading, "")
