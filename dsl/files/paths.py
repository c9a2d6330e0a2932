"""Paths and globs as a study writes them: either slash, and any letter case."""

import os
import re
from fnmatch import fnmatchcase
from pathlib import Path

from wagopt.dsl.diagnostics import did_you_mean


def locate(folder: Path, written: str) -> Path:
    """The path that a file in `folder` means. It need not exist.

    Where the exact spelling is missing, the one entry that differs only in case stands in, so
    that files written on Windows work elsewhere.
    """
    path = folder
    for part in _parts(written):
        if not _exists(path / part):
            alike = [name for name in _names(path) if name.lower() == part.lower()]
            part = alike[0] if len(alike) == 1 else part
        path = path / part
    return path


def expand(folder: Path, pattern: str) -> list[Path]:
    """The existing paths that a glob matches, in natural order (`r-2` before `r-10`)."""
    paths = [folder]
    for part in _parts(pattern):
        paths = [found for path in paths for found in _matches(path, part)]
    return paths


def absolute(path: Path) -> Path:
    """The one name of a file."""
    try:
        return Path(os.path.realpath(path))
    except ValueError:  # a name that no file can have
        return path


def similar_file(path: Path) -> str | None:
    """A help line naming a file beside a missing one that has nearly its name."""
    return did_you_mean(path.name, _names(path.parent))


def _matches(folder: Path, part: str) -> list[Path]:
    if part == "**":
        below = (Path(found) for found, _, _ in os.walk(folder))
        return sorted(below, key=lambda path: [_natural(name) for name in path.parts])
    if _exists(literal := locate(folder, part)):
        return [literal]
    names = [name for name in _names(folder) if part.startswith(".") or not name.startswith(".")]
    found = [name for name in names if fnmatchcase(name.lower(), part.lower())]
    return [folder / name for name in sorted(found, key=_natural)]


def _natural(name: str) -> tuple[list[str | int], str]:
    pieces = re.split("([0-9]+)", name.lower())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], name


def _parts(written: str) -> tuple[str, ...]:
    return Path(written.replace("\\", "/")).parts


def _exists(path: Path) -> bool:
    try:
        return path.exists()
    except OSError:
        return False


def _names(folder: Path) -> list[str]:
    try:
        return [entry.name for entry in folder.iterdir()]
    except (OSError, ValueError):
        return []
