"""The keywords that set, copy and scale arrays within a box."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.dsl.diagnostics import StudyError

Box = tuple[slice, slice, slice]  # along z, y and x
OPERATORS = ("EQUALS", "COPY", "MULTIPLY", "ADD")


def read_box(record: Record, first: int, shape: tuple[int, ...], current: Box | None = None) -> Box:
    """From the six items at `first`; `current` if all are defaulted."""
    items = [record[first + at] for at in range(6)]
    if current and not any(items):
        return current
    sides = []
    for size, low, high in zip(shape[::-1], items[::2], items[1::2], strict=True):
        start, stop = low.integer() if low else 1, high.integer() if high else size
        if not 1 <= start <= stop <= size:
            raise StudyError.at((low or record).place, f"{start}..{stop} is no part of 1..{size}")
        sides.append(slice(start - 1, stop))
    return sides[2], sides[1], sides[0]


def operated(
    record: Record, box: Box, shape: tuple[int, ...], array: Callable[[str], Numbers | None]
) -> Numbers:
    """The array that one record of an operator changes, with NaN where it has no value yet."""
    operator = record.keyword.text
    if len(record) > 8:
        message = f"a record of {operator} has 8 items at most"
        raise StudyError.at(record.place, message, "end each record with `/`")
    target = record.required(int(operator == "COPY"), "array")
    earlier = array(target.text.upper())
    values = np.full(shape, np.nan) if earlier is None else earlier.values.reshape(shape).copy()
    if operator == "EQUALS":
        values[box] = record.number(1, "value")
    else:
        name = record.required(0, "array").text.upper()
        if (source := array(name)) is None:
            raise StudyError.at(record.place, f"{name} has no values yet for {operator} to use")
        values[box] = source.values.reshape(shape)[box]
        if operator != "COPY":
            with np.errstate(over="ignore", invalid="ignore"):  # its reader refuses such values
                arithmetic = np.multiply if operator == "MULTIPLY" else np.add
                values[box] = arithmetic(values[box], record.number(1, "value"))
    keyword = replace(target, text=target.text.upper())
    return Numbers(keyword, values.ravel(), keyword, np.array([math.prod(shape)]))
