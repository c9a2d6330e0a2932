"""The tables of a run's report."""

from collections.abc import Mapping, Sequence

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.schedule import Schedule
from wagopt.compiler.plan.stages import Probabilities
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.units import System
from wagopt.runtime.display.units import in_words, number, stream_unit
from wagopt.runtime.display.wording import money
from wagopt.runtime.report.page import TextTable
from wagopt.runtime.report.tracks import (
    alternating_wells,
    half_cycle_edges,
    valve_tracks,
    well_tracks,
)
from wagopt.runtime.report.volumes import by_well, cycle_volumes, wag_ratio_basis
from wagopt.runtime.result import Values
from wagopt.runtime.simulate.protocol import Detail, Production

NPV_STATISTICS = {
    "mean": "Mean NPV",
    "std": "Standard deviation",
    "min": "Worst NPV",
    "max": "Best NPV",
}


def npv_statistics(ensembles: Mapping[str, Values]) -> TextTable:
    rows = [
        [name, *(money(values.statistics()[key]) for key in NPV_STATISTICS)]
        for name, values in ensembles.items()
    ]
    return TextTable(["Controls", *NPV_STATISTICS.values()], rows)


def npv_by_realization(names: Sequence[str], ensembles: Mapping[str, Values]) -> TextTable:
    rows = [[name, *(money(v.npv[n]) for v in ensembles.values())] for n, name in enumerate(names)]
    headers = ["Realization", *ensembles]
    if weights := next(iter(ensembles.values())).weights:
        rows = [[*row, f"{100 * weight:.3g}%"] for row, weight in zip(rows, weights, strict=True)]
        headers.append("Weight")
    return TextTable(headers, rows, "NPV of each realization")


def well_volumes(
    wells: Sequence[Well], system: System, details: Sequence[Detail], weights: Probabilities = None
) -> TextTable:
    units = [stream_unit(stream, system) for stream in STREAMS]
    volumes = by_well(details, weights) / [unit.size for unit in units]
    names = [well.name for well in wells]
    rows = [
        [name, *(f"{volume:,.0f}" if volume else "" for volume in row)]
        for name, row in [*zip(names, volumes, strict=True), ("Field", volumes.sum(axis=0))]
    ]
    headers = [f"{in_words(s)} ({unit.name})" for s, unit in zip(STREAMS, units, strict=True)]
    return TextTable(["Well", *headers], rows, "Volumes of each well")


def wag_ratios(
    plan: Plan, schedule: Schedule, productions: Sequence[Production], weights: Probabilities = None
) -> TextTable:
    volumes = cycle_volumes(plan, schedule, productions, weights)
    factor, _ = wag_ratio_basis(plan)
    rows = [
        [str(cycle), *(number(factor * water / gas) if gas > 0 else "no gas" for water, gas in row)]
        for cycle, row in enumerate(volumes.swapaxes(0, 1), 1)
    ]
    names = [plan.wells[well].name for well in alternating_wells(schedule)]
    return TextTable(["Cycle", *names], rows, "WAG ratio of each injector")


def total_variation(plan: Plan, schedule: Schedule) -> TextTable:
    """A row per well and a column per varied control."""
    varied = {(series.well, series.control) for series in plan.controls.series}
    columns: dict[str, dict[int, float]] = {}
    for tracks in well_tracks(plan, schedule) + valve_tracks(plan, schedule):
        header = f"{tracks.control} ({tracks.unit.name})" if tracks.unit.name else tracks.control
        for well, variation in zip(tracks.wells, tracks.total_variation(), strict=True):
            if (well, tracks.control) in varied:
                columns.setdefault(header, {})[well] = variation
    for well in alternating_wells(schedule):
        if (well, "half_cycle") in varied:
            lengths = np.diff(half_cycle_edges(schedule, well))
            columns.setdefault("half_cycle (days)", {})[well] = np.abs(np.diff(lengths)).sum()
    rows = [
        [well.name, *(number(column[n]) if n in column else "" for column in columns.values())]
        for n, well in enumerate(plan.wells)
        if any(n in column for column in columns.values())
    ]
    means = [number(float(np.mean(list(column.values())))) for column in columns.values()]
    return TextTable(["Well", *columns], [*rows, ["Mean", *means]])
