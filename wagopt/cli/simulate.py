"""`wag simulate`."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.options import (
    AsJson,
    Overrides,
    ProfilesFile,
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
    profiles: ProfilesFile = None,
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
    from wagopt.runtime.display.units import (
        Unit,
        in_words,
        quantity_title,
        quantity_unit,
        stream_unit,
    )
    from wagopt.runtime.simulate.co2 import CO2_STATES
    from wagopt.runtime.stored.compiling import compile_origin

    origin = origin_of(study, overrides, variant, simulator)
    plan = compile_origin(origin, jobs.store_opener(tracking_uri), optimizing=False)
    warn(plan.warnings)
    with compiling_announced(plan):
        simulation = jobs.simulate(plan, controls, workers, profiles)
    if as_json:
        emit(asdict(simulation))
        return
    each, weights = simulation.realizations, plan.probabilities(range(len(plan.realizations)))

    def show_columns(columns: dict[str, list[float | None]]) -> None:
        totals, rows = table("Realization", *columns), np.array(list(columns.values()), float).T
        for one, row in zip(each, rows, strict=True):
            totals.add_row(one.name, *map(_cell, row, columns))
        if len(rows) > 1:
            totals.add_row("Mean", *map(_cell, np.average(rows, axis=0, weights=weights), columns))
        show(totals)

    def column(words: str, unit: Unit, key: str) -> dict[str, list[float | None]]:
        return {"\n".join([*words.split(), unit.name]): [getattr(one, key) for one in each]}

    def quantity(key: str) -> dict[str, list[float | None]]:
        return column(quantity_title(key), quantity_unit(key, plan.units), key)

    columns = quantity("npv")
    for stream in STREAMS:
        columns |= column(in_words(stream), stream_unit(stream, plan.units), stream)
    show_columns(columns | quantity("co2_stored"))
    if any(one.co2_purchased for one in each):
        columns = quantity("co2_purchased") | quantity("co2_recycled") | quantity("co2_utilization")
        for state in CO2_STATES:
            tonnes = [one.co2_in_place[state] if one.co2_in_place else None for one in each]
            if any(tonnes):
                columns[f"{in_words(state).replace(' ', chr(10), 1)}\ntonnes"] = tonnes
        show("")
        show_columns(columns)


def _cell(value: float, header: str) -> str:
    return "unknown" if math.isnan(value) else f"{value:,.{2 if '/' in header else 0}f}"
