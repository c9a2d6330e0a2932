"""A run in a store: create it, give it more budget, and take it to its end."""

from collections.abc import Mapping
from dataclasses import replace

from wagopt.compiler.plan import Plan
from wagopt.runtime.errors import UsageError
from wagopt.runtime.execute import require_programs
from wagopt.runtime.origin import Origin
from wagopt.runtime.result import Result
from wagopt.runtime.run.attempt import Attempt
from wagopt.runtime.run.events import Advanced, Listener
from wagopt.runtime.stored.load import load_manifest, load_result
from wagopt.runtime.stored.provenance import copy_names, manifest_of, versions, with_stages
from wagopt.runtime.stored.warm_start import source_link
from wagopt.runtime.tracking.folder import BASELINE, MANIFEST, RESULT, START
from wagopt.runtime.tracking.formats import read_checkpoint, read_record
from wagopt.runtime.tracking.mirror import Mirror
from wagopt.runtime.tracking.sharing import hold_run
from wagopt.runtime.tracking.store import Store


def create_run(
    store: Store,
    plan: Plan,
    origin: Origin,
    *,
    name: str | None = None,
    parent: str | None = None,
    tags: Mapping[str, str] = {},
    after: tuple[str, int] | None = None,
) -> str:
    """Simulates nothing. `after` names a run whose first so many stages this one takes over."""
    require_programs(plan)
    start, texts = plan.files.start, plan.files.texts
    manifest = manifest_of(plan, origin, store.location)
    run_id = store.create_run(
        plan.name,
        name or _name(plan.files.label, origin),
        parent=parent,
        tags={
            "wag.hash": plan.hash,
            "wag.title": plan.title,
            "wag.study": manifest.study,
            "mlflow.source.name": origin.study.name,
            **{f"version.{package}": number for package, number in versions().items()},
            **(source_link(store, start) if start else {}),
            **tags,
        },
        params=plan.settings,
    )
    folder = store.folder(run_id)
    folder.write_artifact(MANIFEST, manifest.model_dump_json(indent=1))
    if start:
        folder.write(folder.artifacts / START, start.read_bytes())
    for copy, text in zip(copy_names(texts), texts.values(), strict=True):
        folder.write_artifact(copy, text)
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
    with hold_run(store, run_id):
        if is_finished(store, run_id):
            result = catch_up(store, run_id)
            listener(Advanced(result))
            return result
        Attempt(store, run_id, plan, listener).run(workers)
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
    with hold_run(store, run_id):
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


def _name(label: str, origin: Origin) -> str:
    return " ".join([origin.variant or label, *map("=".join, origin.overrides.items())])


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
    if result.baseline:
        folder.write(folder.artifacts / BASELINE, (source_folder.artifacts / BASELINE).read_bytes())
    for failure in result.failures:
        log = (source_folder.artifacts / failure.log).read_bytes()
        folder.write(folder.artifacts / failure.log, log)
    folder.write(folder.checkpoint, data)
