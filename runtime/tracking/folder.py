"""A run's folder on this machine."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from uuid import uuid4

from filelock import FileLock, Timeout

from wagopt.runtime.errors import UsageError

CONTROLS, START, MANIFEST, RESULT = "controls.csv", "start.csv", "run.json", "result.json"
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

    def write(self, target: Path, data: bytes) -> None:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = self.path / f"{target.name}.draft"
        try:
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(target)) from error
        finally:
            draft.unlink(missing_ok=True)

    def write_artifact(self, name: str, text: str) -> None:
        self.write(self.artifacts / name, text.encode(errors="replace"))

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
