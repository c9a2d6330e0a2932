"""Paths and globs in a study, checked against the disk."""

import os
from pathlib import Path

from wagopt.dsl.files.paths import absolute, expand, locate, similar_file
from wagopt.dsl.reading.amounts import OutOfRange
from wagopt.dsl.syntax.tree import Value


def find_file(value: Value) -> Path:
    """The file that a string names."""
    path = locate(value.file.parent, value.text)
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path's, it never raises)
        raise OutOfRange.at(value.place, f"`{path}` is a folder, not a file")
    if not os.path.exists(path):  # noqa: PTH110
        raise OutOfRange.at(value.place, f"there is no file `{path}`", similar_file(path))
    return _anchored(path)


def find_matches(value: Value, folders: bool) -> tuple[Path, ...]:
    """The files, or the folders, that a glob matches."""
    folder = value.file.parent
    matches = expand(folder, value.text)
    paths = tuple(path for path in matches if path.is_dir() == folders)
    if not paths:
        wanted, other = ("folder", "files") if folders else ("file", "folders")
        hint = f"it matches only {other}" if matches else similar_file(locate(folder, value.text))
        raise OutOfRange.at(
            value.place,
            f"no {wanted} matches `{value.text}`",
            hint or f"paths start from `{absolute(folder)}`",
        )
    return tuple(map(_anchored, paths))


def _anchored(path: Path) -> Path:
    """An absolute path that keeps a link's own name, since realizations are named by it."""
    return absolute(path.parent) / path.name
