"""A deck's files put together, with a realization's own standing in for some."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.splitting import split
from wagopt.compiler.deck.stand_ins import Misplaced, StandIns
from wagopt.compiler.deck.vocabulary import FILES, SECTIONS
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.plan.deck import Passage
from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.files.paths import locate, similar_file

_INCLUDES = 10_000  # in one deck, counting repeats


@dataclass(eq=False)
class Assembly:
    """One realization's deck, by section. Each section's own keyword comes first in it."""

    place: Place
    sections: dict[str, list[Keyword]] = field(default_factory=dict)
    attachments: dict[str, bytes] = field(default_factory=dict)
    renamed: dict[Keyword, Passage] = field(default_factory=dict)  # those that name an attachment
    binaries: dict[Keyword, bytes] = field(default_factory=dict)  # what each of those names
    stand_ins: dict[Path, Path] = field(default_factory=dict)  # each, and the file it replaces
    unused: list[Path] = field(default_factory=list)  # in its folder, though they look like input

    def section(self, name: str) -> list[Keyword]:
        return self.sections.get(name, [])[1:]

    def last(self, section: str, name: str) -> Keyword | None:
        return next((word for word in self.section(section)[::-1] if word.name == name), None)

    def records(self, name: str, *sections: str) -> list[Record]:
        """Those of every keyword of this name."""
        found = (
            word for section in sections for word in self.section(section) if word.name == name
        )
        return [record for keyword in found for record in keyword.records]


class DeckFiles:
    """Reads each file once, however many realizations include it."""

    def __init__(self, path: Path, named_at: Place, data: DataFiles) -> None:
        self._path, self._named_at, self._data = path, named_at, data
        self._keywords: dict[tuple[Path, bool, int], list[Keyword]] = {}
        self._binaries: dict[Path, bytes] = {}

    def assemble(self, folder: Path | None) -> Assembly:
        self._own = StandIns(folder, self._path, self._named_at) if folder else None
        while True:
            try:
                deck = self._assemble()
            except Misplaced:
                continue
            if self._own:
                deck.stand_ins, deck.unused = self._own.replaced, self._own.unused()
            return deck

    def _assemble(self) -> Assembly:
        self._deck, self._in_summary = Assembly(Place(self._path)), False
        self._aliases: dict[str, str] = {}
        self._included = 0
        section = None
        for keyword in self._expand(self._path, self._named_at, ()):
            if keyword.name == "END":
                break
            if keyword.name in SECTIONS:
                if section and SECTIONS.index(keyword.name) <= SECTIONS.index(section):
                    raise StudyError.at(
                        keyword.place, f"{keyword.name} cannot come after {section}"
                    )
                section, self._in_summary = keyword.name, keyword.name == "SUMMARY"
            if section:
                self._deck.sections.setdefault(section, []).append(keyword)
            elif keyword.name not in ("ECHO", "NOECHO"):
                raise StudyError.at(
                    keyword.place, f"a deck begins with RUNSPEC, not {keyword.name}"
                )
        for name in ("RUNSPEC", "GRID", "PROPS", "SOLUTION", "SCHEDULE"):
            if name not in self._deck.sections:
                raise StudyError.at(self._deck.place, f"the deck has no {name} section")
        return self._deck

    def _expand(
        self, path: Path, named_at: Place, above: tuple[Path, ...], begin: int = 0
    ) -> Iterator[Keyword]:
        if (key := (path, self._in_summary, begin)) not in self._keywords:
            self._keywords[key] = split(path, self._data.read(path, named_at), *key[1:])
        for keyword in self._keywords[key]:
            if keyword.name == "PATHS":
                for record in keyword.records:
                    self._aliases[record.required(0, "name").text] = record.required(1, "path").text
            elif keyword.name in FILES:
                was_in_summary = self._in_summary
                yield from self._follow(keyword, (*above, path.resolve()))
                if self._in_summary != was_in_summary:  # which changes how the rest splits
                    yield from self._expand(path, named_at, above, keyword.end)
                    return
            elif keyword.name != "ENDINC":
                yield keyword

    def _follow(self, keyword: Keyword, above: tuple[Path, ...]) -> Iterator[Keyword]:
        record = keyword.scanner().record(keyword.item, path=True)
        written = record.required(0, "file name")
        path = self._find(written)
        if keyword.name != "INCLUDE":
            if path not in self._binaries:
                self._binaries[path] = self._data.read_bytes(path, written.place)
            suffix = re.sub(r"[^.\w]", "", path.suffix.upper())
            name = f"WAG_INPUT{len(self._deck.attachments) + 1}{suffix}"
            self._deck.attachments[name] = self._deck.binaries[keyword] = self._binaries[path]
            rest = " ".join(item.text if item else "1*" for item in record.items[1:])
            text = f"{keyword.name}\n  '{name}' {rest} /\n"
            self._deck.renamed[keyword] = Passage(keyword.name, text)
            yield keyword
            return
        self._included += 1
        if path.resolve() in above:
            raise StudyError.at(written.place, f"`{path.name}` includes itself")
        if len(above) > limits.INCLUDE_DEPTH or self._included > _INCLUDES:
            most = f"{_INCLUDES:,} includes, at most {limits.INCLUDE_DEPTH} deep"
            raise StudyError.at(written.place, f"a deck may have {most}")
        yield from self._expand(path, written.place, above)

    def _find(self, written: Item) -> Path:
        """Paths are relative to the deck's folder, also in an included file."""
        own = locate(self._path.parent, re.sub(r"\$(\w+)([\w-]*)", self._alias, written.text))
        if self._own and (stand_in := self._own.find(own, written.place)):
            return stand_in
        if not own.exists():
            if self._own:
                raise StudyError.at(
                    written.place, f"there is no `{own}`, nor one in `{self._own.folder}`"
                )
            hint = 'if each realization has its own, write `ensemble { includes = folders("…") }`'
            raise StudyError.at(
                written.place, f"there is no file `{own}`", similar_file(own) or hint
            )
        return own

    def _alias(self, found: re.Match[str]) -> str:
        """A name from PATHS may hold a `-`, or be followed by one."""
        if (whole := found[1] + found[2]) in self._aliases:
            return self._aliases[whole]
        return self._aliases.get(found[1], f"${found[1]}") + found[2]
