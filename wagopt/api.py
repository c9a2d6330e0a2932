"""The public functions. Each does what the command of its name does, and prints nothing."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, get_args

from wagopt import jobs
from wagopt.compiler import compile_study
from wagopt.compiler.plan import Plan
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.diagnostics import Diagnostic, listing
from wagopt.runtime.errors import UsageError
from wagopt.runtime.execute.simulation import Simulation
from wagopt.runtime.origin import Origin
from wagopt.runtime.result import Result
from wagopt.runtime.run.events import Advanced, Event, Notice
from wagopt.runtime.stored.compiling import compile_origin
from wagopt.runtime.stored.load import find_run, load_result

if TYPE_CHECKING:
    from pandas import DataFrame

    from wagopt.runtime.profiles.frames import Frames
    from wagopt.runtime.sweep.result import SweepResult
    from wagopt.runtime.tracking.store import Store

File = str | PathLike[str]
Overrides = Mapping[str, str | float] | None
Progress = Callable[[Result], object]

_log = logging.getLogger("wagopt")


def check(
    study: File,
    *,
    overrides: Overrides = None,
    variant: str | None = None,
    simulator: SimulatorName | None = None,
) -> tuple[Diagnostic, ...]:
    """The study's warnings. Raises StudyError for its errors, like every function here."""
    origin = _origin(study, overrides, variant, simulator)
    return compile_study(origin.read(), simulator=simulator).warnings


def plan(
    study: File,
    *,
    overrides: Overrides = None,
    variant: str | None = None,
    simulator: SimulatorName | None = None,
) -> dict[str, str]:
    """Every setting, defaults included, by `block.setting`, in the language's syntax."""
    origin = _origin(study, overrides, variant, simulator)
    return compile_study(origin.read(), simulator=simulator).settings


def simulate(
    study: File,
    *,
    controls: File | None = None,
    overrides: Overrides = None,
    variant: str | None = None,
    simulator: SimulatorName | None = None,
    workers: int | None = None,
    tracking_uri: str | None = None,
) -> Simulation:
    """The starting controls, or those of a CSV file, on every realization."""
    origin = _origin(study, overrides, variant, simulator)
    compiled = _compiled(origin, jobs.store_opener(tracking_uri), optimizing=False)
    return jobs.simulate(compiled, Path(controls) if controls else None, _workers(workers))


def profiles(
    study: File,
    *,
    controls: File | None = None,
    overrides: Overrides = None,
    variant: str | None = None,
    simulator: SimulatorName | None = None,
    workers: int | None = None,
    tracking_uri: str | None = None,
) -> DataFrame:
    """Like `simulate`, but gives what `wag simulate --profiles` writes."""
    from wagopt.runtime.profiles.frames import read_frame

    origin = _origin(study, overrides, variant, simulator)
    compiled = _compiled(origin, jobs.store_opener(tracking_uri), optimizing=False)
    with TemporaryDirectory() as folder:
        path = Path(folder) / "profiles.csv"
        jobs.simulate(compiled, Path(controls) if controls else None, _workers(workers), path)
        return read_frame(path, compiled.start)


def run(
    study: File,
    *,
    overrides: Overrides = None,
    variant: str | None = None,
    simulator: SimulatorName | None = None,
    workers: int | None = None,
    tracking_uri: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Optimizes the study. `progress` gets the Result so far after each iteration."""
    origin = _origin(study, overrides, variant, simulator)
    open_store = jobs.store_opener(tracking_uri)
    compiled, workers = _compiled(origin, open_store), _workers(workers)
    flag = jobs.flag_for(tracking_uri)
    return jobs.start(open_store(), compiled, origin, workers, _watch(progress), flag)


def resume(
    run_id: str | None = None,
    *,
    budget: int | None = None,
    workers: int | None = None,
    tracking_uri: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Goes on with a run, by default the latest unfinished one, perhaps on a larger budget."""
    store, flag = _existing(tracking_uri), jobs.flag_for(tracking_uri)
    return jobs.resume(store, run_id, budget, _workers(workers), _watch(progress), flag)


def sweep(
    study: File,
    *,
    overrides: Overrides = None,
    variant: str | None = None,
    simulator: SimulatorName | None = None,
    workers: int | None = None,
    tracking_uri: str | None = None,
    progress: Progress | None = None,
) -> SweepResult:
    """Runs the study's sweep, or what is missing of it. `progress` hears of each trial's run."""
    from wagopt.runtime.sweep.design import design_sweep
    from wagopt.runtime.sweep.run import run_sweep

    open_store, watch = jobs.store_opener(tracking_uri), _watch(progress)
    design = design_sweep(_origin(study, overrides, variant, simulator), open_store)
    _warn(design.warnings)
    return run_sweep(
        open_store(),
        design,
        store_flag=jobs.flag_for(tracking_uri),
        workers=_workers(workers),
        watch=lambda compiled, _: watch(compiled),
        on_trial=lambda *_: None,
        on_note=lambda note: _warn([note]),
    )


def export(
    run_id: str | None = None,
    *,
    output: File | None = None,
    deck: bool = False,
    realization: str | None = None,
    tracking_uri: str | None = None,
) -> Path:
    """Writes a run's best controls as an Eclipse-format schedule include, or as a whole deck."""
    from wagopt.runtime.browse import best_schedule
    from wagopt.runtime.simulate.flow.export import export_schedule

    compiled, schedule, _ = best_schedule(_existing(tracking_uri), run_id)
    path = Path(output) if output else None
    return export_schedule(compiled, schedule, path, deck=deck, realization=realization)


def load(run_id: str | None = None, *, tracking_uri: str | None = None) -> Result:
    """A stored run, by default the latest; of a sweep, its best trial."""
    store = _existing(tracking_uri)
    return load_result(store, find_run(store, run_id).run_id)


def frames(run_id: str | None = None, *, tracking_uri: str | None = None) -> Frames:
    """A stored run as pandas frames, in its study's units. `run_id` is as for `load`."""
    from wagopt.runtime.stored.profiles import load_frames

    store = _existing(tracking_uri)
    return load_frames(store, load_result(store, find_run(store, run_id).run_id))


def _existing(tracking_uri: str | None) -> Store:
    from wagopt.runtime.browse import open_existing

    return open_existing(tracking_uri)


def _origin(
    study: File, overrides: Overrides, variant: str | None, simulator: SimulatorName | None
) -> Origin:
    if simulator not in (None, *(names := get_args(SimulatorName))):
        raise UsageError(f"the simulator is {listing(names)}, not {simulator!r}")
    texts = {name: str(value) for name, value in (overrides or {}).items()}
    return Origin(Path(study), texts, variant, simulator)


def _workers(workers: int | None) -> int | None:
    if workers is not None and workers < 1:
        raise UsageError(f"workers must be at least 1, not {workers}")
    return workers


def _warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        _log.warning("%s", warning)


def _compiled(origin: Origin, open_store: Callable[[], Store], optimizing: bool = True) -> Plan:
    compiled = compile_origin(origin, open_store, optimizing)
    _warn(compiled.warnings)
    return compiled


def _watch(progress: Progress | None) -> jobs.Watch:
    def listener(event: Event) -> None:
        if isinstance(event, Notice):
            _log.warning("%s", event.message)
        elif isinstance(event, Advanced) and progress and event.result.history:
            progress(event.result)

    return lambda _: nullcontext(listener)
