"""A run in a store: create it, give it more budget, and take it to its end."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from wagopt.compiler.plan import Plan
from wagopt.dsl.study import Study
from wagopt.dsl.study.controls import ControlsFile
from wagopt.runtime.errors import UsageError
from wagopt.runtime.events import Advanced, Listener
from wagopt.runtime.execute import require_programs
from wagopt.runtime.origin import Origin
from wagopt.runtime.provenance import manifest_of, versions, warm_start, with_stages
from wagopt.runtime.result import Result
from wagopt.runtime.sitting import Sitting
from wagopt.runtime.stored import load_manifest, load_result
from wagopt.runtime.tracking.folder import CONTROLS, MANIFEST, RESULT, START
from wagopt.runtime.tracking.formats import read_checkpoint, read_record
from wagopt.runtime.tracking.mirror import Mirror
from wagopt.runtime.tracking.store import Store
from wagopt.runtime.wording import safe_name


def create_run(
    store: Store,
    plan: Plan,
    origin: Origin,
    *,
    name: str | None = None,
    parent: str | None = None,
    tags: Mapping[str, str] = {},
    params: Mapping[str, str] = {},
    after: tuple[str, int] | None = None,
) -> str:
    """Simulates nothing. `after` names a run whose first so many stages this one takes over."""
    require_programs(plan)
    study = origin.read()
    start = _start_file(study, plan, store)
    manifest = manifest_of(plan, origin, store.location)
    run_id = store.create_run(
        plan.name,
        name or " ".join([origin.variant or plan.name, *map("=".join, origin.overrides.items())]),
        parent=parent,
        tags={
            "wag.hash": plan.hash,
            "wag.title": plan.title,
            "wag.study": manifest.study,
            "mlflow.source.name": origin.study.name,
            **{f"version.{package}": number for package, number in versions().items()},
            **(_source_link(store, start) if start else {}),
            **tags,
        },
        params={**plan.settings, **params},
    )
    folder = store.folder(run_id)
    folder.write_artifact(MANIFEST, manifest.model_dump_json(indent=1))
    if start:
        folder.write(folder.artifacts / START, start.read_bytes())
    names: set[str] = set()
    for number, (path, text) in enumerate(study.sources.items(), 1):
        file = safe_name(path.name)
        folder.write_artifact(f"study/{number}-{file}" if file in names else f"study/{file}", text)
        names.add(file)
    if after:
        _take_over(store, run_id, plan, *after)
    return run_id


def advance_run(
    store: Store,
    run_id: str,
    plan: Plan,
    *,
    workers: int | None = None,
    listener: Listener | None = None,
) -> Result:
    """From wherever it stands. Raises RunError or KeyboardInterrupt once it is marked so."""
    listener = listener or (lambda _: None)
    with store.folder(run_id).hold():
        if is_finished(store, run_id):
            result = catch_up(store, run_id)
            listener(Advanced(result))
            return result
        Sitting(store, run_id, plan, listener).run(workers)
        return load_result(store, run_id)


def is_finished(store: Store, run_id: str) -> bool:
    """By the run's own folder; MLflow may be behind."""
    path = store.folder(run_id).artifacts / RESULT
    return path.exists() and read_record(Result, path).status == "finished"


def catch_up(store: Store, run_id: str) -> Result:
    """Sends MLflow what it lacks of a finished run."""
    result = load_result(store, run_id)
    if store.find(run_id).status != "finished":
        mirror = Mirror(store, result)
        if not mirror.close(result) and mirror.trouble:
            raise mirror.trouble
    return result


def raise_budget(store: Store, run_id: str, plan: Plan, budget: int) -> Plan:
    """For the stages that have yet to end, or the last one of a finished run."""
    folder = store.folder(run_id)
    with folder.hold():
        done = (
            read_checkpoint(folder.checkpoint).result.stages if folder.checkpoint.exists() else ()
        )
        first = min(len(done), len(plan.stages) - 1)
        if len(done) > first and done[-1].stop_reason != "budget":
            raise UsageError(
                f"more budget would change nothing in run {run_id}. {done[-1].message}"
            )
        budgets = [stage.budget for stage in plan.stages]
        if budget < budgets[first]:
            raise UsageError(
                f"stage {first + 1} has a budget of {budgets[first]} already; "
                "the new budget is its total, and cannot be less"
            )
        budgets[first:] = [max(budget, old) for old in budgets[first:]]
        manifest = load_manifest(store, run_id).model_copy(update={"budgets": tuple(budgets)})
        # MLflow's params cannot change.
        store.set_tags(run_id, {"wag.budgets": ", ".join(map(str, budgets))})
        store.set_status(run_id, "interrupted")
        (folder.artifacts / RESULT).unlink(missing_ok=True)
        folder.write_artifact(MANIFEST, manifest.model_dump_json(indent=1))
    return with_stages(plan, manifest)


def _start_file(study: Study, plan: Plan, store: Store) -> Path | None:
    source = study.controls.warm_start
    return source.path if isinstance(source, ControlsFile) else warm_start(plan, store.location)


def _source_link(store: Store, start: Path) -> dict[str, str]:
    """To a run, also when the study names that run's controls file; else to the file."""
    start = start.resolve()
    if start.parent.parent == store.location.starts:
        source = start.parent.name
    elif start == store.folder(start.parent.parent.name).artifacts / CONTROLS:
        source = start.parent.parent.name
    else:
        note = f"Starts from a controls file, kept as the artifact `{START}`."
        return {"wag.warm_start": start.as_posix(), "mlflow.note.content": note}
    page = "#" + store.url(source).partition("#")[2]
    return {"wag.warm_start": source, "mlflow.note.content": f"Starts from [run {source}]({page})."}


def _take_over(store: Store, run_id: str, plan: Plan, source: str, stages: int) -> None:
    folder, source_folder = store.folder(run_id), store.folder(source)
    for count in range(1, stages + 1):
        checkpoint = read_checkpoint(source_folder.stage_end(count))
        result = checkpoint.result
        own = {
            "run_id": run_id,
            "name": plan.name,
            "title": plan.title,
            "settings": plan.settings,
            "history": tuple(point for point in result.history if point.stage < count),
        }
        data = replace(checkpoint, result=result.model_copy(update=own)).to_bytes()
        folder.write(folder.stage_end(count), data)
    for failure in result.failures:
        log = (source_folder.artifacts / failure.log).read_bytes()
        folder.write(folder.artifacts / failure.log, log)
    folder.write(folder.checkpoint, data)
