"""Columns of time, which count from day 0 or go by the calendar."""

from datetime import date

from wagopt.compiler.calendar import day_of
from wagopt.compiler.files.spans import Span
from wagopt.compiler.spreadsheet.dates import Dates, is_date
from wagopt.compiler.spreadsheet.decimals import Decimals
from wagopt.compiler.spreadsheet.headings import CALENDAR, heading_key
from wagopt.compiler.spreadsheet.sheet import Sheet
from wagopt.compiler.spreadsheet.units import unit_size
from wagopt.dsl.units import YEAR, Dimension

_CALENDAR_YEARS = range(1900, 2500)  # no study lasts so long


class Days:
    """Reads the cells of some columns as days since `start`."""

    def __init__(
        self, sheet: Sheet, columns: tuple[str, ...], decimals: Decimals, start: date | None
    ) -> None:
        self._decimals, self._start = decimals, start
        self._sizes = {name: _size(sheet.units[heading_key(name)], name) for name in columns}
        keys = {*map(heading_key, columns), CALENDAR} & sheet.units.keys()
        self._dates = Dates(row[key] for row in sheet.rows for key in keys)

    def read(self, row: dict[str, Span], column: str, name: str) -> float:
        """`name` is the column's in messages."""
        cell = row[heading_key(column)]
        return day_of(self.moment(row, column, name), self._start, cell.place)

    def moment(self, row: dict[str, Span], column: str, name: str) -> float | date:
        cell, size = row[heading_key(column)], self._sizes[column]
        if size is None or is_date(cell):
            return self._dates.read(cell)
        number = self._decimals.read(cell, name)
        if size == YEAR and number.is_integer() and int(number) in _CALENDAR_YEARS:
            return self._dates.read(row[CALENDAR]) if CALENDAR in row else date(int(number), 1, 1)
        return number * size


def _size(unit: Span, column: str) -> float | None:
    """In days, unless the header gives another unit. None for a column of dates."""
    if unit.text == CALENDAR:
        return None
    return unit_size(unit, f"`{column}`", Dimension.TIME) if unit.text else 1.0
