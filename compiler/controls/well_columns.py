"""A controls file with a column for each well, as the rows of one with a `well` column."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from wagopt.compiler.files.spans import Document, Span
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.spreadsheet.headings import columns, heading_key
from wagopt.compiler.spreadsheet.sheet import Sheet, has_header, read_sheet
from wagopt.compiler.spreadsheet.text import unmarked
from wagopt.dsl.diagnostics import StudyError, did_you_mean, listing, quoted
from wagopt.dsl.study.controls import CONTROLS
from wagopt.dsl.units import size_of

_TIMES = (("start_day", "end_day"), ("start_day",), ("day",))
_NOT_OF_A_WELL = {"startday", "endday", "day", "control", "unit", "", "#", "step", "period"}
_CONTROL = "|".join([*(heading_key(name) for name in CONTROLS if name != "icv"), "icv[0-9]+"])
_NUMBER = re.compile(r"[-+]?[0-9][0-9.,' ]*([eE][-+]?[0-9]+)?%?")
_ZERO = re.compile(r"0+([.,]0*)?")
_TARGETS = {True: ("bhp", "water_rate", "gas_rate"), False: ("bhp", "oil_rate", "liquid_rate")}


@dataclass(frozen=True)
class _Column:
    key: str
    heading: Span
    well: Well
    control: str | None  # if the heading names it


def read_well_columns(
    document: Document, wells: Sequence[Well], problems: Problems
) -> Sheet | None:
    """None if the file is not of this kind.

    With no column of ends, each row lasts until the next, and the last has its start for its end.
    """
    times = next((names for names in _TIMES if has_header(document, names)), None)
    if times is None or has_header(document, (*times, "value")):
        return None
    sheet = read_sheet(document, times, problems)
    keys = [key for key, _ in columns(sheet.headings)]
    found = [_column(key, text, wells) for key, text in zip(keys, sheet.headings, strict=True)]
    if not any(found):
        return None
    for at, (key, heading) in enumerate(zip(keys, sheet.headings, strict=True)):
        if found[at] and key in keys[:at]:
            message = f"there are two columns {quoted(heading.text)}"
            raise StudyError.at(
                heading.place, message, "name the control too, as in `P1 bhp (psi)`"
            )
        if not found[at] and key not in _NOT_OF_A_WELL:
            _refuse_numbers(sheet, key, heading, wells)
    start, end = heading_key(times[0]), heading_key(times[-1])
    rows = []
    for cells, until in zip(sheet.rows, _ends(sheet, start, end), strict=True):
        own = [
            _entry(column, cells, sheet) | {"startday": cells[start], "endday": until}
            for column in found
            if column and cells[column.key].text not in ("", "-")
        ]
        rows += _one_fluid_each(own)
    units = {"startday": sheet.units[start], "endday": sheet.units[end]}
    return replace(sheet, units=units, rows=rows)


def _column(key: str, heading: Span, wells: Sequence[Well]) -> _Column | None:
    """`P1`, `P1 bhp`, `P1:bhp` or `BHP of P1`."""
    found = []
    for well in wells if key not in _NOT_OF_A_WELL else ():
        name = re.escape(heading_key(well.name))
        pattern = f"{name}(?:[:./]?({_CONTROL}))?|({_CONTROL})(?:[:./]|of)?{name}"
        if named := re.fullmatch(pattern, unmarked(key)):
            found.append(_Column(key, heading, well, named[1] or named[2]))
    if len(found) > 1:
        names = listing([column.well.name for column in found])
        help = "give a row for each well and control, with a `well` column"
        raise StudyError.at(heading.place, f"{quoted(heading.text)} could mean {names}", help)
    return found[0] if found else None


def _refuse_numbers(sheet: Sheet, key: str, heading: Span, wells: Sequence[Well]) -> None:
    """A column of notes is passed over, but one of numbers may be a well that is misspelt."""
    if any(_NUMBER.fullmatch(row[key].text) for row in sheet.rows):
        word = re.split(r"[\s:(\[]", heading.text)[0]
        names = [well.name for well in wells]
        help = None if word in names else did_you_mean(word, names)
        raise StudyError.at(
            heading.place,
            f"the column {quoted(heading.text)} has numbers, but is no control of any well",
            help or f"head it like `{names[0]} bhp (psi)`, or remove it",
        )


def _ends(sheet: Sheet, start: str, end: str) -> list[Span]:
    if start != end:
        return [cells[end] for cells in sheet.rows]
    ends = []
    following: dict[str, Span] = {}
    for cells in reversed(sheet.rows):
        control = heading_key(cells["control"].text) if "control" in cells else ""
        track = "rate" if control in ("gasrate", "waterrate") else control  # these take turns
        ends.append(following.get(track, cells[start]))
        following[track] = cells[start]
    return ends[::-1]


def _entry(column: _Column, cells: dict[str, Span], sheet: Sheet) -> dict[str, Span]:
    value, unit = cells[column.key], sheet.units[column.key]
    if not unit.text and "unit" in cells:
        unit = cells["unit"]
    if column.control:
        control = replace(column.heading, text=column.control)
    else:
        control = cells.get("control") or replace(column.heading, text=_by_unit(column, unit))
    well = replace(value, text=column.well.name)
    return {"well": well, "control": control, "value": value, "unit": unit}


def _by_unit(column: _Column, unit: Span) -> str:
    possible = _TARGETS[column.well.injector]
    fitting = [
        name
        for name in possible
        if (dimension := CONTROLS[name][0].dimension) and size_of(unit.text, dimension)
    ]
    if len(fitting) != 1:
        raise StudyError.at(
            column.heading.place,
            f"the column {quoted(column.heading.text)} could be {listing(fitting or possible)}",
            f"head it like `{column.well.name} {(fitting or possible)[0]} "
            f"({unit.text if fitting else 'psi'})`",
        )
    return fitting[0]


def _one_fluid_each(entries: list[dict[str, Span]]) -> list[dict[str, Span]]:
    """A spreadsheet has a 0 for the fluid that an injector is not taking."""
    rates: dict[str, list[dict[str, Span]]] = {}
    for entry in entries:
        if heading_key(entry["control"].text) in ("gasrate", "waterrate"):
            rates.setdefault(entry["well"].text, []).append(entry)
    for well, both in rates.items():
        if len(both) == 2:
            idle = [entry for entry in both if _ZERO.fullmatch(entry["value"].text)]
            if len(idle) != 1:
                raise StudyError.at(
                    both[1]["value"].place,
                    f"this row gives {well} both a gas rate and a water rate",
                    "leave empty the one that it is not injecting",
                )
            entries.remove(idle[0])
    return entries
