"""A stored run's profiles, as a file or as frames."""

from __future__ import annotations

import gzip
import shutil
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from wagopt.runtime.errors import UsageError
from wagopt.runtime.profiles.cash import CASH_FLOW
from wagopt.runtime.profiles.table import PROFILES
from wagopt.runtime.result import Result

if TYPE_CHECKING:
    from wagopt.runtime.profiles.frames import Frames
    from wagopt.runtime.tracking.store import Store


def save_profiles(store: Store, result: Result, path: Path) -> None:
    if not (stored := _of_best_controls(store, result, PROFILES)):
        raise UsageError(
            f"run {result.run_id[:8]} has no profiles, as it is unfinished or an earlier wagopt "
            f"made it\n  help: `wag simulate STUDY --controls {result.controls} --profiles {path}`"
        )
    with gzip.open(stored) as source, path.open("wb") as target:
        shutil.copyfileobj(source, target)


def load_frames(store: Store, result: Result) -> Frames:
    from wagopt.runtime.profiles import frames

    if result.controls is None:
        raise UsageError(f"run {result.run_id} has simulated nothing yet")
    profiles, cash = (_of_best_controls(store, result, name) for name in (PROFILES, CASH_FLOW))
    return frames.Frames(
        controls=frames.read_frame(result.controls, result.start),
        history=frames.history_frame(result),
        realizations=frames.realizations_frame(result),
        profiles=frames.read_frame(profiles, result.start) if profiles else None,
        cash_flow=frames.read_frame(cash) if cash else None,
    )


def _of_best_controls(store: Store, result: Result, name: str) -> Path | None:
    """A run that has gone on with more budget still holds the files of its earlier end."""
    if result.project:
        with suppress(UsageError):
            return store.download(result.run_id, name)
    return None
