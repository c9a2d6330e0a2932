"""The words of a keyword file, which know where they stand."""

import math
import re
from dataclasses import dataclass

from wagopt.compiler.files.spans import Span
from wagopt.dsl.diagnostics import Place, StudyError, quoted

_NUMBER = re.compile(r"[-+]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eEdD][-+]?[0-9]+)?")
FORTRAN_EXPONENT = str.maketrans("dD", "ee")


class Item(Span):
    """A keyword or a value, without its quotes or repeat count."""

    def number(self) -> float:
        if not _NUMBER.fullmatch(self.text):
            help = None
            if re.fullmatch(r"[A-Z][A-Z0-9_]{3,7}", self.text):
                help = "if it is a keyword, end the data before it with `/`"
            raise StudyError.at(self.place, f"{quoted(self.text)} is not a number", help)
        value = float(self.text.translate(FORTRAN_EXPONENT))
        if not math.isfinite(value):
            raise StudyError.at(self.place, f"{quoted(self.text)} is too large a number")
        return value

    def integer(self) -> int:
        value = self.number()
        if not value.is_integer():
            raise StudyError.at(self.place, f"{quoted(self.text)} is not a whole number")
        return int(value)


@dataclass(frozen=True, eq=False)
class Record:
    """The items before a `/`. One that is defaulted or left off the end is None."""

    keyword: Item
    items: tuple[Item | None, ...]
    start: Item  # the first thing written, if only the `/`

    @property
    def place(self) -> Place:
        return self.start.place

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, index: int) -> Item | None:
        return self.items[index] if index < len(self.items) else None

    def required(self, index: int, name: str) -> Item:
        item = self[index]
        if item is None:
            raise StudyError.at(
                self.place, f"{self.keyword.text} needs its {name} as item {index + 1}"
            )
        return item

    def number(self, index: int, name: str, default: float | None = None) -> float:
        if self[index] is None and default is not None:
            return default
        return self.required(index, name).number()

    def not_negative(self, index: int, name: str, default: float | None = None) -> float:
        if (value := self.number(index, name, default)) < 0:
            message = f"the {name} in {self.keyword.text} must not be negative"
            raise StudyError.at(self.required(index, name).place, message)
        return value

    def positive(self, index: int, name: str, default: float | None = None) -> float:
        if (value := self.number(index, name, default)) <= 0:
            message = f"the {name} in {self.keyword.text} must be positive"
            raise StudyError.at(self.required(index, name).place, message)
        return value
