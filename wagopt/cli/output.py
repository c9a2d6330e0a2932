"""Answers go to standard output and everything else to standard error, never as markup."""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, TextIO

from wagopt.runtime.display.wording import printable

if TYPE_CHECKING:
    from rich.table import Table

    from wagopt.runtime.report import page

_WARNINGS_SHOWN = 12  # a deck may have a hundred wells with a limit each
_PIPED_WIDTH = 10_000  # a table in a file or pipe is never folded


def say(text: object) -> None:
    _write(str(text), sys.stderr)


def warn(warnings: Iterable[object]) -> None:
    found = list(warnings)
    for warning in found[:_WARNINGS_SHOWN]:
        say(warning)
    if more := found[_WARNINGS_SHOWN:]:
        say(f"warning: and {len(more):,} more, which `wag check` lists")


def show(answer: str | Table) -> None:
    if not isinstance(answer, str):
        from rich.console import Console

        width = None if sys.stdout.isatty() else _PIPED_WIDTH
        console = Console(width=width, markup=False, emoji=False, highlight=False, no_color=True)
        lines = console.render_lines(answer, pad=False)
        answer = "\n".join("".join(part.text for part in line).rstrip() for line in lines)
    _write(answer, sys.stdout)


def emit(answer: Mapping[str, object]) -> None:
    print(json.dumps(answer, indent=2, allow_nan=False), flush=True)


def table(*headers: str, text_columns: int = 1) -> Table:
    """The first so many columns hold text, and the rest numbers."""
    from rich import box
    from rich.table import Table

    made = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for number, header in enumerate(headers):
        made.add_column(
            header, justify="left" if number < text_columns else "right", overflow="fold"
        )
    return made


def show_table(contents: page.TextTable, text_columns: int = 1) -> None:
    """One of a report's."""
    shown = table(*contents.headers, text_columns=text_columns)
    for row in contents.rows:
        shown.add_row(*row)
    show(shown)


def short(path: Path) -> Path:
    """From the working directory, if it lies below that."""
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


def _write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"  # a Windows pipe cannot take every character
    print(printable(text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)
