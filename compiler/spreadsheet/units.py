"""Units in the cells and headings of a CSV file."""

from wagopt.compiler.problems import quoted
from wagopt.compiler.spans import Span
from wagopt.compiler.spreadsheet.sheet import heading_unit
from wagopt.dsl.diagnostics import StudyError, listing
from wagopt.dsl.units import Dimension, dimension_of, doubt_about, size_of


def unit_size(unit: str, cell: Span, name: str, dimension: Dimension) -> float:
    """One `unit` in the inside system. `cell` is where it stands, and `name` what it measures."""
    if size := size_of(unit, dimension):
        return size
    if not unit:
        found = "it has no unit"
    elif other := dimension_of(unit):
        found = f"{quoted(unit)} measures {other.phrase}"
    else:
        found = f"{quoted(unit)} is not a known unit"
    usual = dict.fromkeys([dimension.usual_unit("field"), dimension.usual_unit("metric")])
    help = doubt_about(unit) or f"give the unit as {listing(usual)}"
    raise StudyError.at(cell.place, f"{name} needs {dimension.phrase}, but {found}", help)


def day_size(heading: Span) -> float:
    """A column of days is in days, unless its heading has another unit in brackets."""
    return unit_size(heading_unit(heading) or "days", heading, quoted(heading.text), Dimension.TIME)
