"""Errors and warnings that point at a place in a file."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from wagopt.dsl import limits
from wagopt.dsl.encoding import text_of
from wagopt.dsl.spelling import meant_by

_SHOWN_WIDTH = 120  # a grid file may be one very long line


@dataclass(frozen=True)
class Place:
    """A stretch of one line. Lines and columns start at 1."""

    file: Path
    line: int = 1
    column: int = 1
    length: int = 1
    source: str | None = field(default=None, compare=False, repr=False)  # the whole line
    # How the text came to apply, innermost first, such as ("included from", place).
    via: tuple[tuple[str, Place], ...] = field(default=(), compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}"


@dataclass(frozen=True)
class Diagnostic:
    """One thing that is wrong, or probably so. `str()` gives it as the user sees it."""

    place: Place
    message: str
    help: str | None = None
    severity: Literal["error", "warning", "note"] = "error"

    def __str__(self) -> str:
        lines = [f"{self.place}: {self.severity}: {self.message}", *_excerpt(self.place)]
        lines += [f"  note: {how} {place}" for how, place in self.place.via]
        if self.help:
            lines.append(f"  help: {self.help}")
        return "\n".join(lines)


class StudyError(Exception):
    """A study, or a file that it reads, cannot be used."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(dict.fromkeys(diagnostics))
        super().__init__(self.diagnostics)

    @classmethod
    def at(cls, place: Place, message: str, help: str | None = None) -> StudyError:
        """The error for a single mistake."""
        return cls([Diagnostic(place, message, help)])

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    """A help line naming the one of `known` that was meant, if that is clear."""
    close = meant_by(word, known)
    return f"did you mean `{close}`?" if close else None


def unknown_well(name: str, wells: Sequence[str], groups: Iterable[str] = ()) -> tuple[str, str]:
    """The message and its help. `groups` are other words that could have stood there."""
    known = f"the wells are {', '.join(wells[:15])}{', …' if wells[15:] else ''}"
    message = f"there is no well {quoted(name)}" if name else "the well's name is missing"
    return message, did_you_mean(name, [*wells, *groups]) or known


def quoted(text: str) -> str:
    """A piece of a user's file, fit to stand in a one-line message."""
    return f"`{_printable(text[:40])}{'…' if text[40:] else ''}`"


def listing(words: Iterable[str], conjunction: str = "or") -> str:
    """`a`, `b` or `c`."""
    return joined((f"`{word}`" for word in words), conjunction)


def joined(phrases: Iterable[str], conjunction: str = "or") -> str:
    """a, b or c."""
    *rest, last = list(phrases) or ["nothing"]
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() else " " for c in text)


def _excerpt(place: Place) -> list[str]:
    source = _line_of(place) if place.source is None else place.source
    if not source.strip():
        return []
    skipped = max(0, place.column - _SHOWN_WIDTH + 40) if len(source) > _SHOWN_WIDTH else 0
    shown = _printable(source[skipped:][:_SHOWN_WIDTH])
    indent = place.column - 1 - skipped
    marks = "^" * max(1, min(place.length, len(shown) - indent))
    number = f"{place.line:>5}"
    return [f"{number} | {shown.rstrip()}", f"{' ' * len(number)} | {' ' * indent}{marks}"]


def _line_of(place: Place) -> str:
    file = place.file
    try:
        readable = file.is_file() and file.stat().st_size <= limits.DATA_BYTES
        lines = (text_of(file.read_bytes() if readable else b"") or "").split("\n")
        return lines[place.line - 1]
    except (OSError, IndexError):
        return ""
