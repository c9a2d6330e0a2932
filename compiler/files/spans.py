"""Pieces of a data file. Lines and columns are counted only for a piece that is blamed."""

from dataclasses import dataclass
from pathlib import Path

from wagopt.dsl.diagnostics import Place


@dataclass(frozen=True, eq=False)
class Document:
    """A file's text."""

    path: Path
    text: str

    def place(self, offset: int, length: int) -> Place:
        line = self.text.count("\n", 0, offset) + 1
        return Place(self.path, line, offset - self.text.rfind("\n", 0, offset), max(1, length))


@dataclass(frozen=True, eq=False)
class Span:
    """What a stretch of a document says."""

    text: str
    document: Document
    offset: int
    length: int

    @property
    def place(self) -> Place:
        return self.document.place(self.offset, self.length)
