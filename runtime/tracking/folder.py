"""A run's folder on this machine."""

import logging
import os
import shutil
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from wagopt.runtime.errors import UsageError

CONTROLS, START, MANIFEST, RESULT = "controls.csv", "start.csv", "run.json", "result.json"
# Windows replaces no file that is open, as one is for a moment to a reader or a virus scanner.
_TRIES, _PAUSE = (30 if sys.platform == "win32" else 1), 0.1
BASELINE = "baseline.csv"  # the best constant controls


@dataclass(frozen=True)
class RunFolder:
    """Files in it are replaced whole or not at all."""

    path: Path

    @property
    def artifacts(self) -> Path:
        """A local store shows this very folder in MLflow; a server gets a copy."""
        return self.path / "artifacts"

    @property
    def checkpoint(self) -> Path:
        return self.path / "checkpoint.npz"

    @property
    def baseline_checkpoint(self) -> Path:
        """Of the search for the best constant controls, while that is unfinished."""
        return self.path / "baseline.npz"

    def stage_end(self, stages: int) -> Path:
        """The checkpoint that was taken when so many stages had ended."""
        return self.path / f"stage-{stages}.npz"

    @property
    def identity(self) -> str | None:
        """To a server. A copy of the folder has another, for its file has another number."""
        try:
            file = self.path / "identity"
            return f"{file.read_text(encoding='ascii')}-{file.stat().st_ino}"
        except FileNotFoundError:
            return None

    def give_identity(self) -> None:
        if self.identity is None:
            self.write(self.path / "identity", uuid4().hex[:12].encode())

    def write(self, target: Path, data: bytes, tries: int = _TRIES) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path / f"{target.name}.draft"
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            _replace(draft, target, tries)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(target)) from error
        finally:
            draft.unlink(missing_ok=True)

    def write_artifact(self, name: str, text: str) -> None:
        """A table that is open in Excel cannot be replaced, so a newer one is put aside."""
        target, data = self.artifacts / name, text.encode(errors="replace")
        if target.suffix != ".csv" or not target.exists():
            self.write(target, data)
            return
        earlier = self._put_aside(name)
        try:
            self.write(target, data, tries=1 if earlier else _TRIES)
            for path in earlier:
                path.unlink()
        except PermissionError:
            number = int(earlier[-1].parent.name) + 1 if earlier else 1
            self.write(self._aside / str(number) / name, data)
            if not earlier:
                logging.getLogger("wagopt").warning(
                    f"warning: {target} is open in another program, and is now out of date. "
                    f"Until it is closed, the latest is under {self._aside}"
                )
        for path in earlier:
            with suppress(OSError):
                path.unlink(missing_ok=True)
                path.parent.rmdir()

    def latest(self, name: str) -> Path:
        """An artifact, or the newer one that was put aside."""
        return [self.artifacts / name, *self._put_aside(name)][-1]

    @property
    def newer(self) -> list[Path]:
        """The latest of each artifact that is out of date."""
        return [self.latest(name) for name in {path.name for path in self._aside.glob("*/*.csv")}]

    @property
    def _aside(self) -> Path:
        return self.path / "newer"

    def _put_aside(self, name: str) -> list[Path]:
        found = (path for path in self._aside.glob("*/*.csv") if path.name == name)
        return sorted(found, key=lambda path: int(path.parent.name))

    def _catch_up(self) -> None:
        with suppress(OSError):
            for path in self.newer:
                self.write(self.artifacts / path.name, path.read_bytes(), tries=1)
                for stale in self._put_aside(path.name):
                    stale.unlink()
            shutil.rmtree(self._aside)

    @contextmanager
    def hold(self) -> Iterator[None]:
        """Marks the run as alive. The system lets go of the lock however the process ends."""
        self.path.mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.path / "lock")
        try:
            lock.acquire(timeout=0.5)  # outlasts a glance by `alive`
        except Timeout:
            raise UsageError(f"run {self.path.name} is still running") from None
        try:
            self._catch_up()
            yield
        finally:
            lock.release()

    @property
    def alive(self) -> bool:
        if not (self.path / "lock").exists():
            return False
        try:
            with FileLock(self.path / "lock", timeout=0):
                return False
        except (Timeout, PermissionError):  # of another user's run there is no telling
            return True


def _replace(draft: Path, target: Path, tries: int) -> None:
    for _ in range(tries - 1):
        with suppress(PermissionError):
            draft.replace(target)
            return
        time.sleep(_PAUSE)
    draft.replace(target)
