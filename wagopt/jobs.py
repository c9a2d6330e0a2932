"""What the commands and the Python API both do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from wagopt.compiler.controls.read import read_controls
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Schedule
from wagopt.runtime.display.wording import command_line
from wagopt.runtime.errors import RunError, UsageError, note_way_on
from wagopt.runtime.execute.simulation import Simulation, simulate_all
from wagopt.runtime.profiles.table import write_profiles
from wagopt.runtime.result import Result
from wagopt.runtime.run.events import Listener
from wagopt.runtime.tracking.info import RunInfo
from wagopt.runtime.tracking.location import locate, without_password

if TYPE_CHECKING:
    from wagopt.runtime.origin import Origin
    from wagopt.runtime.tracking.store import Store

Watch = Callable[[Plan], AbstractContextManager[Listener | None]]


def store_opener(tracking_uri: str | None) -> Callable[[], Store]:
    """Importing MLflow takes seconds, so it waits until a store is needed."""
    locate(tracking_uri)

    @cache
    def open_store() -> Store:
        from wagopt.runtime.tracking.store import Store

        return Store(tracking_uri)

    return open_store


def flag_for(tracking_uri: str | None) -> str:
    """What a suggested command needs in order to find the same store."""
    return f" --tracking-uri {command_line(without_password(tracking_uri))}" if tracking_uri else ""


def schedule_of(plan: Plan, controls: Path | None) -> Schedule:
    """That of a controls file, else the study's starting one."""
    space = plan.controls
    return read_controls(plan, controls) if controls else space.schedule(space.start)


def simulate(
    plan: Plan, controls: Path | None, workers: int | None, profiles: Path | None = None
) -> Simulation:
    check_profiles_path(profiles, plan, controls)
    simulation, forecast = simulate_all(plan, schedule_of(plan, controls), workers, bool(profiles))
    if profiles:
        with profiles.open("w", encoding="utf-8", newline="") as file:
            write_profiles(forecast, file)
    return simulation


def check_profiles_path(path: Path | None, plan: Plan | None, controls: Path | None = None) -> None:
    """Before any simulation, so that a slip costs neither hours nor a file that is read."""
    if path is None:
        return
    if path.suffix.lower() != ".csv":
        raise UsageError(f"profiles are a CSV file, so `{path.name}` should end in `.csv`")
    if path.is_dir() or not path.parent.is_dir():
        raise UsageError(f"{path} cannot be written: it is a folder, or its folder is missing")
    read = [*(plan.sources if plan else ()), *([controls] if controls else ())]
    if path.resolve() in [source.resolve() for source in read]:
        raise UsageError(f"{path} is an input of this study; give the profiles another name")


def start(
    store: Store, plan: Plan, origin: Origin, workers: int | None, watch: Watch, flag: str
) -> Result:
    from wagopt.runtime.run.lifecycle import advance_run, create_run

    run_id = create_run(store, plan, origin)
    with _resumable(run_id, flag), watch(plan) as listener:
        return advance_run(store, run_id, plan, workers=workers, listener=listener)


def resume(
    store: Store, run: str | None, budget: int | None, workers: int | None, watch: Watch, flag: str
) -> Result:
    from wagopt.runtime.run.lifecycle import advance_run, catch_up, is_finished, raise_budget
    from wagopt.runtime.stored.load import load_result, plan_to_resume
    from wagopt.runtime.tracking.sharing import hold_run

    info = store.find(run) if run else _latest_unfinished(store, or_finished=budget is not None)
    run_id = info.run_id
    if info.kind != "run":
        command = info.tags.get("wag.command", "wag sweep STUDY")
        raise UsageError(f"run {run_id} belongs to a sweep; `{command}` finishes what is missing")
    if not store.is_writer(run_id, info.tags):
        if info.status == "finished" and budget is None:
            return load_result(store, run_id)
        if info.status != "running":
            plan_to_resume(store, run_id)  # so that a run is not taken over in vain
    elif not store.folder(run_id).path.exists():
        raise UsageError(f"run {run_id} has no checkpoint in {store.location.runs}")
    store.location.require_writable()
    with hold_run(store, run_id):  # refuses a live run before anything slow
        if budget is None and is_finished(store, run_id):
            return catch_up(store, run_id)
        plan = plan_to_resume(store, run_id)
        if budget is not None:
            plan = raise_budget(store, run_id, plan, budget)
        with _resumable(run_id, flag), watch(plan) as listener:
            return advance_run(store, run_id, plan, workers=workers, listener=listener)


def _latest_unfinished(store: Store, or_finished: bool) -> RunInfo:
    """One that has stopped, rather than one that is alive and would be refused."""
    runs = [run for run in store.runs() if store.folder(run.run_id).path.exists()]
    runs = [run for run in runs if run.kind != "trial" and store.is_writer(run.run_id, run.tags)]
    for wanted in (("interrupted", "failed"), ("running",), ("finished",) if or_finished else ()):
        for run in runs:
            if run.status in wanted:
                return run
    raise UsageError(f"there is no unfinished run in {store.location}")


@contextmanager
def _resumable(run_id: str, flag: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, RunError) as error:
        note_way_on(error, f"wag resume {run_id}{flag}")
        raise
