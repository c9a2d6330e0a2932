"""Units in the cells and headings of a CSV file."""

from wagopt.compiler.files.spans import Span
from wagopt.dsl.diagnostics import StudyError, quoted
from wagopt.dsl.units import Dimension, dimension_of, size_of, unit_help


def unit_size(cell: Span, name: str, dimension: Dimension) -> float:
    """The size in the inside system of the unit in which `name` is given."""
    unit = cell.text
    if size := size_of(unit, dimension):
        return size
    if not unit:
        found = "it has no unit"
    elif other := dimension_of(unit):
        found = f"{quoted(unit)} measures {other.phrase}"
    else:
        found = f"{quoted(unit)} is not a known unit"
    help = unit_help(unit, dimension)
    raise StudyError.at(cell.place, f"{name} needs {dimension.phrase}, but {found}", help)
