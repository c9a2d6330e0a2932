"""The rows of a controls file, each checked on its own and against its neighbours."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cache
from itertools import pairwise

from wagopt.compiler.arrays import Floats
from wagopt.compiler.controls.assignments import misfit
from wagopt.compiler.controls.well_columns import read_well_columns
from wagopt.compiler.files.spans import Document, Span
from wagopt.compiler.plan.layout import DAY_DECIMALS
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.spreadsheet.days import Days
from wagopt.compiler.spreadsheet.decimals import Decimals
from wagopt.compiler.spreadsheet.headings import heading_key
from wagopt.compiler.spreadsheet.sheet import read_sheet
from wagopt.compiler.spreadsheet.text import unmarked
from wagopt.compiler.spreadsheet.units import unit_size
from wagopt.compiler.wells.completions import find_well
from wagopt.dsl.diagnostics import Place, StudyError, did_you_mean, listing, quoted, unknown_well
from wagopt.dsl.study.controls import CONTROLS

COLUMNS = ("well", "control", "start_day", "end_day", "value", "unit")
INJECTS_GAS = {"gas_rate": True, "water_rate": False}
_NAMES = {heading_key(name): name for name in CONTROLS if name != "icv"}
_VALVE_UNITS = {"": 1.0, "-": 1.0, "fraction": 1.0, "%": 0.01}


@dataclass(frozen=True, eq=False)
class Row:
    """One control of one well for a stretch of days, in the inside system."""

    well: int
    control: str
    start: float
    end: float
    value: float
    cells: dict[str, Span]

    @property
    def zone(self) -> int | None:
        """Of a valve, from 0."""
        return int(self.control[3:]) - 1 if self.control.startswith("icv") else None

    def periods(self, days: Floats) -> slice:
        """Those between `days` that the row covers."""
        return slice(*days.searchsorted([self.start, self.end]))

    def place(self, column: str) -> Place:
        return self.cells[heading_key(column)].place


def read_rows(
    document: Document, wells: Sequence[Well], day_0: date | None, lifetime: float
) -> list[Row]:
    """In order of time. No two rows of a well set the same thing on the same day."""
    problems = Problems()
    sheet = read_well_columns(document, wells, problems) or read_sheet(document, COLUMNS, problems)
    numbers = (row[key] for row in sheet.rows for key in ("startday", "endday", "value"))
    decimals = Decimals(numbers, sheet.separator)
    times = "start_day", "end_day"
    days = Days(sheet, times, decimals, day_0)
    well_named = cache(lambda name: find_well(unmarked(name), wells))
    rows = []
    refused: set[str | tuple[str, str]] = set()  # a wrong name is reported once
    for cells in sheet.rows:
        names = cells["well"].text, cells["control"].text
        if names[0] in refused or names in refused:
            continue
        index = well_named(names[0])
        if index is None:
            problems.error(
                cells["well"].place, *unknown_well(names[0], [well.name for well in wells])
            )
            refused.add(names[0])
            continue
        control = problems.attempt(_control, cells["control"], wells[index])
        if control is None:
            refused.add(names)
            continue
        with problems.collecting():
            start, end = (round(days.read(cells, name, name), DAY_DECIMALS) for name in times)
            if cells["endday"] is cells["startday"]:  # the last row of a file with no ends
                end = round(lifetime, DAY_DECIMALS) if start < lifetime else start + 1
            if start < 0:
                help = f"the study starts on {day_0}" if day_0 else None
                raise StudyError.at(cells["startday"].place, "start_day must not be negative", help)
            if end <= start:
                raise StudyError.at(cells["endday"].place, "end_day must be after start_day")
            rows.append(Row(index, control, start, end, _value(control, cells, decimals), cells))
    rows.sort(key=lambda row: row.start)
    for before, row in neighbours(rows):
        if row.start < before.end:
            problems.error(
                row.place("start_day"),
                f"this row overlaps line {before.place('well').line}, which sets "
                f"`{before.control}` of {wells[row.well].name} until day {before.end:g}",
            )
    problems.raise_errors()
    return rows


def neighbours(rows: list[Row]) -> list[tuple[Row, Row]]:
    """Each row with the one before it on the same valve, or on the same well's target."""
    tracks = defaultdict(list)
    for row in rows:
        tracks[row.well, row.zone, row.control == "half_cycle"].append(row)
    return [pair for track in tracks.values() for pair in pairwise(track)]


def _control(cell: Span, well: Well) -> str:
    key = heading_key(cell.text)
    if re.fullmatch("icv[1-9][0-9]{0,5}", key):
        return key
    if key not in _NAMES:
        known = [*_NAMES.values(), "icv1"]
        help = did_you_mean(cell.text, known) or f"write {listing(known)} (for the first valve)"
        message = f"there is no control {quoted(cell.text)}" if key else "the control is missing"
        raise StudyError.at(cell.place, message, help)
    if reason := misfit(_NAMES[key], well):
        raise StudyError.at(cell.place, reason)
    return _NAMES[key]


def _value(control: str, cells: dict[str, Span], decimals: Decimals) -> float:
    cell, unit = cells["value"], cells["unit"]
    valve = control.startswith("icv")
    if valve and cell.text.endswith("%") and unit.text in ("", "%"):
        bare = Span(cell.text[:-1], cell.document, cell.offset, cell.length)
        value = decimals.read(bare, f"`{control}`") / 100
    else:
        value = decimals.read(cell, f"`{control}`") * _size(control, unit)
    if valve and not 0 <= value <= 1:
        raise StudyError.at(cell.place, f"a valve's setting must lie in 0..1, but it is {value:g}")
    if value < 0 or (value == 0 and control == "bhp"):
        rule = "be positive" if control == "bhp" else "not be negative"
        raise StudyError.at(cell.place, f"`{control}` must {rule}")
    if value > 1e15:
        raise StudyError.at(cell.place, f"{quoted(cell.text)} is too large for `{control}`")
    return value


def _size(control: str, unit: Span) -> float:
    if control in CONTROLS and (dimension := CONTROLS[control][0].dimension):
        return unit_size(unit, f"`{control}`", dimension)
    if unit.text.lower() not in _VALVE_UNITS:
        help = "a comma inside a number splits it in two" if unit.text.isdigit() else None
        message = f"a valve's setting has no unit, but this is {quoted(unit.text)}"
        raise StudyError.at(unit.place, message, help)
    return _VALVE_UNITS[unit.text.lower()]
