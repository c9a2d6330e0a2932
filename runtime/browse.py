"""Finding stored runs and sweeps in order to list, compare, report or export them."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Schedule
from wagopt.runtime.errors import UsageError
from wagopt.runtime.report import REPORT
from wagopt.runtime.result import Result
from wagopt.runtime.stored.load import find_run, load_manifest, load_plan, load_result
from wagopt.runtime.sweep import summary
from wagopt.runtime.sweep.result import SUMMARY, SweepResult
from wagopt.runtime.tracking.formats import read_record
from wagopt.runtime.tracking.info import RunInfo
from wagopt.runtime.tracking.location import locate
from wagopt.runtime.tracking.store import Store

_TRIALS_COMPARED = 5


def open_existing(tracking_uri: str | None) -> Store:
    """Looking for runs in the wrong folder should not leave an empty store there."""
    location = locate(tracking_uri)
    if location.absent:
        raise UsageError(f"there are no runs in {location}; `wag run STUDY` makes one")
    return Store(tracking_uri)


def best_schedule(store: Store, wanted: str | None) -> tuple[Plan, Schedule, Result]:
    """A run's best controls, with its Plan as Flow needs it."""
    result = load_result(store, find_run(store, wanted).run_id)
    plan = load_plan(store, result.run_id, simulator="flow", schedule_only=True)
    return plan, plan.controls.schedule(np.array(result.logits)), result


def check_page_path(path: Path | None, otherwise: str = "") -> None:
    """So that a slip cannot write a page over a study or a deck."""
    if path and path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"the page is HTML, so `{path.name}` should end in `.html`{otherwise}")


def trials_by_sweep(runs: Sequence[RunInfo]) -> dict[str, list[RunInfo]]:
    """Of runs listed newest first, each sweep's in the order in which they began."""
    trials: dict[str, list[RunInfo]] = {}
    for run in reversed(runs):
        if sweep := run.tags.get("wag.sweep"):
            trials.setdefault(sweep, []).append(run)
    return trials


def load_sweep(store: Store, run: RunInfo) -> SweepResult:
    stored = read_record(SweepResult, store.download(run.run_id, SUMMARY))
    return stored.model_copy(update={"status": run.status})


def report_of(store: Store, run: RunInfo) -> bytes:
    """The logged report of what has finished; else one drawn now, of how far it has got."""
    if run.status == "finished":
        with suppress(UsageError):
            return store.download(run.run_id, REPORT).read_bytes()
    if run.kind == "sweep":
        return summary.sweep_files(load_sweep(store, run))[REPORT]
    from wagopt.runtime.report.run_report import run_files

    result = load_result(store, run.run_id)
    return run_files(load_plan(store, run.run_id), result, (), ())[REPORT]


def picture_of(store: Store, run: RunInfo) -> bytes:
    """A run in one picture."""
    if run.kind == "sweep":
        raise UsageError(
            f"{run.run_id[:8]} is a sweep, and the picture is of one run;"
            f" `wag runs {run.run_id[:8]}` lists its runs"
        )
    from wagopt.runtime.report.plots.overview import overview

    return overview(load_plan(store, run.run_id), load_result(store, run.run_id))


def results_to_compare(store: Store, wanted: Sequence[str]) -> dict[str, Result]:
    """By name. A sweep stands for its best few trials."""
    if wanted:
        named = [store.find(run) for run in wanted]
    else:
        named = [run for run in store.runs() if run.kind != "sweep"][:2][::-1]
    names: dict[str, str] = {}
    for run in named:
        if run.kind == "sweep":
            best = load_sweep(store, run).ranked[:_TRIALS_COMPARED]
            names |= {trial.run_id: trial.label for trial in best if trial.state == "finished"}
        else:
            names[run.run_id] = run.name
    if len(names) < 2:
        raise UsageError("a comparison takes two different runs or more; `wag runs` lists them")
    taken = list(names.values())
    labels = {
        id: name if taken.count(name) == 1 else f"{name} ({id[:8]})" for id, name in names.items()
    }
    return {label: _with_all_that_differs(store, id) for id, label in labels.items()}


def _with_all_that_differs(store: Store, run_id: str) -> Result:
    """Runs with the same settings differ if a data file was edited or a budget raised."""
    result, sources = load_result(store, run_id), load_manifest(store, run_id).sources
    others = {
        f"file {name}": f"SHA-256 {digest[:8]}"
        for name, digest in sources.items()
        if not name.lower().endswith(".wag")
    }
    if budgets := store.find(run_id).tags.get("wag.budgets"):
        others["budget raised to"] = budgets
    return result.model_copy(update={"settings": result.settings | others})
