"""Writing Eclipse-format text."""

from collections.abc import Iterable
from itertools import groupby

import numpy as np
from numpy.typing import ArrayLike

from wagopt.compiler.plan.deck import Passage

_PER_LINE = 6  # keeps a line within Eclipse's 132 characters


def number(value: float) -> str:
    return f"{value:.10g}"


def comment(text: str) -> str:
    """Text that stays a comment, whatever line breaks it holds."""
    plain = "".join(letter if letter.isprintable() else " " for letter in text)
    return f"-- {plain}\n"


def flag(keyword: str) -> Passage:
    return Passage(keyword, f"{keyword}\n")


def record(keyword: str, items: str) -> Passage:
    return Passage(keyword, f"{keyword}\n  {items} /\n")


def records(keyword: str, rows: Iterable[str]) -> Passage:
    """A keyword that ends with an empty record; no text at all if it has no rows."""
    body = "".join(f"  {row} /\n" for row in rows)
    return Passage(keyword, f"{keyword}\n{body}/\n" if body else "")


def array(keyword: str, values: ArrayLike) -> Passage:
    runs = [(text, len(list(run))) for text, run in groupby(map(number, np.ravel(values)))]
    items = [text if count == 1 else f"{count}*{text}" for text, count in runs]
    lines = (" ".join(items[at : at + _PER_LINE]) for at in range(0, len(items), _PER_LINE))
    return record(keyword, "\n  ".join(lines))


def columns(*values: ArrayLike) -> str:
    return "\n  ".join(" ".join(map(number, row)) for row in np.column_stack(values))
