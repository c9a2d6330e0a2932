"""Paths and globs in a study, checked against the disk."""

import os
from pathlib import Path

from wagopt.dsl.paths import expand, locate, similar_file
from wagopt.dsl.reading.amounts import OutOfRange
from wagopt.dsl.reading.sources import absolute
from wagopt.dsl.syntax.tree import Value


def find_file(value: Value) -> Path:
    """The file that a string names."""
    path = locate(value.home.parent, value.text)
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path's, it never raises)
        raise OutOfRange.at(value.place, f"`{path}` is a folder, not a file")
    if not os.path.exists(path):  # noqa: PTH110
        raise OutOfRange.at(value.place, f"there is no file `{path}`", similar_file(path))
    return _anchored(path)


def find_matches(value: Value, folders: bool) -> tuple[Path, ...]:
    """The files, or the folders, that a glob matches."""
    folder = value.home.parent
    paths = tuple(path for path in expand(folder, value.text) if path.is_dir() == folders)
    if not paths:
        raise OutOfRange.at(
            value.place,
            f"no {'folder' if folders else 'file'} matches `{value.text}`",
            similar_file(locate(folder, value.text)) or f"paths start from `{absolute(folder)}`",
        )
    return tuple(map(_anchored, paths))


def _anchored(path: Path) -> Path:
    """An absolute path that keeps a link's own name, since realizations are named by it."""
    return absolute(path.parent) / path.name
