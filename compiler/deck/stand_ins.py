"""Which of a realization's files stands in for which of the deck's includes."""

import filecmp
import os
from pathlib import Path

from wagopt.dsl.diagnostics import Place, StudyError

_MOST_FILES = 100_000  # in one realization's folder
_INPUT_SUFFIXES = {".inc", ".grdecl", ".sch", ".data"}
_MOVE = "put it in the same subfolder as the file that it replaces"

Likeness = tuple[bool, int, bool]


class Misplaced(Exception):
    """A file already read as one include suits another better. The deck must be read again."""


class StandIns:
    """A file at any depth stands in for the include of its name whose path is most alike."""

    def __init__(self, folder: Path, deck: Path, named_at: Place) -> None:
        self.folder, self._deck = folder, deck
        self.replaced: dict[Path, Path] = {}  # each stand-in, and the include that it replaces
        self._included: set[Path] = set()
        self._barred: set[tuple[Path, Path]] = set()
        self._files: dict[str, list[Path]] = {}
        for file in _files_below(folder, named_at):
            self._files.setdefault(file.name.lower(), []).append(file)

    def find(self, include: Path, place: Place) -> Path | None:
        include = Path(os.path.normpath(include))
        self._included.add(include)
        likeness = {
            file: self._likeness(file, include)
            for file in self._files.get(include.name.lower(), [])
            if (file, include) not in self._barred
        }
        if not likeness:
            return None
        best = [file for file in likeness if likeness[file] == max(likeness.values())]
        file, *rivals = [file for file in best if file.name == include.name] or best
        if rivals:
            message = f"both `{file}` and `{rivals[0]}` could stand in for this file"
            raise StudyError.at(place, message, f"remove one, or {_MOVE}")
        if (other := self.replaced.setdefault(file, include)) == include:
            return file
        if likeness[file] == self._likeness(file, other):
            raise StudyError.at(
                place, f"`{file}` could stand in for this file or for `{other}`", _MOVE
            )
        self._barred.add((file, min(include, other, key=lambda one: self._likeness(file, one))))
        self.replaced, self._included = {}, set()
        raise Misplaced

    def unused(self) -> list[Path]:
        """Files that look like input and stand in for nothing. A copy of the deck is not one."""
        suffixes = _INPUT_SUFFIXES | {path.suffix.lower() for path in self._included} - {""}
        names = {path.name.lower() for path in self._included}
        return [
            file
            for name, files in self._files.items()
            for file in files
            if (name in names or file.suffix.lower() in suffixes)
            and file not in self.replaced
            and not filecmp.cmp(file, self._deck, shallow=False)
        ]

    def _likeness(self, file: Path, include: Path) -> Likeness:
        """Whether it lies as the include does from the deck; how many parts end both paths; and
        whether those are all of its own."""
        own = _lowered(file.relative_to(self.folder))
        theirs = _lowered(include.absolute())
        common = sum(own[-count:] == theirs[-count:] for count in range(1, len(own) + 1))
        home = Path(os.path.normpath(self._deck.parent))
        same = include.is_relative_to(home) and own == _lowered(include.relative_to(home))
        return same, common, common == len(own)


def _lowered(path: Path) -> list[str]:
    return [part.lower() for part in path.parts]


def _files_below(folder: Path, named_at: Place) -> list[Path]:
    """Links are followed, but never round in a circle."""
    files: list[Path] = []
    seen = {folder.resolve()}
    for parent, folders, names in os.walk(folder, followlinks=True):
        targets = {Path(parent, name).resolve(): name for name in sorted(folders, reverse=True)}
        folders[:] = sorted(name for target, name in targets.items() if target not in seen)
        seen.update(targets)
        files += [file for name in sorted(names) if (file := Path(parent, name)).is_file()]
        if len(files) > _MOST_FILES:
            raise StudyError.at(named_at, f"`{folder}` holds more than {_MOST_FILES:,} files")
    return files
