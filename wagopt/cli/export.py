"""`wag export`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.options import AsJson, Overrides, ProfilesFile, TrackingUri, Variant, origin_of
from wagopt.cli.output import emit, say, show, warn
from wagopt.runtime.errors import UsageError


def export(
    source: Annotated[
        str | None,
        typer.Argument(
            metavar="[RUN_ID | STUDY]",
            help="A run (default: the latest), a sweep for its best trial, or a .wag file.",
        ),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="FILE", help="Default: NAME_WAGOPT.SCH or .DATA."),
    ] = None,
    deck: Annotated[
        bool, typer.Option("--deck", help="Write a whole deck, as for any FILE ending in .DATA.")
    ] = False,
    realization: Annotated[
        str | None,
        typer.Option("--realization", metavar="NAME", help="Of the deck. Default: the first."),
    ] = None,
    controls: Annotated[
        Path | None,
        typer.Option("--controls", metavar="CSV", help="With a study: export these instead."),
    ] = None,
    profiles: ProfilesFile = None,
    overrides: Overrides = None,
    variant: Variant = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Write the controls as an Eclipse-format schedule include, or as a deck that Flow runs."""
    from wagopt import jobs
    from wagopt.compiler.fluids.eos.black_oil import APPROXIMATION
    from wagopt.runtime.simulate.flow.export import eclipse_300_path, export_schedule
    from wagopt.runtime.stored.compiling import compile_origin

    of_study = source is not None and source.lower().endswith(".wag")
    if profiles:
        if of_study or output or deck or realization or controls or overrides or variant:
            raise UsageError(
                "--profiles takes a run and no other option; for a study, use `wag simulate`"
            )
        _tell({"path": _export_profiles(source, profiles, tracking_uri)}, as_json)
        return
    if source and of_study:
        origin = replace(origin_of(Path(source), overrides, variant, "flow"), schedule_only=True)
        plan = compile_origin(origin, jobs.store_opener(tracking_uri), optimizing=False)
        warn(plan.warnings)
        schedule = jobs.schedule_of(plan, controls)
    elif controls or overrides or variant:
        raise UsageError("--controls, --set and --variant go with a study, not with a run")
    else:
        from wagopt.runtime.browse import best_schedule, open_existing  # loads MLflow

        plan, schedule, result = best_schedule(open_existing(tracking_uri), source)
        so_far = "" if result.status == "finished" else " so far: it has not finished"
        say(f"Run {result.run_id}, its best controls{so_far}.")
        if plan.composition:
            say(f"{APPROXIMATION}.")
    path = export_schedule(plan, schedule, output, deck=deck, realization=realization)
    paths = {"path": path} | ({"eclipse_300": eclipse_300_path(path)} if plan.composition else {})
    _tell(paths, as_json)


def _export_profiles(run: str | None, path: Path, tracking_uri: str | None) -> Path:
    from wagopt import jobs
    from wagopt.runtime.browse import open_existing
    from wagopt.runtime.stored.load import find_run, load_result
    from wagopt.runtime.stored.profiles import save_profiles

    store = open_existing(tracking_uri)
    result = load_result(store, find_run(store, run).run_id)
    jobs.check_profiles_path(path, None, result.controls)
    save_profiles(store, result, path)
    return path


def _tell(paths: dict[str, Path], as_json: bool) -> None:
    if as_json:
        emit({key: str(each.absolute()) for key, each in paths.items()})
    else:
        show("\n".join(map(str, paths.values())))
