"""Numbers written with a decimal point or a decimal comma, and perhaps thousands separators."""

import math
import re
from collections.abc import Iterable

from wagopt.compiler.files.spans import Span
from wagopt.dsl.diagnostics import StudyError, quoted


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    whole = rf"[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+|[0-9]+"
    return re.compile(
        rf"[-+]?(?:(?:{whole})(?:[{mark}][0-9]*)?|[{mark}][0-9]+)(?:[eE][-+]?[0-9]+)?"
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}


class Decimals:
    """Learns a file's decimal mark from those of its numbers that can be read only one way."""

    def __init__(self, numbers: Iterable[Span], separator: str) -> None:
        readings = (_readings(text) for text in {number.text for number in numbers})
        self._marks = {mark for reading in readings if len(reading) == 1 for mark in reading}
        self._separator = separator

    def read(self, cell: Span, name: str) -> float:
        readings = _readings(cell.text)
        values = set(readings.values())
        if len(values) == 2:
            if len(self._marks) == 1:
                values = {readings[mark] for mark in self._marks}
            elif not self._marks and "." in cell.text and self._separator == ",":
                values = {readings["."]}
            else:
                small, large = sorted(values, key=abs)
                raise StudyError.at(
                    cell.place,
                    f"{quoted(cell.text)} is ambiguous: it may be {large:g} or {small:g}",
                    "write it without a thousands separator, or with one more decimal",
                )
        if not values or not math.isfinite(value := values.pop()):
            found = f"{quoted(cell.text)} is not a number" if cell.text else "this cell is empty"
            raise StudyError.at(cell.place, f"{name} needs a number, but {found}")
        return value


def _readings(text: str) -> dict[str, float]:
    """The value under each decimal mark that allows the text."""
    text = text.replace("−", "-").removeprefix("'").strip("$ ")
    return {
        mark: float(text.translate(_PLAIN[mark]))
        for mark, pattern in _PATTERNS.items()
        if len(text) < 400 and pattern.fullmatch(text)
    }
