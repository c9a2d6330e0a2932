"""A stored run: which one is meant, its Result and its Plan."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from wagopt.compiler.plan import Plan
from wagopt.compiler.run import REVISION
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.errors import UsageError
from wagopt.runtime.result import Result
from wagopt.runtime.stored.provenance import (
    copy_names,
    origin_of,
    refuse_changes,
    refuse_other_simulator,
    with_stages,
)
from wagopt.runtime.tracking.folder import CONTROLS, MANIFEST, RESULT, START
from wagopt.runtime.tracking.formats import Manifest, read_checkpoint, read_record
from wagopt.runtime.tracking.info import RunInfo

if TYPE_CHECKING:
    from wagopt.runtime.tracking.store import Store


def find_run_or_sweep(store: Store, wanted: str | None) -> RunInfo:
    """If the latest is asked for and is a trial, the sweep that it belongs to."""
    run = store.find(wanted or None)
    if wanted in (None, "", "latest"):
        with suppress(UsageError):  # the sweep's own run may have been deleted
            return store.find(run.tags.get("wag.sweep", run.run_id))
    return run


def find_run(store: Store, wanted: str | None) -> RunInfo:
    """A sweep stands for its best trial."""
    run = find_run_or_sweep(store, wanted)
    if run.kind != "sweep":
        return run
    if "wag.best_run" not in run.tags:
        short = run.run_id[:8]
        raise UsageError(f"{short} is a sweep with no best trial; see `wag runs {short}`")
    return store.find(run.tags["wag.best_run"])


def load_result(store: Store, run_id: str) -> Result:
    """Needs none of the study's files. An unfinished run is given as of its last checkpoint."""
    folder = store.folder(run_id)
    unfinished = folder.checkpoint.exists() and not (folder.artifacts / RESULT).exists()
    if unfinished and store.is_here(run_id):
        status = "running" if folder.alive else "interrupted"
        result = read_checkpoint(folder.checkpoint).result.model_copy(update={"status": status})
    else:
        result = read_record(Result, store.download(run_id, RESULT))
    controls = store.download(run_id, CONTROLS) if result.history else None
    return result.model_copy(update={"controls": controls})


def load_manifest(store: Store, run_id: str) -> Manifest:
    return read_record(Manifest, store.download(run_id, MANIFEST))


def load_plan(
    store: Store, run_id: str, simulator: SimulatorName | None = None, schedule_only: bool = False
) -> Plan:
    """From the run's own copy of its `.wag` files, for its own simulator or another.

    Refuses if a data file has changed.
    """
    manifest = load_manifest(store, run_id)
    folder = origin_of(manifest, store.location).study.parent
    paths = [Path(os.path.normpath(folder / name)) for name in manifest.sources]
    texts = {}
    with suppress(UsageError):  # at the first data file, which has no copy
        for path, copy in zip(paths, copy_names(paths), strict=True):
            texts[path] = store.download(run_id, copy).read_bytes().decode(errors="replace")
    return _compile_again(store, run_id, manifest, texts, simulator, schedule_only)


def plan_to_resume(store: Store, run_id: str) -> Plan:
    """From the user's files as they are now. Refuses if one has changed."""
    manifest = load_manifest(store, run_id)
    plan = _compile_again(store, run_id, manifest, {}, None)
    refuse_other_simulator(run_id, manifest, plan)
    return plan


def _compile_again(
    store: Store,
    run_id: str,
    manifest: Manifest,
    texts: Mapping[Path, str],
    simulator: SimulatorName | None,
    schedule_only: bool = False,
) -> Plan:
    origin = origin_of(manifest, store.location)
    if not (texts or origin.study.exists()):
        raise UsageError(f"{origin.study}, the study of run {run_id}, is no longer there")
    start = store.location.root / manifest.start if manifest.start else None
    if start and not start.exists():  # the run began in another folder
        start = store.download(run_id, START)
    try:
        study = origin.read(texts)
        plan = origin.compile(study, start)
    except StudyError as error:
        error.add_note(f"The study, or a file that it reads, has changed since run {run_id} began.")
        if manifest.revision < REVISION:
            error.add_note("Or the earlier wagopt that began it let this pass: see upgrading.md.")
        raise
    refuse_changes(run_id, manifest, plan, origin.study, store.location)
    if simulator not in (None, plan.execution.simulator):
        plan = replace(origin, simulator=simulator, schedule_only=schedule_only).compile(
            study, start
        )
    return with_stages(plan, manifest)
