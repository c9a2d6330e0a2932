"""A price through time, from the study or from a CSV file."""

from wagopt.compiler import limits
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.files.spans import Document
from wagopt.compiler.problems import Problems
from wagopt.compiler.spreadsheet.decimals import Decimals
from wagopt.compiler.spreadsheet.headings import heading_key
from wagopt.compiler.spreadsheet.sheet import read_sheet
from wagopt.compiler.spreadsheet.units import day_size, unit_size
from wagopt.dsl.diagnostics import StudyError, quoted
from wagopt.dsl.study.economics import Price, PriceFile
from wagopt.dsl.units import Dimension

Steps = tuple[tuple[float, float], ...]  # (first day, price), from day 0


def price_steps(price: Price, setting: str, dimension: Dimension, data: DataFiles) -> Steps:
    if not isinstance(price, PriceFile):
        return price
    document = Document(price.path, data.read(price.path, price.place(), limits.CSV_BYTES))
    return read_prices(document, price.column or setting, dimension)


def read_prices(document: Document, column: str, dimension: Dimension) -> Steps:
    """Rows may come in any order. The unit is in the header, or else in a `unit` column."""
    problems, key = Problems(), heading_key(column)
    sheet = read_sheet(document, ("day", column), problems)
    decimals = Decimals((row[name] for row in sheet.rows for name in ("day", key)), sheet.separator)
    heading, day = sheet.units[key], day_size(sheet, "day")
    name = quoted(column)
    if not heading.text and "unit" not in sheet.units:
        help = f"write the heading as `{column} ({dimension.usual_unit('field')})`"
        raise StudyError.at(heading.place, f"the column {name} has no unit", help)
    steps: dict[float, float] = {}
    for row in sheet.rows:
        with problems.collecting():
            size = unit_size(heading if heading.text else row["unit"], name, dimension)
            first, price = decimals.read(row["day"], "`day`") * day, decimals.read(row[key], name)
            if first < 0 or first in steps:
                fault = "is negative" if first < 0 else "has a row already"
                raise StudyError.at(row["day"].place, f"day {first:g} {fault}")
            if not 0 <= price < 1e15:
                message = f"{name} must be a positive amount or 0, but it is {price:g}"
                raise StudyError.at(row[key].place, message)
            steps[first] = price * size
    problems.raise_errors()
    if not steps:
        raise StudyError.at(heading.place, "there are no prices below this heading")
    if 0 not in steps:
        message = f"prices must start on day 0, but the first is for day {min(steps):g}"
        help = "count time from the study's start, not by the calendar"
        raise StudyError.at(sheet.rows[0]["day"].place, message, help)
    return tuple(sorted(steps.items()))
