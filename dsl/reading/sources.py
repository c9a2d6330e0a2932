"""A study's file and those that it includes, as one sequence of statements."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError
from wagopt.dsl.files.paths import absolute, locate
from wagopt.dsl.files.text import read_text
from wagopt.dsl.syntax.parser import parse
from wagopt.dsl.syntax.tree import Statement

_GRID_FILE = "a study names such a file in `files(...)` or `file(...)`"
_OTHER_FILES = {
    ".data": 'a study names a deck by `reservoir { deck = "..." }`',
    ".csv": "a controls file goes after `--controls`, or in `warm_start = file(...)`",
    ".inc": _GRID_FILE,
    ".grdecl": _GRID_FILE,
}


@dataclass
class Sources:
    """Top-level statements in the order of reading, each `include` replaced by its file's."""

    path: Path
    unsaved: Mapping[Path, str]  # an editor's texts, which stand in for the files
    statements: list[Statement] = field(default_factory=list)
    texts: dict[Path, str] = field(default_factory=dict)
    errors: list[Diagnostic] = field(default_factory=list)
    includes: int = 0
    characters: int = 0

    @classmethod
    def read(cls, path: Path, unsaved: Mapping[Path, str] | None = None) -> "Sources":
        sources = cls(path, unsaved or {})
        sources._add(path, None, ())
        return sources

    def _add(self, path: Path, named_at: Place | None, chain: tuple[Path, ...]) -> None:
        key = absolute(path)
        text = self.unsaved.get(key)
        if text is None:
            text = read_text(path, named_at, max_bytes=limits.STUDY_BYTES)
        self.texts[key] = text
        self.characters += len(text)
        via = (("included from", named_at), *named_at.via) if named_at else ()
        document = parse(text, path, via)
        if document.errors and (hint := _OTHER_FILES.get(path.suffix.lower())):
            raise StudyError.at(named_at or Place(path), f"`{path}` is not a study", hint)
        self.errors += document.errors
        for statement in document.statements:
            if statement.form != "include":
                self.statements.append(statement)
                continue
            try:
                self._include(statement, (*chain, key))
            except StudyError as error:
                self.errors += error.diagnostics

    def _include(self, statement: Statement, chain: tuple[Path, ...]) -> None:
        name = statement.after("include")
        path = locate(name.file.parent, name.text)
        if absolute(path) in chain:
            circle = " -> ".join(
                file.name for file in (*chain[chain.index(absolute(path)) :], path)
            )
            raise StudyError.at(name.place, f"these files include each other: {circle}")
        if len(chain) > limits.INCLUDE_DEPTH:
            message = f"includes are nested more than {limits.INCLUDE_DEPTH} deep"
            raise StudyError.at(name.place, message)
        self.includes += 1
        if self.includes > limits.INCLUDES or self.characters > limits.STUDY_BYTES:
            message = (
                f"a study may have at most {limits.INCLUDES} includes "
                f"and {limits.STUDY_BYTES:,} characters"
            )
            raise StudyError.at(name.place, message)
        self._add(path, name.place, chain)
