"""`wag plan`."""

from __future__ import annotations

from dataclasses import asdict
from datetime import timedelta
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from wagopt.cli.options import (
    AsJson,
    Overrides,
    SimulatorChoice,
    StudyFile,
    TrackingUri,
    Variant,
    Workers,
    origin_of,
)
from wagopt.cli.output import emit, say, show, table, warn
from wagopt.runtime.display.wording import counted, duration, objective_of

if TYPE_CHECKING:
    from rich.table import Table

    from wagopt.compiler.plan import Plan
    from wagopt.runtime.execute.estimate import Estimate


def plan(
    study: StudyFile,
    overrides: Overrides = None,
    variant: Variant = None,
    workers: Workers = None,
    simulator: SimulatorChoice = None,
    well_map: Annotated[
        Path | None,
        typer.Option("--map", metavar="FILE.png", help="Draw the wells on the permeability."),
    ] = None,
    trial: Annotated[
        bool, typer.Option("--estimate/--no-estimate", help="Time a trial simulation.")
    ] = True,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Show the controls, the stages, every setting and how long a run would take."""
    from wagopt.jobs import store_opener
    from wagopt.runtime.report import write_well_map
    from wagopt.runtime.stored.compiling import compile_origin

    origin = origin_of(study, overrides, variant, simulator)
    compiled = compile_origin(origin, store_opener(tracking_uri))
    warn(compiled.warnings)
    if well_map:
        write_well_map(compiled, well_map)
        say(f"Drew {well_map}")
    if as_json:
        timing = asdict(_estimate(compiled, workers)) if trial else None
        emit({**_json(compiled), "estimate": timing})
        return
    _describe(compiled)
    if trial:
        time = _estimate(compiled, workers)
        show(
            f"\nAbout {duration(time.seconds)} for up to {counted(time.simulations, 'simulation')} "
            f"of {duration(time.seconds_per_simulation)} on {counted(time.workers, 'worker')}."
        )


def _estimate(plan: Plan, workers: int | None) -> Estimate:
    from wagopt.cli.compiling import compiling_announced
    from wagopt.runtime.execute.estimate import estimate

    if plan.execution.simulator == "flow":  # which may take hours on a real field
        say("Timing one simulation on Flow; --no-estimate leaves this out.")
    with compiling_announced(plan):
        return estimate(plan, workers)


def _json(plan: Plan) -> dict[str, object]:
    return {
        "study": plan.name,
        "title": plan.title,
        "hash": plan.hash,
        "units": plan.units,
        "realizations": [realization.name for realization in plan.realizations],
        "held_out": plan.held_out,
        "controls": plan.controls.start.size,
        "stages": [
            {"objective": objective_of(stage), "method": stage.method, "budget": stage.budget}
            for stage in plan.stages
        ],
        "constraints": [str(constraint) for constraint in plan.stages[0].constraints],
        "settings": plan.settings,
    }


def _describe(plan: Plan) -> None:
    from wagopt.runtime.optimize.constant import baseline_budget

    held = f" ({plan.held_out} held out)" if plan.held_out else ""
    show(f"{plan.title or plan.name}\n")
    show(
        f"{counted(len(plan.realizations), 'realization')}{held}, "
        f"{counted(len(plan.wells), 'well')}, {counted(plan.controls.start.size, 'control')} in "
        f"{counted(plan.controls.step_days.size - 1, 'control step')}\n"
    )
    varied: dict[str, dict[str, int]] = {}
    for series in plan.controls.series:
        varied.setdefault(series.control, {})[plan.wells[series.well].name] = series.start_day.size
    controls = table("Control", "Wells", "Values", text_columns=2)
    for control, wells in varied.items():
        controls.add_row(control, ", ".join(wells), f"{sum(wells.values()):,}")
    stages = table("Stage", "Method", "Budget", text_columns=2)
    for number, stage in enumerate(plan.stages, 1):
        keeping = f" keeping {100 * stage.keeping:g}%" if number > 1 else ""
        stages.add_row(
            f"{number}. {objective_of(stage)}{keeping}", stage.method, f"{stage.budget:,}"
        )
    for constraint in plan.stages[0].constraints:
        stages.add_row(f"   subject to {constraint}")
    if budget := baseline_budget(plan):
        stages.add_row("Best constant plan", "auto", f"{budget:,}")
    settings = table("Setting", "Value", text_columns=2)
    blocks = [name.partition(".")[0] for name in plan.settings]
    for name in sorted(plan.settings, key=lambda name: blocks.index(name.partition(".")[0])):
        settings.add_row(name, plan.settings[name])
    for part in (controls, "", *_cycles(plan), stages, "", settings):
        show(part)


def _cycles(plan: Plan) -> list[Table | str]:
    """The calendar that a WAG design comes to."""
    space = plan.controls
    if space.cycle_days is None:
        return []

    def when(day: float) -> str:
        return str(plan.start + timedelta(day)) if plan.start else f"day {day:,.0f}"

    steps = list(pairwise(space.step_days))
    takes_gas = space.layout.injects_gas[:, space.layout.injects_gas.any(axis=0).argmax()]
    rows = table("WAG", "From", "Days of gas", "Days of water", text_columns=2)
    names = ["Pre-flush", *(f"Cycle {n}" for n in range(1, space.cycle_days.size)), "Chase water"]
    edges = [0.0, *space.cycle_days, space.step_days[-1]]
    for name, (start, end) in zip(names, pairwise(edges), strict=True):
        gas = takes_gas @ [max(min(last, end) - max(first, start), 0) for first, last in steps]
        if end > start:
            rows.add_row(name, when(start), f"{gas:,.0f}", f"{end - start - gas:,.0f}")
    return [rows, ""]
