"""What can be had from a stored run: its Result, its Plan, and its controls as a warm start."""

from __future__ import annotations

import hashlib
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from wagopt.compiler import compile_study
from wagopt.compiler.plan import Plan
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.controls import Run
from wagopt.runtime.errors import UsageError
from wagopt.runtime.origin import Origin, SimulatorName
from wagopt.runtime.provenance import origin_of, refuse_changes, with_stages
from wagopt.runtime.result import Result
from wagopt.runtime.tracking.folder import CONTROLS, MANIFEST, RESULT, RunFolder
from wagopt.runtime.tracking.formats import Manifest, read_checkpoint, read_record

if TYPE_CHECKING:
    from wagopt.runtime.tracking.store import Store


def compile_origin(
    origin: Origin, open_store: Callable[[], Store], optimizing: bool = True
) -> Plan:
    """The store is opened only for a warm start from one of its runs."""
    study = origin.read()
    source = study.controls.warm_start
    if not isinstance(source, Run):
        return compile_study(study, simulator=origin.simulator, optimizing=optimizing)
    store = open_store()
    try:
        run_id = store.find(source.id).run_id
        controls = store.download(run_id, CONTROLS).read_bytes()
    except UsageError as error:
        raise StudyError.at(source.place("id"), str(error)) from None
    # A copy, since the source may be given more budget before this run is resumed.
    digest = hashlib.sha256(controls).hexdigest()
    start = store.location.starts / run_id / f"{digest}.csv"
    if not start.exists():
        RunFolder(start.parent).write(start, controls)
    plan = compile_study(study, simulator=origin.simulator, start=start, optimizing=optimizing)
    return replace(plan, sources={**plan.sources, start: digest})


def load_result(store: Store, run_id: str) -> Result:
    """Needs none of the study's files. An unfinished run is given as of its last checkpoint."""
    folder = store.folder(run_id)
    if folder.checkpoint.exists() and not (folder.artifacts / RESULT).exists():
        status = "running" if folder.alive else "interrupted"
        result = read_checkpoint(folder.checkpoint).result.model_copy(update={"status": status})
    else:
        result = read_record(Result, store.download(run_id, RESULT))
    controls = store.download(run_id, CONTROLS) if result.history else None
    return result.model_copy(update={"controls": controls})


def load_manifest(store: Store, run_id: str) -> Manifest:
    return read_record(Manifest, store.download(run_id, MANIFEST))


def load_plan(store: Store, run_id: str, simulator: SimulatorName | None = None) -> Plan:
    """The run's Plan, for its own simulator or another. Refuses if its inputs have changed."""
    manifest = load_manifest(store, run_id)
    origin = origin_of(manifest, store.location)
    if not origin.study.exists():
        raise UsageError(f"{origin.study}, the study of run {run_id}, is no longer there")
    study = origin.read()
    start: Path | None = store.location.root / manifest.start if manifest.start else None
    plan = compile_study(study, simulator=origin.simulator, start=start)
    refuse_changes(run_id, manifest, plan, origin.study, store.location)
    if simulator not in (None, plan.execution.simulator):
        plan = compile_study(study, simulator=simulator, start=start)
    return with_stages(plan, manifest)
