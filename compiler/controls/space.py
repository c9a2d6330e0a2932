"""The control vector: one series for each varied control of each well, then the half-cycles."""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.controls.assignments import WellControls, targets_of
from wagopt.compiler.controls.field_limits import field_limits
from wagopt.compiler.controls.steps import ControlSteps
from wagopt.compiler.plan.controls import LOGIT_LIMIT, ControlSpace, Series
from wagopt.compiler.plan.layout import HalfCycles, Layout
from wagopt.compiler.plan.schedule import FOLLOW, Mode
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.wells.completions import valve_zones
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.study.controls import ControlsBlock, Fix, Vary


def logits_of(values: Floats, low: float, high: float, limit: float = LOGIT_LIMIT) -> Floats:
    """Clipped to ±`limit`, which is where a value on or past a bound ends up."""
    share = np.clip((values - low) / (high - low), 1e-9, 1 - 1e-9)
    return np.clip(np.log(share / (1 - share)), -limit, limit)


def build_space(
    block: ControlsBlock,
    zones: int,
    wells: Sequence[Well],
    assigned: list[WellControls],
    control_steps: ControlSteps,
    step_place: Place,
    problems: Problems,
) -> ControlSpace:
    """`zones` counts the valves of a well. `step_place` is blamed if there are too many values."""
    shape = (control_steps.size, len(wells), 1 + zones)
    _check_size(shape, assigned, step_place)
    vector = _Vector()
    mode, settings = np.full(shape[:2], FOLLOW), np.ones(shape)
    slots = [np.zeros(0, dtype=np.int64)]
    for index, controls in enumerate(assigned):
        for control, column, steps, statement in _columns(wells[index], controls, control_steps):
            if column == 0:
                mode[steps, index] = Mode[control.upper()]
            if isinstance(statement, Fix):
                settings[steps, index, column] = statement.value
                continue
            if not isinstance(controls.get("half_cycle"), Vary):
                # The steps before a well is drilled leave nothing to choose.
                settings[steps, index, column] = statement.start
                steps = steps[control_steps.step_days[steps + 1] > wells[index].drilled]
                if steps.size == 0:
                    continue
            days = control_steps.step_days[steps], control_steps.step_days[steps + 1]
            vector.add(index, control, statement, *days, control_steps.half_cycle[steps])
            slots.append((steps * shape[1] + index) * shape[2] + column)
    drilled = np.array([well.drilled for well in wells])
    sizes = [series.start_day.size for series in vector.series]
    flowing: Ints | None = np.where(control_steps.step_days[1:, None] > drilled, mode, FOLLOW)
    if any(isinstance(controls.get("half_cycle"), Vary) for controls in assigned):
        flowing = None  # any injectors may then come to take the same fluid at once
    layout = Layout(
        mode=mode,
        injects_gas=np.column_stack(
            [
                control_steps.injects_gas(well) & bool(targets_of(controls))
                for well, controls in zip(wells, assigned, strict=True)
            ]
        ),
        settings=settings,
        slots=np.concatenate(slots),
        low=np.repeat([series.low for series in vector.series], sizes),
        high=np.repeat([series.high for series in vector.series], sizes),
        half_cycles=_add_half_cycles(vector, assigned, control_steps, problems),
        limits=field_limits(block, wells, assigned, flowing, problems),
        drilled=drilled if drilled.any() else None,
    )
    moving = layout.half_cycles is not None
    return ControlSpace(
        tuple(vector.series),
        np.concatenate(vector.start),
        control_steps.step_days,
        moving,
        layout,
        control_steps.cycle_days,
    )


class _Vector:
    def __init__(self) -> None:
        self.series: list[Series] = []
        self.start: list[Floats] = [np.zeros(0)]

    def add(
        self, well: int, control: str, vary: Vary, start_day: Floats, end_day: Floats, segment: Ints
    ) -> Series:
        first = self.series[-1].entries.stop if self.series else 0
        durations = control == "half_cycle"
        series = Series(
            well=well,
            control=control,
            entries=slice(first, first + segment.size),
            start_day=start_day,
            end_day=end_day,
            segment=segment,
            low=vary.low,
            high=vary.high,
            perturbation=vary.perturbation,
            correlation=vary.correlation,
            durations=durations,
            group=segment % 2 if durations else None,  # gas and water take turns
        )
        self.series.append(series)
        self.start.append(logits_of(np.full(segment.size, vary.start), vary.low, vary.high))
        return series


def _columns(
    well: Well, controls: WellControls, control_steps: ControlSteps
) -> list[tuple[str, int, Ints, Vary | Fix]]:
    """Each control of a well: its name, its column of the settings, its steps and its statement."""
    by_step = [
        controls[("gas" if gas else "water") if well.injector else "production"]
        for gas in control_steps.injects_gas(well)
        if targets_of(controls)
    ]
    columns: list[tuple[str, int, Ints, Vary | Fix]] = []
    for statement in {id(statement): statement for statement in by_step}.values():
        steps = np.flatnonzero([other is statement for other in by_step])
        columns.append((statement.control, 0, steps, statement))
    for zone in valve_zones(well) if "icv" in controls else ():
        columns.append((f"icv{zone + 1}", 1 + zone, np.arange(control_steps.size), controls["icv"]))
    return columns


def _add_half_cycles(
    vector: _Vector, assigned: list[WellControls], control_steps: ControlSteps, problems: Problems
) -> HalfCycles | None:
    count = control_steps.half_cycles
    even = control_steps.lifetime / count
    edges = control_steps.step_days[:: control_steps.size // count]
    moving = []
    for index, controls in enumerate(assigned):
        statement = controls.get("half_cycle")
        if statement is None:
            continue
        field = "start" if isinstance(statement, Vary) else "value"
        length = getattr(statement, field)
        if abs(length - even) > 1e-6 * even:
            problems.error(
                statement.place(field),
                f"{count} half-cycles of {length:g} days do not fit the lifetime of "
                f"{control_steps.lifetime:g} days",
                f"write `{even:.8g} days`",
            )
        elif isinstance(statement, Vary):
            if not statement.low * (1 + 1e-6) < even < statement.high * (1 - 1e-6):
                problems.error(
                    statement.place(field),
                    f"no half-cycle can change: they must average {even:g} days, which is a bound",
                )
                continue
            own = np.arange(count)
            moving.append(vector.add(index, "half_cycle", statement, edges[:-1], edges[1:], own))
    if not moving:
        return None
    return HalfCycles(
        wells=np.array([series.well for series in moving]),
        entries=np.array(
            [np.arange(series.entries.start, series.entries.stop) for series in moving]
        ),
        low=np.array([[series.low] for series in moving]),
        high=np.array([[series.high] for series in moving]),
    )


def _check_size(shape: tuple[int, int, int], assigned: list[WellControls], place: Place) -> None:
    steps, wells, columns = shape
    # Each injector whose switches move adds its own step edges to every well's periods.
    moving = sum(isinstance(controls.get("half_cycle"), Vary) for controls in assigned)
    size = steps * (1 + moving) * wells * columns
    if size > limits.CONTROLS:
        raise StudyError.at(place, too_many_controls(size))


def too_many_controls(size: int) -> str:
    return f"a schedule would hold {size:,} values, over the limit of {limits.CONTROLS:,}"
