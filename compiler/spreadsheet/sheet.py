"""Finds a CSV file's header and separator, and splits the rows below into cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from wagopt.compiler.problems import Problems, quoted
from wagopt.compiler.spans import Document, Span
from wagopt.dsl.diagnostics import StudyError, did_you_mean, listing

_SEPARATORS = ",;\t|"
_TITLE_LINES = 100  # how far down the header is looked for
_UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cells of each row that has any, by the `heading_key` of their column."""

    separator: str
    header: dict[str, Span]
    rows: list[dict[str, Span]]


def heading_key(heading: str) -> str:
    """`Start Day (d)` and `start_day` name the same column."""
    return re.sub(r"[\s_-]+", "", _UNIT.sub("", heading[:200])).casefold()


def heading_unit(heading: Span) -> str:
    """What stands in brackets at the end of a heading."""
    found = _UNIT.search(heading.text[:200])
    return found[1].strip() if found else ""


def read_sheet(document: Document, required: tuple[str, ...], problems: Problems) -> Sheet:
    """Titles above the header, empty rows, `#` lines and other columns are passed over."""
    separator, start = _find_header(document, required)
    lines = _rows(document, separator, start)
    headings = next(lines)
    while not headings[-1].text:
        headings.pop()
    keys = [heading_key(heading.text) for heading in headings]
    for key in map(heading_key, required):
        if keys.count(key) > 1:
            second = headings[keys.index(key, keys.index(key) + 1)]
            raise StudyError.at(second.place, f"there are two columns {quoted(second.text)}")
    header = dict(zip(keys, headings, strict=True))
    rows = []
    for cells in lines:
        texts = [cell.text for cell in cells]
        remark = texts[0].startswith("#") and not any(texts[len(required) - 1 :])
        if remark or not any(texts) or texts[: len(keys)] == [cell.text for cell in headings]:
            continue
        if any(texts[len(keys) :]):
            problems.error(
                next(cell for cell in cells[len(keys) :] if cell.text).place,
                f"this row has more cells than the header's {len(keys)}",
                "a comma inside a number, as in `1,500`, splits it in two"
                if separator == ","
                else None,
            )
            continue
        missing = Span("", document, cells[-1].offset + cells[-1].length, 0)
        rows.append(dict.fromkeys(keys, missing) | dict(zip(keys, cells, strict=False)))
    return Sheet(separator, header, rows)


def _find_header(document: Document, required: tuple[str, ...]) -> tuple[str, int]:
    """The separator, and the offset of the first line that has all the required columns."""
    best: tuple[list[str], list[Span]] = list(required), []
    offset = 0
    for line in document.text.split("\n", _TITLE_LINES)[:_TITLE_LINES]:
        for separator in _SEPARATORS:
            cells = next(_rows(document, separator, offset, offset + min(len(line), 100_000)))
            keys = {heading_key(cell.text) for cell in cells}
            missing = [name for name in required if heading_key(name) not in keys]
            if not missing:
                return separator, offset
            if len(missing) < len(best[0]):
                best = missing, cells
        offset += len(line) + 1
    missing, cells = best
    if not cells:
        message = f"this file has no header with the columns {listing(required, 'and')}"
        raise StudyError.at(document.place(0, 1), message)
    for cell in cells:
        if heading_key(cell.text) not in map(heading_key, required) and did_you_mean(
            cell.text, missing
        ):
            message = f"the header has no column {listing(missing)}"
            raise StudyError.at(cell.place, message, did_you_mean(cell.text, missing))
    raise StudyError.at(cells[0].place, f"the header has no column {listing(missing)}")


def _rows(
    document: Document, separator: str, offset: int, end: int | None = None
) -> Iterator[list[Span]]:
    """The standard library's reader cannot say in which column of the line a cell began."""
    text, mark = document.text, re.escape(separator)
    end = len(text) if end is None else end
    blank = " " if separator == "\t" else " \t"
    pattern = re.compile(
        rf"""[{blank}]*+(?:(?P<quoted>"(?:[^"]|"")*+"|“[^”\n]*”)[{blank}]*+(?=[{mark}\n]|\Z)"""
        rf"|(?P<bare>[^{mark}\n]*+))(?P<then>[{mark}\n]|\Z)"
    )
    cells = []
    for cell in pattern.finditer(text, offset, end):
        kind = "quoted" if cell["quoted"] else "bare"
        written = cell[kind].rstrip()
        meaning = written[1:-1].replace('""', '"').strip() if cell["quoted"] else written
        cells.append(Span(meaning, document, cell.start(kind), len(written)))
        if cell["then"] != separator:
            yield cells
            cells = []
