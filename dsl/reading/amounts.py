"""Numbers and their units."""

from dataclasses import replace

from wagopt.dsl import units
from wagopt.dsl.diagnostics import StudyError, listing
from wagopt.dsl.study import describe
from wagopt.dsl.study import kinds as k
from wagopt.dsl.syntax.tree import Value, with_unit
from wagopt.dsl.units import Dimension

_LARGEST = 1e15
_SMALLEST = 1e-15
_PRICES = (Dimension.LIQUID_PRICE, Dimension.GAS_PRICE, Dimension.MASS_PRICE)


class OutOfRange(StudyError):
    """A value that is well written, and that a setting still cannot take."""


def read_amount(value: Value, kind: k.Amount, name: str) -> float:
    """A number in the inside system. `name` is what it is for."""
    number = read_number(value) * _size(value, kind, name)
    if not (kind.at_least <= number <= kind.at_most and kind.above < number < kind.below):
        unit = value.unit.text if value.unit else ""
        message = f"{name} must be {describe.bounds(kind, unit)}, but is `{value}`"
        raise OutOfRange.at(value.place, message, _range_hint(value, number, kind))
    return number


def read_whole(value: Value, kind: k.Whole, name: str) -> int:
    """A count, an index or a seed."""
    number = read_number(value)
    if value.unit or not number.is_integer():
        raise StudyError.at(value.place, f"{name} needs a whole number, but found `{value}`")
    if not kind.at_least <= number <= kind.at_most:
        limit = f"least {kind.at_least}" if number < kind.at_least else f"most {kind.at_most:,}"
        raise OutOfRange.at(value.place, f"{name} must be at {limit}, but is `{value}`")
    return int(number)


def read_number(value: Value) -> float:
    """The number as written, whatever its unit."""
    number = float(value.text)
    if number and not _SMALLEST <= abs(number) <= _LARGEST:
        size = "large" if abs(number) > 1 else "small"
        raise StudyError.at(value.place, f"`{value.text[:30]}` is too {size} a number")
    return number


def sharing_unit(value: Value) -> tuple[Value, ...]:
    """The parts of a value. A unit at its end serves those that have none."""
    unit = value.unit if value.form == "list" else value.parts[-1].unit
    return tuple(_with_default_unit(part, unit) for part in value.parts)


def _with_default_unit(part: Value, unit: Value | None) -> Value:
    if part.form in ("since", "dated"):
        return replace(part, parts=(_with_default_unit(part.parts[0], unit), part.parts[1]))
    return part if part.unit or not unit else replace(part, unit=unit)


def _range_hint(value: Value, number: float, kind: k.Amount) -> str | None:
    if not kind.dimension and not value.unit and kind.at_most <= 1 < number <= 100:
        return f"for a percentage, write `{value}%`"
    if kind.dimension in (*_PRICES, Dimension.MONEY, Dimension.MONEY_RATE):
        return "costs are written as positive amounts"
    if kind.dimension is Dimension.LENGTH and kind.at_least == 0:
        return "a depth counts downward, unlike an elevation"
    return None


def _size(value: Value, kind: k.Amount, name: str) -> float:
    dimension = kind.dimension
    if dimension is None:
        if not value.unit:
            return 1.0
        share = units.size_of(value.unit.text, Dimension.SHARE)
        if share and (kind.relative or min(kind.at_most, kind.below) == 1):
            return share
        raise StudyError.at(value.place, f"{name} takes no unit, but found `{value}`")
    needs = f"{name} needs {dimension.phrase}"
    if not value.unit:
        hint = _example(value, dimension)
        raise StudyError.at(value.place, f"{needs}, but `{value}` has no unit", hint)
    unit = value.unit.text
    if size := units.size_of(unit, dimension):
        return size
    if doubt := units.ambiguity_of(unit):
        raise StudyError.at(value.unit.place, f"`{unit}` is ambiguous", doubt)
    if other := units.dimension_of(unit):
        if mended := _with_time_mended(unit, dimension):
            hint = f"write `{with_unit(value.text, mended)}`"
        elif unit not in other.usual_units:  # such as thousands, which the number alone would lose
            hint = f"use a unit such as {listing(dimension.usual_units)}"
        elif other is Dimension.MONEY:  # says nothing of the system that the user writes in
            hint = _example(value, dimension)
        else:
            hint = _same_amount(read_number(value), dimension, units.system_of(unit))
        hint = units.conversion_for(unit, dimension) or hint
        raise StudyError.at(value.place, f"{needs}, but `{value}` is {other.phrase}", hint)
    hint = units.unit_help(unit, dimension)
    raise StudyError.at(value.unit.place, f"{needs}, but `{unit}` is not a known unit", hint)


def _with_time_mended(unit: str, dimension: Dimension) -> str | None:
    """The same unit with or without a time below it, if that is all that is wrong."""
    time = dimension.usual_units[0].partition("/")[2]
    tries = f"{unit}/{time}", unit.rpartition("/")[0]
    timed = time in ("day", "year"), units.dimension_of(unit.rpartition("/")[2]) is Dimension.TIME
    fitting = (each for each, apt in zip(tries, timed, strict=True) if apt and each)
    return next((each for each in fitting if units.size_of(each, dimension)), None)


def _example(value: Value, dimension: Dimension) -> str:
    """The number with each usual unit. Nothing says which was meant, so it is not converted."""
    number = value.text
    if dimension in (Dimension.SHARE, Dimension.INTEREST) and not value.unit:
        number = f"{100 * float(number):g}" if float(number) <= 1 else number
    return f"write {listing(with_unit(number, unit) for unit in dimension.usual_units)}"


def _same_amount(number: float, dimension: Dimension, system: units.System) -> str:
    """The number in the usual unit of the system that the user writes in, and in the other."""
    inside = units.to_internal(number, dimension.usual_unit(system), dimension)
    texts = {dimension.usual_unit(system): f"{number:g}"}
    for unit in dimension.usual_units:
        texts.setdefault(unit, f"{float(f'{units.from_internal(inside, unit, dimension):.3g}'):g}")
    return f"write {listing(with_unit(text, unit) for unit, text in texts.items())}"
