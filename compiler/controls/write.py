"""A schedule as a controls file, in the user's units."""

import csv
import io
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wagopt.compiler.arrays import Flags
from wagopt.compiler.controls.periods import changes
from wagopt.compiler.controls.rows import COLUMNS
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.layout import DAY_DECIMALS, stretched_steps
from wagopt.compiler.plan.schedule import FOLLOW, Mode, Schedule
from wagopt.compiler.spreadsheet.text import as_text
from wagopt.compiler.wells.completions import valve_zones
from wagopt.dsl.study.controls import CONTROLS
from wagopt.dsl.units import from_internal


def format_controls(plan: Plan, schedule: Schedule) -> str:
    """Every control of every well, fixed ones too, with a row for each control step."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for index, well in enumerate(plan.wells):
        for control, start, end, value in _rows(plan, schedule, index):
            dimension = CONTROLS.get(control, CONTROLS["icv"])[0].dimension
            unit = dimension.usual_unit(plan.units) if dimension else ""
            value = from_internal(value, unit, dimension) if dimension else value
            numbers = (f"{number:.15g}" for number in (start, end, value))
            writer.writerow([as_text(well.name), control, *numbers, unit])
    return text.getvalue()


def _rows(plan: Plan, schedule: Schedule, well: int) -> Iterator[tuple[str, float, float, float]]:
    days, mode, target = schedule.days, schedule.mode[:, well], schedule.target[:, well]
    switches = changes(schedule.injects_gas[:, well])
    moving = plan.controls.layout.switches_move(well)
    edges = plan.controls.step_days
    if moving:
        edges = stretched_steps(np.append(days[:-1][switches][1:], days[-1])[None], edges)[0]
    steps = np.isin(days[:-1], edges) | switches
    for first, last in _runs(steps | changes(mode, target)):
        if mode[first] != FOLLOW:
            yield Mode(mode[first]).name.lower(), days[first], days[last], target[first]
    if moving and (mode == Mode.BHP).any():  # rows of pressures do not tell the fluids apart
        for first, last in _runs(switches):
            yield (
                "half_cycle",
                days[first],
                days[last],
                round(days[last] - days[first], DAY_DECIMALS),
            )
    for zone in valve_zones(plan.wells[well]):
        valve = schedule.valves[:, well, zone]
        for first, last in _runs(steps | changes(valve)):
            yield f"icv{zone + 1}", days[first], days[last], valve[first]


def _runs(starts: Flags) -> Iterator[tuple[int, int]]:
    return pairwise([*np.flatnonzero(starts).tolist(), starts.size])
