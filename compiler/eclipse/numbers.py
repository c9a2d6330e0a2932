"""Long runs of numbers, read at NumPy's speed. A value's place is found only when it is needed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.eclipse.items import FORTRAN_EXPONENT, Item
from wagopt.dsl.diagnostics import Place, StudyError, quoted

_WORD = re.compile(r"[^\s,]+")
_FOREIGN = re.compile(r"[^0-9eEdD+\-.*,\s]")
_COMMA_IN_NUMBER = re.compile(r"[0-9],[0-9]")
_BLANK_BETWEEN_NUMBERS = re.compile(r"[0-9.][^\S\n]+[-+0-9.]")
_COMMA_HELP = "write numbers with a decimal point and no thousands separator"


@dataclass(frozen=True, eq=False)
class Numbers:
    """A keyword's values up to a `/`, with NaN for those that are defaulted."""

    keyword: Item
    values: Floats
    body: Item  # the text that they came from, with comments blanked
    counts: Ints  # how many values each word stands for

    def place(self, index: int) -> Place:
        """Of a value, or of the closing `/` for an index past the last."""
        word = int(np.searchsorted(self.counts.cumsum(), index, side="right"))
        for item in _words(self.body, word):
            return item.place
        return self.body.document.place(self.body.offset + self.body.length, 1)

    def require(self, valid: Flags, rule: str, start: int = 0, stride: int = 1) -> None:
        """Refuses the first value that is not valid. `valid` covers values[start::stride]."""
        if not valid.all():
            index = start + stride * int(np.argmin(valid))
            value = self.values[index]
            found = "is defaulted" if np.isnan(value) else f"is {value:g}"
            raise StudyError.at(self.place(index), f"{rule}, but this value {found}")


def parse_numbers(keyword: Item, body: Item, limit: int) -> Numbers:
    """Refuses more than `limit` values before it makes room for them."""
    refuse_ambiguous_commas(body)
    words = body.text.translate(FORTRAN_EXPONENT).replace(",", " ").split()
    counts = np.ones(len(words), dtype=np.int64)
    try:
        if _FOREIGN.search(body.text):
            raise ValueError
        if "*" in body.text:
            for index, word in enumerate(words):
                if "*" in word:
                    count, _, value = word.partition("*")
                    counts[index] = min(int(count or 1), limit + 1)
                    words[index] = value or "nan"
        values = np.array(words, dtype=np.float64)
        if np.isinf(values).any() or (counts < 1).any():
            raise ValueError
    except (ValueError, OverflowError):
        for item in _words(body):
            _, written = split_repeat(item)
            if written is not None:
                written.number()
        raise StudyError.at(keyword.place, f"{keyword.text} holds a malformed number") from None
    if counts.sum() > limit:
        raise StudyError.at(
            Numbers(keyword, values, body, counts).place(limit),
            f"{keyword.text} has more than the {limit:,} values that it can take",
            _COMMA_HELP if _COMMA_IN_NUMBER.search(body.text) else None,
        )
    return Numbers(keyword, np.repeat(values, counts), body, counts)


def split_repeat(item: Item) -> tuple[int, Item | None]:
    """`3*0.2` is three of 0.2, and `3*` three defaults."""
    count, star, value = item.text.partition("*")
    if not star or not re.fullmatch(r"[0-9]*", count):
        return 1, item
    if len(count) > 10 or int(count or 1) < 1:
        raise StudyError.at(item.place, f"{quoted(count)} is not a usable repeat count")
    return int(count or 1), Item(value, item.document, item.offset, item.length) if value else None


def refuse_ambiguous_commas(body: Item) -> None:
    """A comma separates values, unless blanks do: then `1,500` may be one number or two."""
    comma = _COMMA_IN_NUMBER.search(body.text) if "," in body.text else None
    if comma and _BLANK_BETWEEN_NUMBERS.search(body.text):
        before = re.split(r"\s", body.text[max(0, comma.start() - 30) : comma.start()])[-1]
        start = comma.start() - len(before)
        word = body.text[start : start + 60].split()[0]
        raise StudyError.at(
            body.document.place(body.offset + start, len(word)),
            f"{quoted(word)} is ambiguous: its comma may be a decimal mark or part two values",
            _COMMA_HELP,
        )


def _words(body: Item, skip: int = 0) -> Iterator[Item]:
    for word in islice(_WORD.finditer(body.text), skip, None):
        yield Item(word[0], body.document, body.offset + word.start(), len(word[0]))
