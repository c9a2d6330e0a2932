"""A controls file as the schedule to simulate. What it leaves out keeps the study's start."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Flags
from wagopt.compiler.controls.rows import Row, neighbours, read_rows
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.layout import DAY_DECIMALS
from wagopt.compiler.plan.schedule import Mode, Schedule
from wagopt.compiler.problems import Problems
from wagopt.compiler.spans import Document
from wagopt.compiler.wells import valve_zones
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.text import read_text

_RATES = {"gas_rate": True, "water_rate": False}  # whether each injects gas


def read_controls(plan: Plan, path: Path) -> Schedule:
    """The file may set what the study fixes and may leave its bounds, but not its field limits."""
    document = Document(path, read_text(path, max_bytes=limits.CSV_BYTES))
    rows = _within_study(read_rows(document, plan.wells), plan)
    start = plan.controls.schedule(plan.controls.start)
    edges = np.union1d(plan.controls.step_days, [(row.start, row.end) for row in rows])
    days = np.union1d(start.days, edges)
    if days.size * (start.target[0].size + start.valves[0].size) > 10 * limits.CONTROLS:
        raise StudyError.at(
            Place(path), f"controls change on {days.size:,} days, which is too many"
        )
    schedule = replace(_take(start, start.days.searchsorted(days[:-1], "right") - 1), days=days)
    problems = Problems()
    moving = plan.controls.layout.half_cycles
    for index, well in enumerate(plan.wells):
        own = [row for row in rows if row.well == index]
        if well.injector:
            with problems.collecting():
                free = moving is not None and index in moving.wells
                _set_fluids(schedule, own, well.name, free)
        for row in own:
            if row.zone is not None:
                schedule.valves[_periods(schedule, row), index, row.zone] = row.value
            elif row.control != "half_cycle":
                schedule.mode[_periods(schedule, row), index] = Mode[row.control.upper()]
                schedule.target[_periods(schedule, row), index] = row.value
    _check_gaps(schedule, rows, plan, problems)
    problems.raise_errors()
    _check_field_limits(schedule, rows, plan)
    # A warm start's own switches must not cut the periods of a file that has replaced them.
    keep = np.isin(days[:-1], edges) | changes(
        schedule.mode, schedule.target, schedule.valves, schedule.injects_gas
    )
    return replace(_take(schedule, np.flatnonzero(keep)), days=np.append(days[:-1][keep], days[-1]))


def changes(*arrays: np.ndarray) -> Flags:
    """For each period, whether any of the arrays differs from the period before."""
    changed = np.arange(len(arrays[0])) == 0
    for array in arrays:
        changed[1:] |= (array[1:] != array[:-1]).any(axis=tuple(range(1, array.ndim)))
    return changed


def _take(schedule: Schedule, periods: np.ndarray) -> Schedule:
    arrays = schedule.mode, schedule.target, schedule.injects_gas, schedule.valves
    return Schedule(schedule.days, *(array[periods] for array in arrays))


def _periods(schedule: Schedule, row: Row) -> slice:
    return slice(*schedule.days.searchsorted([row.start, row.end]))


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
        elif row.end > last_day:
            problems.error(row.place("end_day"), f"this is past the lifetime of {lifetime:g} days")
            refused.add((row.well, row.control))
    problems.raise_errors()
    return [replace(row, end=lifetime) if row.end == last_day else row for row in rows]


def _set_fluids(schedule: Schedule, rows: list[Row], name: str, free: bool) -> None:
    """Takes an injector's half-cycles from its rows, where the study lets them move."""
    if not rows:
        return
    gas = schedule.injects_gas[:, rows[0].well]
    planned = gas.copy()
    half_cycles = [row for row in rows if row.control == "half_cycle"]
    for count, row in enumerate(half_cycles):
        if abs(row.value - (row.end - row.start)) > 1e-4:
            message = f"this half-cycle lasts {row.end - row.start:g} days by its start and end"
            raise StudyError.at(row.place("value"), message)
        gas[_periods(schedule, row)] = planned[0] == (count % 2 == 0)
    for row in rows:
        if row.control in _RATES and not half_cycles:
            gas[_periods(schedule, row)] = _RATES[row.control]
    covered = np.zeros_like(gas)
    for row in rows:
        if row.zone is None and row.control != "half_cycle":
            covered[_periods(schedule, row)] = True
    for row in rows:
        at = _periods(schedule, row)
        says_gas = _RATES.get(row.control, gas[at])
        wrong = says_gas != (gas[at] if free else planned[at])
        if row.zone is None and row.control != "bhp" and wrong.any():
            first = at.start + int(wrong.argmax())
            raise StudyError.at(
                row.place("control"),
                f"{name} injects {'gas' if (gas if free else planned)[first] else 'water'} "
                f"on day {schedule.days[first]:g}",
                None
                if free or np.ptp(planned + 0) == 0
                else "only `vary half_cycle` lets the switches move",
            )
    if (gas != planned).any() and not covered.all():
        day = schedule.days[covered.argmin()]
        raise StudyError.at(
            next(row for row in rows if row.zone is None).place("well"),
            f"the half-cycles of {name} differ from the study's, but leave a gap at day {day:g}",
            "give its gas and water rates for the whole lifetime",
        )


def _check_gaps(schedule: Schedule, rows: list[Row], plan: Plan, problems: Problems) -> None:
    """Rows for one fluid may skip the other's half-cycles, if the file has no rows for those."""
    stated = {(row.well, row.control) for row in rows}
    for before, row in neighbours(rows):
        if row.start == before.end:
            continue
        gas = schedule.injects_gas[
            slice(*schedule.days.searchsorted([before.end, row.start])), row.well
        ]
        one_fluid = sum((row.well, control) in stated for control in (*_RATES, "bhp")) == 1
        if not (one_fluid and row.control in _RATES and (gas != _RATES[row.control]).all()):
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
            at = _periods(schedule, row)
            if row.control == control and over[at].any():
                first = at.start + int(over[at].argmax())
                raise StudyError.at(
                    row.place("value"),
                    f"on day {schedule.days[first]:g} the injectors take {total[first] / limit.rate:.4g} "
                    f"times the study's `max_{control.removesuffix('_rate')}_injection`",
                )
