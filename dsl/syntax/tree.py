"""Statements and values as they are written, before any meaning is given to them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from wagopt.dsl.diagnostics import Diagnostic, Place

BRACKETS = {"list": ("[", "]"), "point": ("(", ")"), "call": ("(", ")")}
_JOINS = {"range": "..", "product": " x ", "ratio": ":", "since": " from ", "dated": " at "}


@dataclass(frozen=True)
class Value:
    """A word, or a value made of others. Its form is a terminal or a rule of the grammar."""

    form: str
    text: str  # of a word, a string without its quotes, or a call's name
    place: Place  # where to report it: a parameter's value is reported where it is used
    file: Path  # the file in which it is written, from offset `start` to `end`
    start: int
    end: int
    parts: tuple[Value, ...] = ()
    unit: Value | None = None
    label: Value | None = None  # an argument's name

    @property
    def key(self) -> str:
        """The text, for comparing in any letter case."""
        return self.text.lower()

    def walk(self) -> Iterator[Value]:
        """This value and all values within it."""
        yield self
        for part in self.parts:
            yield from part.walk()

    def mapped(self, change: Callable[[Value], Value]) -> Value:
        """A copy in which this value and all within it have been through `change`."""
        return change(replace(self, parts=tuple(part.mapped(change) for part in self.parts)))

    def around(self, inside: str) -> str:
        """The value's canonical text, given that of its words or parts."""
        if self.form in BRACKETS:
            opening, closing = BRACKETS[self.form]
            inside = f"{self.key}{opening}{inside}{closing}"
        label = f"{self.label.key} = " if self.label else ""
        return label + with_unit(inside, self.unit.text if self.unit else "")

    def __str__(self) -> str:
        if self.form == "string":
            return self.around(_in_quotes(self.text))
        if self.form in BRACKETS or self.parts:
            return self.around(_JOINS.get(self.form, ", ").join(map(str, self.parts)))
        return self.around(self.key if self.form == "keyword" else self.text)


@dataclass(frozen=True)
class Statement:
    """A statement. Its form is a rule of the grammar, or `broken` if it has a syntax error."""

    form: str
    words: tuple[Value, ...]  # keywords and values
    body: Body | None = None

    @property
    def head(self) -> Value:
        return self.words[0]

    @property
    def end(self) -> int:
        return self.body.end if self.body else self.words[-1].end

    @property
    def children(self) -> tuple[Statement, ...]:
        return self.body.statements if self.body else ()

    def __str__(self) -> str:
        """The words, without the body."""
        return " ".join(map(str, self.words))

    def has(self, keyword: str) -> bool:
        return any(word.form == "keyword" and word.key == keyword for word in self.words)

    def after(self, keyword: str) -> Value:
        """The value that follows a keyword that the statement `has`."""
        keywords = [word.key if word.form == "keyword" else None for word in self.words]
        return self.words[keywords.index(keyword) + 1]

    def walk(self) -> Iterator[Statement]:
        """This statement and all statements within it."""
        yield self
        for child in self.children:
            yield from child.walk()


@dataclass(frozen=True)
class Body:
    """The statements between `{` and `}`, and the offsets that it spans."""

    statements: tuple[Statement, ...]
    start: int
    end: int


@dataclass(frozen=True)
class SyntaxTree:
    """A parsed file."""

    text: str
    statements: tuple[Statement, ...]
    comments: tuple[Value, ...]
    errors: tuple[Diagnostic, ...]


def spanning(first: Value, last: Value) -> Place:
    """From one value to another, or to the end of the line if the other is on a later one."""
    rest_of_line = len(first.place.source or "") - first.place.column + 1
    return replace(first.place, length=max(1, min(last.end - first.start, rest_of_line)))


def with_unit(number: str, unit: str) -> str:
    """`80 psi`, but `20%`."""
    return number + (unit if unit in ("", "%", "% HCPV", "°") else f" {unit}")


def _in_quotes(text: str) -> str:
    """Text between quotes of a kind that it does not hold. Strings have no escapes."""
    if '"' not in text:
        return f'"{text}"'
    return f"“{text}”" if "'" in text else f"'{text}'"
