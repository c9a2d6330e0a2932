"""A price through time, from the study or from a CSV file."""

from datetime import date
from itertools import pairwise

from wagopt.compiler import limits
from wagopt.compiler.calendar import day_of
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.files.spans import Document
from wagopt.compiler.problems import Problems
from wagopt.compiler.spreadsheet.days import Days
from wagopt.compiler.spreadsheet.decimals import Decimals
from wagopt.compiler.spreadsheet.headings import heading_key
from wagopt.compiler.spreadsheet.sheet import read_sheet
from wagopt.compiler.spreadsheet.units import unit_size
from wagopt.dsl.diagnostics import Place, StudyError, quoted
from wagopt.dsl.study.economics import PriceFile, Timed
from wagopt.dsl.units import Dimension

Steps = tuple[tuple[float, float], ...]  # (first day, price), from day 0


def price_steps(
    price: Timed | PriceFile,
    setting: str,
    place: Place,
    dimension: Dimension,
    start: date | None,
    data: DataFiles,
) -> Steps:
    if isinstance(price, PriceFile):
        document = Document(price.path, data.read(price.path, price.place(), limits.CSV_BYTES))
        return read_prices(document, price.column or setting, dimension, start)
    steps = [(day_of(moment, start, place), amount) for moment, amount in price]
    if any(later <= earlier for (earlier, _), (later, _) in pairwise(steps)):
        help = f"day 0 is {start}"
        raise StudyError.at(place, "each price must start later than the one before", help)
    if steps[0][0] > 0:
        raise StudyError.at(place, f"the first price must hold from the start, on {start}")
    return _from_day_0(dict(steps))


def read_prices(document: Document, column: str, dimension: Dimension, start: date | None) -> Steps:
    """Rows may come in any order. The unit is in the header, or else in a `unit` column."""
    problems, key = Problems(), heading_key(column)
    sheet = read_sheet(document, ("day", column), problems)
    decimals = Decimals((row[name] for row in sheet.rows for name in ("day", key)), sheet.separator)
    heading, days = sheet.units[key], Days(sheet, ("day",), decimals, start)
    name = quoted(column)
    if not heading.text and "unit" not in sheet.units:
        help = f"write the heading as `{column} ({dimension.usual_unit('field')})`"
        raise StudyError.at(heading.place, f"the column {name} has no unit", help)
    steps: dict[float, float] = {}
    for row in sheet.rows:
        moment = None
        with problems.collecting():
            size = unit_size(heading if heading.text else row["unit"], name, dimension)
            price, moment = decimals.read(row[key], name), days.moment(row, "day", "`day`")
        if moment is None:
            continue
        first, dated = day_of(moment, start, row["day"].place), isinstance(moment, date)
        if first in steps or (first < 0 and not dated):
            fault = "has a row already" if first in steps else "is negative"
            problems.error(row["day"].place, f"{moment if dated else f'day {first:g}'} {fault}")
        elif not 0 <= price < 1e15:
            message = f"{name} must be a positive amount or 0, but it is {price:g}"
            problems.error(row[key].place, message)
        steps[first] = price * size
    problems.raise_errors()
    if not steps:
        raise StudyError.at(heading.place, "there are no prices below this heading")
    if min(steps) > 0:
        message = f"prices must start on day 0, but the first is for day {min(steps):g}"
        help = f"day 0 is {start}" if start else "count time from the study's start"
        raise StudyError.at(sheet.rows[0]["day"].place, message, help)
    return _from_day_0(steps)


def _from_day_0(steps: dict[float, float]) -> Steps:
    """Of the prices dated before the start, the latest holds on."""
    return tuple({max(day, 0.0): price for day, price in sorted(steps.items())}.items())
