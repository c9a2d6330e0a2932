"""The control steps of the field's life, and what is injected in each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.controls.assignments import WellControls, targets_of
from wagopt.compiler.plan.layout import DAY_DECIMALS, stretched_steps
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.schedule import ScheduleBlock, Wag

_SHORTEST_STEP = 1e-3  # days


@dataclass(frozen=True, eq=False)
class ControlSteps:
    """Steps in half-cycles. A continuous flood is one half-cycle."""

    step_days: Floats  # (steps + 1,)
    half_cycle: Ints  # per step
    gas: Flags | None  # per step; None if each injector keeps the fluids that its deck gives it

    @property
    def size(self) -> int:
        return self.half_cycle.size

    @property
    def lifetime(self) -> float:
        return float(self.step_days[-1])

    @property
    def half_cycles(self) -> int:
        return int(self.half_cycle[-1]) + 1

    def injects_gas(self, well: Well) -> Flags:
        if not well.injector:
            return np.zeros(self.size, dtype=np.bool_)
        if self.gas is not None:
            return self.gas
        days, fluids = zip(*well.deck_periods, strict=True)
        middles = (self.step_days[:-1] + self.step_days[1:]) / 2
        gas: Flags = np.array(fluids)[np.searchsorted(days, middles) - 1] == "gas"
        return gas


def build_steps(
    schedule: ScheduleBlock,
    lifetime: float,
    wells: Sequence[Well],
    assigned: Sequence[WellControls],
) -> ControlSteps:
    """The wells count only where the study leaves the steps or the fluids to its deck."""
    step, process = schedule.step, schedule.injection
    place = schedule.place("step" if schedule.given("step") else "injection")
    if isinstance(process, Wag):
        half_cycles = 2 * process.cycles
        days = _equal_steps(lifetime, step or lifetime / half_cycles, process, place)
        half_cycle = np.arange(half_cycles).repeat((days.size - 1) // half_cycles)
        return ControlSteps(days, half_cycle, (half_cycle % 2 == 0) == (process.first == "gas"))
    targets = [(well, targets_of(own).values()) for well, own in zip(wells, assigned, strict=False)]
    if step is None:
        varied = [well for well, own in targets if any(isinstance(one, Vary) for one in own)]
        days = np.unique([0, lifetime, *(day for well in varied for day, _ in well.deck_periods)])
        _check_count(days.size - 1, place)
    elif not isinstance(schedule.lifetime, float):
        # A date or a deck's end is seldom a round number, so the last step takes the rest.
        _check_step(lifetime, step, place)
        starts = step * np.arange(max(1, round(lifetime / step)))
        days = np.append(starts.round(DAY_DECIMALS), lifetime)
    else:
        days = _equal_steps(lifetime, step, None, place)
    if process is not None:
        half_cycle = np.zeros(days.size - 1, dtype=np.int64)
        return ControlSteps(days, half_cycle, np.full(half_cycle.size, process == "gas"))
    switches = np.unique([day for well, own in targets if own for day in well.deck_switches])
    days = np.union1d(days, switches)
    return ControlSteps(days, switches.searchsorted(days[:-1], side="right"), None)


def _equal_steps(lifetime: float, step: float, process: Wag | None, place: Place) -> Floats:
    _check_step(lifetime, step, place)
    half_cycles = 2 * process.cycles if process else 1
    length = lifetime / half_cycles
    parts = max(1, round(length / step))
    if abs(parts * step - length) > 1e-6 * length:
        help = (
            f"write `step = {length / parts:.8g} days` "
            f"or `lifetime = {half_cycles * parts * step:.8g} days`"
        )
        if process:
            raise StudyError.at(
                process.place("cycles"),
                f"{process.cycles} cycles do not fit {lifetime:g} days in steps of {step:g} days: "
                f"a half-cycle would last {length:g} days",
                help,
            )
        message = f"{lifetime:g} days are not a whole number of steps of {step:g} days"
        raise StudyError.at(place, message, help)
    ends = np.linspace(0, lifetime, half_cycles + 1)[None, 1:]
    days: Floats = stretched_steps(ends, np.linspace(0, lifetime, half_cycles * parts + 1))[0]
    return days


def _check_step(lifetime: float, step: float, place: Place) -> None:
    _check_count(lifetime / step, place)
    if step < _SHORTEST_STEP:
        raise StudyError.at(place, f"a control step must last at least {_SHORTEST_STEP:g} days")


def _check_count(steps: float, place: Place) -> None:
    if steps > limits.CONTROL_STEPS + 0.5:
        message = f"{steps:,.0f} control steps are over the limit of {limits.CONTROL_STEPS:,}"
        raise StudyError.at(place, message)
