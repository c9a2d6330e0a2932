"""The stored formats: a run's manifest, its checkpoints and its result."""

import io
import json
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

import numpy as np

from wagopt.dsl.choices import SimulatorName
from wagopt.runtime.errors import UsageError
from wagopt.runtime.optimize import Snapshot
from wagopt.runtime.result import Result, StoredModel

_HEADER, _ARRAY = "checkpoint.json", "optimizer."
R = TypeVar("R", bound=StoredModel)


class Manifest(StoredModel):
    """`run.json`: how to compile the run's Plan again, and to tell that nothing has changed."""

    format: Literal[1, 2] = 2  # a reader of 1 would pass over `revision`
    version: str  # of wagopt
    revision: int = 1  # of the rules under which it runs
    study: str  # absolute
    study_from_store: str  # relative to the store's folder, for a project that has moved
    overrides: dict[str, str]
    variant: str | None
    simulator: SimulatorName | None
    command: str | None = None  # that stood in for Flow; a record only, and never run from here
    start: str | None  # a warm start's controls from another run, relative to the store's folder
    hash: str
    sources: dict[str, str]  # SHA-256 by path from the study's folder
    execution: dict[str, str]  # the settings of that block, which a resume lets change
    seeds: tuple[int, ...]  # per stage: a sweep's repeats change them
    budgets: tuple[int, ...]  # per stage: a resume may raise them


class _Header(StoredModel):
    format: Literal[1] = 1
    result: Result
    optimizer: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """All that a run needs to go on: a NumPy archive of arrays and one JSON text."""

    result: Result
    optimizer: Snapshot

    def to_bytes(self) -> bytes:
        header = _Header(result=self.result, optimizer=self.optimizer.data).model_dump_json()
        arrays = {_ARRAY + name: array for name, array in self.optimizer.arrays.items()}
        buffer = io.BytesIO()
        np.savez(buffer, allow_pickle=False, **arrays)
        with zipfile.ZipFile(buffer, "a") as archive:
            archive.writestr(_HEADER, header)
        return buffer.getvalue()


def read_checkpoint(path: Path) -> Checkpoint:
    file = io.BytesIO(path.read_bytes())
    try:
        with np.load(file, allow_pickle=False) as archive:
            header = _parse(_Header, archive[_HEADER], path)
            names = [name for name in archive.files if name.startswith(_ARRAY)]
            arrays = {name.removeprefix(_ARRAY): archive[name] for name in names}
    except (UsageError, MemoryError):
        raise
    except Exception:  # zipfile and NumPy raise a dozen kinds, by where the damage lies
        raise UsageError(
            f"{path} is damaged\n  help: a new run can start from this one's best controls, with "
            f'`warm_start = run("{path.parent.name[:8]}")` in the controls block'
        ) from None
    return Checkpoint(header.result, Snapshot(header.optimizer, arrays))


def read_record(kind: type[R], path: Path) -> R:
    return _parse(kind, path.read_bytes(), path)


def refuse_newer(path: Path, found: int, known: int) -> None:
    if found > known:
        raise UsageError(f"{path} has format {found}, which needs a newer wagopt")


def _parse(kind: type[R], text: bytes, path: Path) -> R:
    try:
        data = json.loads(text)
        refuse_newer(path, data["format"], kind.model_fields["format"].default)
        return kind.model_validate(data)
    except (ValueError, KeyError, TypeError):
        raise UsageError(f"{path} is damaged") from None
