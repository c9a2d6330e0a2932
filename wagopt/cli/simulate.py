"""`wag simulate`."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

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
from wagopt.cli.output import emit, show, table, warn


def simulate(
    study: StudyFile,
    controls: Annotated[
        Path | None,
        typer.Option("--controls", metavar="CSV", help="Use these instead of the starting ones."),
    ] = None,
    overrides: Overrides = None,
    variant: Variant = None,
    workers: Workers = None,
    simulator: SimulatorChoice = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Simulate the starting controls, or a file's, on every realization."""
    import numpy as np

    from wagopt import jobs
    from wagopt.cli.compiling import compiling_announced
    from wagopt.compiler.plan.economics import STREAMS
    from wagopt.runtime.display.units import in_words, stream_unit
    from wagopt.runtime.stored.compiling import compile_origin

    origin = origin_of(study, overrides, variant, simulator)
    plan = compile_origin(origin, jobs.store_opener(tracking_uri), optimizing=False)
    warn(plan.warnings)
    with compiling_announced(plan):
        simulation = jobs.simulate(plan, controls, workers)
    if as_json:
        emit(asdict(simulation))
        return
    headers = (
        f"{in_words(s).replace(' ', chr(10))}\n{stream_unit(s, plan.units).name}" for s in STREAMS
    )
    totals = table("Realization", "NPV\n$", *headers, "CO2\nstored\ntonnes")
    keys = ("npv", *STREAMS, "co2_stored")
    rows = np.array([[getattr(one, key) for key in keys] for one in simulation.realizations], float)
    for one, row in zip(simulation.realizations, rows, strict=True):
        totals.add_row(one.name, *map(_cell, row))
    if len(rows) > 1:
        weights = plan.probabilities(range(len(rows)))
        totals.add_row("Mean", *map(_cell, np.average(rows, axis=0, weights=weights)))
    show(totals)


def _cell(value: float) -> str:
    return "unknown" if math.isnan(value) else f"{value:,.0f}"
