"""A run's results as pandas frames, in the study's units."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd

from wagopt.compiler.spreadsheet.text import unmarked
from wagopt.dsl.units import System
from wagopt.runtime.display.units import quantity_unit
from wagopt.runtime.result import Result, Values

_NAMES = ("realization", "well")


@dataclass(frozen=True, eq=False)
class Frames:
    """Each number has its unit: in a `unit` column, or in brackets in its column's name."""

    controls: pd.DataFrame
    history: pd.DataFrame
    realizations: pd.DataFrame
    profiles: pd.DataFrame | None  # None, like the next, unless this version finished the run
    cash_flow: pd.DataFrame | None


def read_frame(file: Path, start: date | None = None) -> pd.DataFrame:
    """One of our CSV files. Names stay text, even `1` or `NA`; days get their dates."""
    frame = pd.read_csv(file, dtype=dict.fromkeys((*_NAMES, "unit"), str), keep_default_na=False)
    for column in frame.columns.intersection(_NAMES):
        frame[column] = frame[column].map(unmarked)
    if start:
        for edge in ("start", "end"):
            elapsed = pd.to_timedelta((86400 * frame[f"{edge}_day"]).round(), unit="s")
            frame[f"{edge}_date"] = pd.Timestamp(start) + elapsed
    return frame


def history_frame(result: Result) -> pd.DataFrame:
    """The stage's best controls after each iteration: their NPV, and the mean of the rest."""
    rows = []
    for step in result.history:
        unit = quantity_unit(step.quantity, result.units)
        row = {"stage": step.stage + 1, "simulations": step.simulations}
        objective = {"objective": step.value / unit.size, "objective_unit": unit.name}
        npv = {f"npv_{key} ($)": value for key, value in step.values.statistics().items()}
        means = {
            label: step.values.mean_of(quantity) / size
            for quantity, (label, size) in _columns(step.values, result.units).items()
            if quantity != "npv"
        }
        rows.append({**row, **objective, **npv, **means})
    return pd.DataFrame(rows)


def realizations_frame(result: Result) -> pd.DataFrame:
    """What each set of controls gives on each realization."""
    sets = {
        "start": result.initial,
        "deck": result.deck,
        "baseline": result.baseline.values if result.baseline else None,
        "best": result.final,
    }
    groups = [(name, result.realizations, False, values) for name, values in sets.items()]
    if held := result.held_out:
        groups += [("start", held.realizations, True, held.initial)]
        groups += [("best", held.realizations, True, held.final)]
    return pd.DataFrame(
        {
            "controls": controls,
            "realization": name,
            "held_out": held_out,
            "weight": values.weights[row] if values.weights else 1 / len(names),
        }
        | {
            label: values.of(quantity)[row] / size
            for quantity, (label, size) in _columns(values, result.units).items()
        }
        for controls, names, held_out, values in groups
        if values
        for row, name in enumerate(names)
    )


def _columns(values: Values, system: System) -> dict[str, tuple[str, float]]:
    units = {quantity: quantity_unit(quantity, system) for quantity in values.quantities}
    return {quantity: (f"{quantity} ({u.name})", u.size) for quantity, u in units.items()}
