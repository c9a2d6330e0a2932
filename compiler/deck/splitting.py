"""Cutting a file into keywords, most of which we know nothing about.

A word that begins a line is a keyword if the keyword before has all its data. Where that keyword
is unknown, a word alone on its line is taken for a keyword unless a record is still open.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from wagopt.compiler.deck import vocabulary
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.shapes import shape_of
from wagopt.compiler.eclipse.items import Item
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.dsl.diagnostics import StudyError

_WORD_FIRST = re.compile(r"\n[ \t]*+([A-Za-z](?:(?!--)[A-Za-z0-9_+-])++)(?=\s|--|/|\Z)([^\n]*)")
_DECORATION = re.compile(r"[\s=*-]*(--.*)?")
_DATA_FIRST = re.compile(r"\s*[-+.0-9'\"]|.*/")
_QUOTED = re.compile(r"'[^']*'")
_ENDSKIP = re.compile(r"\n[ \t]*ENDSKIP[^\n]*", re.IGNORECASE)
_TITLE = re.compile(r"(?:\s|--[^\n]*)*+[^\n]*")
# These end an unknown keyword's data even with more on their line.
_LANDMARKS = {*vocabulary.SECTIONS, *vocabulary.TIME_STEPS, *vocabulary.FILES, "END"}
_LETTERS = 8  # Flow ignores the rest of a keyword, but for these:
_LONG = ("STRESSEQUILNUM",)


def split(path: Path, text: str, in_summary: bool = False, begin: int = 0) -> list[Keyword]:
    """From the offset `begin`, where the SUMMARY section is or is not under way."""
    document = Scanner(path, text).document
    padded = "\n" + document.text  # so that an offset here is that of the line's start there
    keywords: list[Keyword] = []
    current: tuple[Item, int] | None = None
    at = begin

    def close(end: int) -> None:
        if current is None:
            opening = Scanner(path, document.text[:end])
            opening.offset = begin
            opening.keyword()  # refuses data that has no keyword
        elif current[0].text != "ENDSKIP":
            keywords.append(Keyword(current[0], min(current[1], end), end))

    while line := _WORD_FIRST.search(padded, at):
        at = line.end()
        name, rest = line[1].upper(), line[2]
        if not in_summary and name not in _LONG:
            name = name[:_LETTERS]
        alone = _DECORATION.fullmatch(rest) is not None
        if current:
            lines = _lines_backwards(document.text, current[1], line.start())
            if not _begins_keyword(current[0].text, lines, name, alone, in_summary):
                continue
        close(line.start())
        item = Item(name, document, line.start(1) - 1, len(line[1]))
        if name in vocabulary.SECTIONS:
            in_summary = name == "SUMMARY"
        has_data = not alone and (name == "TITLE" or _DATA_FIRST.match(rest) or name == "INCLUDE")
        current = item, (line.end(1) if has_data else at) - 1
        if name in ("END", "ENDINC"):
            return [*keywords, Keyword(item, at, at)]
        if name == "TITLE" and (title := _TITLE.match(padded, current[1] + 1)):
            at = title.end()
        if name in ("SKIP", "SKIP100"):
            if (resumed := _ENDSKIP.search(padded, at)) is None:
                raise StudyError.at(item.place, f"{name} has no ENDSKIP")
            at = resumed.end()
            current = Item("ENDSKIP", document, at - 1, 0), at - 1
    close(len(document.text))
    return keywords


def _begins_keyword(
    before: str, lines: Iterator[str], name: str, alone: bool, in_summary: bool
) -> bool:
    """`lines` are the data so far of the keyword `before`, from the last."""
    last = next(lines, None)
    closed = last is not None and "/" in last
    list_closed = last is not None and last[0] == "/" and "/" in next(lines, "/")
    shape = shape_of(before, in_summary)
    if before == "TITLE" or (alone and name == "SCHEDULE" and shape != "record"):
        return True
    if shape == "record":
        return closed or (in_summary and alone and name == "SCHEDULE")
    if last is not None and not closed:
        # Among numbers, a word shows that a `/` was forgotten.
        return alone and shape is None and before in vocabulary.NUMERIC
    if shape == "list":
        # No well or array has such a name, so here too a `/` was forgotten.
        return list_closed or (alone and (name in _LANDMARKS or shape_of(name) == "list"))
    return alone or before in vocabulary.KNOWN or list_closed or name in _LANDMARKS


def _lines_backwards(text: str, start: int, end: int) -> Iterator[str]:
    """The lines that hold data, without comments and with quotes emptied."""
    while end > start:
        begin = max(start, text.rfind("\n", start, end))
        if line := _QUOTED.sub("''", text[begin:end]).partition("--")[0].strip():
            yield line
        end = begin
