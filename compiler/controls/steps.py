"""The control steps of the field's life, and what is injected in each."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.layout import stretched_steps
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.schedule import ScheduleBlock, Wag

_SHORTEST_STEP = 1e-3  # days


@dataclass(frozen=True, eq=False)
class ControlSteps:
    """Equal steps in equal half-cycles. A continuous flood is one half-cycle."""

    step_days: Floats  # (steps + 1,)
    half_cycle: Ints  # per step
    gas: Flags  # per step

    @property
    def lifetime(self) -> float:
        return float(self.step_days[-1])

    @property
    def half_cycles(self) -> int:
        return int(self.half_cycle[-1]) + 1


def build_steps(schedule: ScheduleBlock) -> ControlSteps:
    lifetime, step, process = schedule.lifetime, schedule.step, schedule.injection
    half_cycles = 2 * process.cycles if isinstance(process, Wag) else 1
    place = schedule.place("step" if schedule.given("step") else "injection")
    if lifetime / step > limits.CONTROL_STEPS + 0.5:
        message = (
            f"{lifetime / step:,.0f} control steps are over the limit of {limits.CONTROL_STEPS:,}"
        )
        raise StudyError.at(place, message)
    if step < _SHORTEST_STEP:
        raise StudyError.at(place, f"a control step must last at least {_SHORTEST_STEP:g} days")
    length = lifetime / half_cycles
    parts = max(1, round(length / step))
    if abs(parts * step - length) > 1e-6 * length:
        help = (
            f"write `step = {length / parts:.8g} days` "
            f"or `lifetime = {half_cycles * parts * step:.8g} days`"
        )
        if isinstance(process, Wag):
            raise StudyError.at(
                process.place("cycles"),
                f"{process.cycles} cycles do not fit {lifetime:g} days in steps of {step:g} days: "
                f"a half-cycle would last {length:g} days",
                help,
            )
        message = f"{lifetime:g} days are not a whole number of steps of {step:g} days"
        raise StudyError.at(place, message, help)
    ends = np.linspace(0, lifetime, half_cycles + 1)[None, 1:]
    half_cycle = np.arange(half_cycles).repeat(parts)
    first = process.first if isinstance(process, Wag) else process
    return ControlSteps(
        step_days=stretched_steps(ends, np.linspace(0, lifetime, half_cycle.size + 1))[0],
        half_cycle=half_cycle,
        gas=(half_cycle % 2 == 0) == (first == "gas"),
    )
