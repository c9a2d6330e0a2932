"""Cutting a file into keywords, most of which we know nothing about.

A word alone on its line is a keyword. A word with more after it is one only if the keyword
before has all its data, since a record too may begin with a word.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from wagopt.compiler.deck import vocabulary
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.eclipse.items import Item
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.files.spans import Document
from wagopt.dsl.diagnostics import StudyError

_WORD_FIRST = re.compile(r"\n[ \t]*+([A-Za-z](?:(?!--)[A-Za-z0-9_+-])++)(?=\s|--|/|\Z)([^\n]*)")
_DECORATION = re.compile(r"[\s=*-]*(--.*)?")
_DATA_FIRST = re.compile(r"\s*[-+.0-9'\"]|.*/")
_QUOTED = re.compile(r"'[^']*'")
_ENDSKIP = re.compile(r"\n[ \t]*ENDSKIP[^\n]*", re.IGNORECASE)
_TITLE = re.compile(r"(?:\s|--[^\n]*)*+[^\n]*")
# These end an unknown keyword's data even with more on their line.
_LANDMARKS = {*vocabulary.SECTIONS, *vocabulary.TIME_STEPS, *vocabulary.FILES}


def split(path: Path, text: str) -> list[Keyword]:
    document = Scanner(path, text).document
    padded = "\n" + document.text  # so that an offset here is that of the line's start there
    keywords: list[Keyword] = []
    current: tuple[Item, int] | None = None
    at = 0

    def close(end: int) -> None:
        if current is None:
            Scanner(path, document.text[:end]).keyword()  # refuses data that has no keyword
        elif current[0].text != "ENDSKIP":
            keywords.append(Keyword(current[0], min(current[1], end), end))

    while line := _WORD_FIRST.search(padded, at):
        at = line.end()
        name, rest = line[1].upper(), line[2]
        alone = _DECORATION.fullmatch(rest) is not None
        if current and not _begins_keyword(document, *current, line.start(), name, alone):
            continue
        close(line.start())
        item = Item(name, document, line.start(1) - 1, len(name))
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
    document: Document, before: Item, start: int, end: int, name: str, alone: bool
) -> bool:
    lines = _lines_backwards(document.text, start, end)
    last = next(lines, None)
    closed = last is not None and "/" in last
    if vocabulary.takes_one_record_of_words(before.text):
        return closed
    if alone or before.text == "TITLE":
        return True
    if last is not None and not closed:
        return False
    if before.text in vocabulary.KNOWN and before.text not in vocabulary.LISTS:
        return True
    list_closed = last is not None and last[0] == "/" and "/" in next(lines, "/")
    return list_closed or (name in _LANDMARKS and before.text not in vocabulary.LISTS)


def _lines_backwards(text: str, start: int, end: int) -> Iterator[str]:
    """The lines that hold data, without comments and with quotes emptied."""
    while end > start:
        begin = max(start, text.rfind("\n", start, end))
        if line := _QUOTED.sub("''", text[begin:end]).partition("--")[0].strip():
            yield line
        end = begin
