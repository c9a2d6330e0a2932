"""What a run was made from, and whether that still stands."""

import os
import platform
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from importlib.metadata import version
from pathlib import Path

from wagopt.compiler.plan import Plan
from wagopt.runtime.display.wording import safe_name
from wagopt.runtime.errors import UsageError
from wagopt.runtime.origin import Origin
from wagopt.runtime.simulate.flow.programs import own_command
from wagopt.runtime.tracking.formats import Manifest
from wagopt.runtime.tracking.location import Location

_PACKAGES = ("wagopt", "numpy", "scipy", "numba", "mlflow")
_NAMED = 5  # changed files


def manifest_of(plan: Plan, origin: Origin, location: Location) -> Manifest:
    study = origin.study.resolve()
    start = copied_start(plan, location)
    return Manifest(
        version=version("wagopt"),
        study=study.as_posix(),
        study_from_store=_relative(study, location.root),
        overrides=dict(origin.overrides),
        variant=origin.variant,
        simulator=origin.simulator,
        command=own_command(plan),
        revision=origin.revision,
        start=_relative(start, location.root) if start else None,
        hash=plan.hash,
        sources=_sources(plan, study, location),
        execution=_execution(plan),
        seeds=tuple(stage.seed for stage in plan.stages),
        budgets=tuple(stage.budget for stage in plan.stages),
    )


def origin_of(manifest: Manifest, location: Location) -> Origin:
    """Looks for the study beside the store first: a copied project must read its own."""
    beside = (location.root / manifest.study_from_store).resolve()
    study = beside if beside.exists() else Path(manifest.study)
    return Origin(
        study, manifest.overrides, manifest.variant, manifest.simulator, manifest.revision
    )


def with_stages(plan: Plan, manifest: Manifest) -> Plan:
    """With the seeds and budgets that the run has, which need not be the study's."""
    own = zip(plan.stages, manifest.seeds, manifest.budgets, strict=True)
    stages = tuple(replace(stage, seed=seed, budget=budget) for stage, seed, budget in own)
    return replace(plan, stages=stages)


def refuse_changes(
    run_id: str, manifest: Manifest, plan: Plan, study: Path, location: Location
) -> None:
    """An edit passes if it changes no result, as to a comment or to where simulations run."""
    if plan.hash == manifest.hash:
        return
    then, now = manifest.sources, _sources(plan, study, location)
    changes = [
        f"{os.path.normpath(study.parent / name)} "
        + ("is new" if name not in then else "has changed" if name in now else "is no longer read")
        for name in then | now
        if then.get(name) != now.get(name)
    ]
    if changes:
        more = f" (and {len(changes) - _NAMED} more)" if len(changes) > _NAMED else ""
        raise UsageError(
            f"{'; '.join(changes[:_NAMED])}{more} since run {run_id} began\n"
            f"  help: undo that (the run's artifacts hold its .wag files), or start a new run with "
            f'`warm_start = run("{run_id[:8]}")` in the controls block'
        )
    raise UsageError(
        f"{study} no longer compiles to the plan of run {run_id}, "
        f"which wagopt {manifest.version} began"
    )


def refuse_other_simulator(run_id: str, manifest: Manifest, plan: Plan) -> None:
    """An optimizer must not compare the values of two."""
    if (now := own_command(plan)) != manifest.command:
        then, now = (
            f"`{command}`" if command else "not set" for command in (manifest.command, now)
        )
        raise UsageError(
            f"WAG_SIMULATOR was {then} when run {run_id} began, and is {now} now\n"
            "  help: put it back, or start a new run with "
            f'`warm_start = run("{run_id[:8]}")` in the controls block'
        )


def copied_start(plan: Plan, location: Location) -> Path | None:
    """The controls that were taken from another run; their folder has that run's id."""
    return next((path for path in plan.sources if path.parent.parent == location.starts), None)


def copy_names(paths: Iterable[Path]) -> Iterator[str]:
    """The artifacts in which a run keeps its `.wag` files, given in the order of reading."""
    taken: set[str] = set()
    for number, path in enumerate(paths, 1):
        file = safe_name(path.name)
        yield f"study/{number}-{file}" if file in taken else f"study/{file}"
        taken.add(file)


def versions() -> dict[str, str]:
    return {"python": platform.python_version()} | {name: version(name) for name in _PACKAGES}


def _sources(plan: Plan, study: Path, location: Location) -> dict[str, str]:
    start = copied_start(plan, location)
    return {
        _relative(path, study.parent): sha for path, sha in plan.sources.items() if path != start
    }


def _execution(plan: Plan) -> dict[str, str]:
    return {key: value for key, value in plan.settings.items() if key.startswith("execution.")}


def _relative(path: Path, folder: Path) -> str:
    with suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(path, folder))
    return path.as_posix()
