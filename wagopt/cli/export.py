"""`wag export`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.options import AsJson, Overrides, TrackingUri, Variant, origin_of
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

    if source is not None and source.lower().endswith(".wag"):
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
    if as_json:
        emit({key: str(each.absolute()) for key, each in paths.items()})
    else:
        show("\n".join(map(str, paths.values())))
