"""Finds a CSV file's header and separator, and splits the rows below into cells."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from wagopt.compiler import limits
from wagopt.compiler.files.spans import Document, Span
from wagopt.compiler.problems import Problems
from wagopt.compiler.spreadsheet.headings import columns, heading_key
from wagopt.dsl.diagnostics import StudyError, did_you_mean, joined, listing, quoted
from wagopt.dsl.units import dimension_of, size_of

_SEPARATORS = ",;\t|"


@dataclass(frozen=True, eq=False)
class Sheet:
    """The cells of each row that has any, by the `heading_key` of their column."""

    separator: str
    units: dict[str, Span]  # from the heading or the row below; empty for a column with none
    rows: list[dict[str, Span]]
    headings: list[Span]


def has_header(document: Document, required: tuple[str, ...]) -> bool:
    try:
        _find_header(document, required)
    except StudyError:
        return False
    return True


def read_sheet(document: Document, required: tuple[str, ...], problems: Problems) -> Sheet:
    """Titles above the header, empty rows, `#` lines and other columns are passed over."""
    separator, start = _find_header(document, required)
    # Excel may pad a sheet to its million rows.
    end = document.text.find("\n", len(document.text.rstrip(f"{separator} \t\n")))
    lines = _rows(document, separator, start, end if end >= 0 else len(document.text))
    headings = next(lines)
    while not headings[-1].text:
        headings.pop()
    keys = [key for key, _ in columns(headings)]
    for key in map(heading_key, required):
        if keys.count(key) > 1:
            second = headings[keys.index(key, keys.index(key) + 1)]
            raise StudyError.at(second.place, f"there are two columns {quoted(second.text)}")
    units = dict(columns(headings))
    rows: list[dict[str, Span]] = []
    for cells in lines:
        texts = [cell.text for cell in cells]
        remark = texts[0].startswith("#") and not any(texts[max(1, len(required) - 1) :])
        if remark or not any(texts) or texts[: len(keys)] == [cell.text for cell in headings]:
            continue
        if not rows and all(
            _bare(text) in ("", "-") or dimension_of(_bare(text)) for text in texts
        ):
            units |= _row_units(units, dict(zip(keys, cells, strict=False)))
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
    return Sheet(separator, units, rows, headings)


def _row_units(in_headings: dict[str, Span], row: dict[str, Span]) -> dict[str, Span]:
    """What a row of units adds to the headings. It may repeat them, but not contradict them."""
    added = {}
    for key, cell in row.items():
        unit, stated = _bare(cell.text), in_headings[key].text
        if (kind := dimension_of(unit)) and not stated:
            added[key] = replace(cell, text=unit)
        elif kind and size_of(stated, kind) not in (None, size_of(unit, kind)):
            raise StudyError.at(cell.place, f"the heading above gives the unit as {quoted(stated)}")
    return added


def _bare(unit: str) -> str:
    return unit.strip("()[] ")


def _find_header(document: Document, required: tuple[str, ...]) -> tuple[str, int]:
    """The separator, and the offset of the first line that has all the required columns."""
    best: tuple[list[str], list[Span]] = list(required), []
    offset = 0
    for line in document.text.split("\n", limits.HEADER_LINE)[: limits.HEADER_LINE]:
        for separator in _SEPARATORS:
            cells = next(_rows(document, separator, offset, offset + min(len(line), 100_000)))
            keys = dict(columns(cells))
            missing = [name for name in required if heading_key(name) not in keys]
            if not missing and (len(cells) > 1 or separator == _SEPARATORS[-1]):
                return separator, offset
            if 0 < len(missing) < len(best[0]):
                best = missing, cells
        offset += len(line) + 1
    missing, cells = best
    if not cells:
        message = f"this file has no header with the columns {listing(required, 'and')}"
        raise StudyError.at(document.place(0, 1), message)
    message, wanted = (
        f"the header has no column {listing(missing)}",
        set(map(heading_key, required)),
    )
    for cell, (key, _) in zip(cells, columns(cells), strict=True):
        if key not in wanted and (close := did_you_mean(cell.text, missing)):
            raise StudyError.at(cell.place, message, close)
    others = [quoted(cell.text) for cell in cells if cell.text][:12]
    raise StudyError.at(cells[0].place, message, f"it has {joined(others, 'and')}")


def _rows(document: Document, separator: str, offset: int, end: int) -> Iterator[list[Span]]:
    """The standard library's reader cannot say in which column of the line a cell began."""
    text, mark = document.text, re.escape(separator)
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
