"""A controls file as the schedule to simulate. What it leaves out keeps the study's start."""

from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.controls.half_cycles import injects_gas
from wagopt.compiler.controls.periods import changes, take
from wagopt.compiler.controls.rows import INJECTS_GAS, Row, neighbours, read_rows
from wagopt.compiler.controls.space import too_many_controls
from wagopt.compiler.files.spans import Document
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.layout import DAY_DECIMALS
from wagopt.compiler.plan.schedule import FOLLOW, Mode, Schedule
from wagopt.compiler.problems import Problems
from wagopt.compiler.wells.completions import valve_zones
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.files.text import read_text


def read_controls(plan: Plan, path: Path) -> Schedule:
    """The file may set what the study fixes, and may pass its bounds but not its field limits."""
    document = Document(path, read_text(path, max_bytes=limits.CSV_BYTES))
    lifetime = float(plan.controls.step_days[-1])
    rows = _within_study(read_rows(document, plan.wells, plan.start, lifetime), plan)
    if not rows and ((plan.controls.layout.mode != FOLLOW).any() or plan.controls.series):
        raise StudyError.at(Place(path), "this file has a header, but no controls below it")
    start = plan.controls.schedule(plan.controls.start)
    edges = np.union1d(
        plan.controls.step_days, [day for row in rows for day in (row.start, row.end)]
    )
    edges = np.union1d(edges, [well.drilled for well in plan.wells])
    days = np.union1d(start.days, edges)
    size = (days.size - 1) * (start.target[0].size + start.valves[0].size)
    if size > limits.CONTROLS:
        raise StudyError.at(Place(path), too_many_controls(size))
    schedule = take(start, start.days.searchsorted(days[:-1], "right") - 1, days)
    _overlay(schedule, rows, plan)
    _check_field_limits(schedule, rows, plan)
    # A warm start's own switches must not cut the periods of a file that has replaced them.
    changed = changes(schedule.mode, schedule.target, schedule.valves, schedule.injects_gas)
    kept = np.flatnonzero(changed | np.isin(days[:-1], edges))
    return take(schedule, kept, np.append(days[kept], days[-1]))


def _overlay(schedule: Schedule, rows: list[Row], plan: Plan) -> None:
    problems, injectors = Problems(), defaultdict(list)
    for row in rows:
        at = row.periods(schedule.days)
        if row.zone is not None:
            schedule.valves[at, row.well, row.zone] = row.value
            continue
        if plan.wells[row.well].injector:
            injectors[row.well].append(row)
        if row.control != "half_cycle":
            schedule.mode[at, row.well] = Mode[row.control.upper()]
            schedule.target[at, row.well] = row.value
    for index, own in injectors.items():
        gas, free = schedule.injects_gas[:, index], plan.controls.layout.switches_move(index)
        with problems.collecting():
            gas[:] = injects_gas(own, schedule.days, gas, plan.wells[index].name, free)
    _check_gaps(schedule, rows, plan, problems)
    problems.raise_errors()


def _within_study(rows: list[Row], plan: Plan) -> list[Row]:
    lifetime = float(plan.controls.step_days[-1])
    last_day = round(lifetime, DAY_DECIMALS)
    problems, refused = Problems(), set()
    zones = [valve_zones(well) for well in plan.wells]
    for row in rows:
        if (row.well, row.control) in refused:
            continue
        if row.zone is not None and row.zone not in zones[row.well]:
            message = f"{plan.wells[row.well].name} has no valve `{row.control}` in this study"
            problems.error(row.place("control"), message)
            refused.add((row.well, row.control))
        elif row.zone is None and plan.controls.layout.mode[0, row.well] == FOLLOW:
            message = f"{plan.wells[row.well].name} follows the deck in this study"
            problems.error(row.place("well"), message, "to set it, name it in `controls`")
            refused.add((row.well, row.control))
        elif row.end > last_day:
            problems.error(row.place("end_day"), f"this is past the lifetime of {lifetime:g} days")
            refused.add((row.well, row.control))
    problems.raise_errors()
    return [replace(row, end=lifetime) if row.end == last_day else row for row in rows]


def _check_gaps(schedule: Schedule, rows: list[Row], plan: Plan, problems: Problems) -> None:
    """Rows for one fluid may skip the other's half-cycles, if the file has no rows for those."""
    stated = {(row.well, row.control) for row in rows}
    for before, row in neighbours(rows):
        if row.start == before.end:
            continue
        gas = schedule.injects_gas[
            slice(*schedule.days.searchsorted([before.end, row.start])), row.well
        ]
        one_fluid = sum((row.well, control) in stated for control in (*INJECTS_GAS, "bhp")) == 1
        if not (
            one_fluid and row.control in INJECTS_GAS and (gas != INJECTS_GAS[row.control]).all()
        ):
            problems.error(
                row.place("start_day"),
                f"there is a gap in `{row.control}` of {plan.wells[row.well].name}: "
                f"line {before.place('well').line} ends on day {before.end:g}, "
                f"and this row starts on day {row.start:g}",
            )


def _check_field_limits(schedule: Schedule, rows: list[Row], plan: Plan) -> None:
    for limit in plan.controls.layout.limits:
        total = np.where(schedule.mode == limit.mode, schedule.target, 0).sum(1)
        over = total > limit.rate * (1 + 1e-6)
        control = limit.mode.name.lower()
        for row in rows if over.any() else ():
            at = row.periods(schedule.days)
            if row.control == control and over[at].any():
                first = at.start + int(over[at].argmax())
                raise StudyError.at(
                    row.place("value"),
                    f"on day {schedule.days[first]:g} the injectors take "
                    f"{total[first] / limit.rate:.4g} "
                    f"times the study's `max_{control.removesuffix('_rate')}_injection`",
                )
