"""The control steps of the field's life, and what is injected in each."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.controls.assignments import WellControls, targets_of
from wagopt.compiler.plan.layout import DAY_DECIMALS, stretched_steps
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.wells.completions import find_well
from wagopt.dsl.diagnostics import Place, StudyError, unknown_well
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.schedule import ScheduleBlock, Wag

_SHORTEST_STEP = 1e-3  # days


@dataclass(frozen=True, eq=False)
class ControlSteps:
    """Steps in half-cycles. A continuous flood is one half-cycle."""

    step_days: Floats  # (steps + 1,)
    half_cycle: Ints  # per step
    gas: Flags | None  # per step; None if each injector keeps the fluids that its deck gives it
    out_of_phase: frozenset[str] = frozenset()  # injectors
    their_gas: Flags | None = None
    cycle_days: Floats | None = None  # the cycles' edges, unless half-cycles are all alike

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
        if self.their_gas is not None and well.name in self.out_of_phase:
            return self.their_gas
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
    slugs: Floats | None = None,
) -> ControlSteps:
    """`slugs` are the days of gas and of water in each cycle, unless they are all alike."""
    step, process = schedule.step, schedule.injection
    place = schedule.place("step" if schedule.given("step") else "injection")
    if isinstance(process, Wag):
        opposed = _out_of_phase(process, wells, assigned)
        if slugs is not None:
            steps = _designed_steps(process, slugs, lifetime, step, bool(opposed), place)
            return replace(steps, out_of_phase=opposed)
        half_cycles = 2 * process.cycles
        days = _equal_steps(lifetime, step or lifetime / half_cycles, process, place)
        half_cycle = np.arange(half_cycles).repeat((days.size - 1) // half_cycles)
        gas = (half_cycle % 2 == 0) == (process.first == "gas")
        return ControlSteps(days, half_cycle, gas, opposed, ~gas)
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


def _out_of_phase(
    wag: Wag, wells: Sequence[Well], assigned: Sequence[WellControls]
) -> frozenset[str]:
    names = (wag.out_of_phase,) if isinstance(wag.out_of_phase, str) else wag.out_of_phase or ()
    found = set()
    for position, name in enumerate(names if assigned else ()):
        place, index = wag.place("out_of_phase", position), find_well(name, wells)
        if index is None:
            raise StudyError.at(place, *unknown_well(name, [w.name for w in wells if w.injector]))
        if "gas" not in assigned[index]:
            raise StudyError.at(place, f"{wells[index].name} is no injector that `controls` names")
        found.add(wells[index].name)
    return frozenset(found)


def _designed_steps(
    wag: Wag, slugs: Floats, lifetime: float, step: float | None, opposed: bool, place: Place
) -> ControlSteps:
    """A step ends at every switch. Those between are as near to `step` as they can be."""
    _check_step(0.0, slugs.min(), wag.place())
    cycles = ((wag.pre_flush or 0) + np.append(0, slugs.sum(axis=1).cumsum())).round(DAY_DECIMALS)
    if cycles[-1] > lifetime - _SHORTEST_STEP:
        cycles[-1] = lifetime
    # The gas of each cycle, for injectors that begin with it and for those that end with it.
    early = cycles[:-1], (cycles[:-1] + slugs[:, 0]).round(DAY_DECIMALS)
    late = (cycles[1:] - slugs[:, 0]).round(DAY_DECIMALS), cycles[1:]
    own, theirs = (early, late) if wag.first == "gas" else (late, early)
    switches = np.unique(np.concatenate([[0, lifetime], cycles, *own, *theirs * opposed]))
    switches = switches[np.diff(switches, append=np.inf) >= _SHORTEST_STEP / 2]
    switches[0] = 0.0
    if step:
        _check_step(lifetime, step, place)
    parts = np.maximum(np.rint(np.diff(switches) / (step or np.inf)), 1).astype(np.int64)
    pieces = [
        np.linspace(start, end, count, endpoint=False)
        for (start, end), count in zip(pairwise(switches), parts, strict=True)
    ]
    days = np.append(np.concatenate(pieces).round(DAY_DECIMALS), lifetime)
    _check_count(days.size - 1, place)
    middles = (days[:-1] + days[1:]) / 2
    gas, their_gas = (
        first.searchsorted(middles) > last.searchsorted(middles) for first, last in (own, theirs)
    )
    half_cycle = np.arange(parts.size).repeat(parts)
    return ControlSteps(days, half_cycle, gas, their_gas=their_gas, cycle_days=cycles)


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
