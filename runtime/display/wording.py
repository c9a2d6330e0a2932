"""Numbers and users' text, made fit for people, terminals, file names and MLflow keys."""

from __future__ import annotations

import re
import shlex
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wagopt.compiler.plan.stages import Stage


def money(dollars: float) -> str:
    """Four significant digits or more, such as `$525.1 million`."""
    sign, size = "-" if dollars < 0 else "", abs(dollars)
    if size < 1e6:
        return f"{sign}${size:,.0f}"
    digits = 3 if size < 1e7 else 2 if size < 1e8 else 1
    return f"{sign}${size / 1e6:,.{digits}f} million"


def duration(seconds: float) -> str:
    if seconds < 1:
        return f"{1000 * seconds:.0f} ms"
    if seconds < 100:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def objective_of(stage: Stage) -> str:
    return f"{'maximize' if stage.maximize else 'minimize'} {stage.measure}"


def command_line(*words: str) -> str:
    """To be pasted into this system's shell."""
    if sys.platform == "win32":  # cmd knows only double quotes
        plain = re.compile(r"[\w\-.:/\\=]+")
        return " ".join(
            w if plain.fullmatch(w) else '"' + w.replace('"', '""') + '"' for w in words
        )
    return shlex.join(words)


def printable(text: str) -> str:
    """Without the control characters by which text could drive a terminal."""
    return re.sub(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]", "\N{REPLACEMENT CHARACTER}", text)


def safe_name(text: str) -> str:
    """One harmless path component, which is also a valid MLflow key on every system."""
    return re.sub(r"[^\w.\-]+", "_", text)[:100].strip(".") or "_"
