"""Warnings about how a flood's gas and oil will mix."""

import numpy as np

from wagopt.compiler.controls.assignments import WellControls
from wagopt.compiler.controls.field_limits import highest
from wagopt.compiler.fluids.eos.laboratory import HIGHEST_PRESSURE
from wagopt.compiler.fluids.eos.miscibility import is_miscible, minimum_miscibility
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Mode
from wagopt.compiler.problems import Problems
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.units import Dimension, shown

_SECOND_LIQUID = 322.0  # K: about the highest at which CO2 and oil form one


def warn_of_a_second_liquid(block: ReservoirBlock, plan: Plan, problems: Problems) -> None:
    fluid = plan.composition
    if fluid and plan.economics.co2 and fluid.eos.temperature < _SECOND_LIQUID:
        problems.warn(
            block.place("deck" if block.deck else "fluid"),
            "below 49 °C (120 °F), CO2 and oil may form a second liquid beside the vapor",
            "two phases are modelled; near CO2's vapor pressure their volumes may be far off",
        )


def warn_of_immiscible_flood(
    block: ReservoirBlock, plan: Plan, assigned: list[WellControls], problems: Problems
) -> None:
    """For a study that injects gas, with Todd–Longstaff mixing or an equation of state."""
    if not (plan.miscibility or plan.composition) or not (most := _most_pressure(plan, assigned)):
        return
    needed = plan.miscibility.pressure if plan.miscibility else None
    place = block.place("miscibility")
    if fluid := plan.composition:
        if most > HIGHEST_PRESSURE or is_miscible(fluid, most):
            return
        needed = minimum_miscibility(fluid).pressure
        place = block.place("deck" if block.deck else "fluid")
    if needed is not None and needed <= most:
        return
    reached, mmp = (shown(p, Dimension.PRESSURE, plan.units) for p in (most, needed or 0.0))
    problems.warn(
        place,
        f"the flood cannot be miscible: the reservoir and its injectors reach {reached} at most, "
        + (
            f"and the minimum miscibility pressure is {mmp}"
            if needed
            else "and no pressure would do"
        ),
        "raise the injectors' pressure, or expect an immiscible flood's recovery",
    )


def _most_pressure(plan: Plan, assigned: list[WellControls]) -> float | None:
    reservoir, operations = plan.realizations[0].reservoir, plan.realizations[0].operations
    if reservoir is None:
        return None
    pressures = [reservoir.initial.pressure[reservoir.grid.active].max()]
    for at, (well, controls) in enumerate(zip(plan.wells, assigned, strict=True)):
        targets = [s for key, s in controls.items() if key not in ("icv", "half_cycle")]
        if well.injector:
            pressures += [highest(s) if s.control == "bhp" else well.bhp_limit for s in targets]
        if operations is not None and not targets:
            pressures += list(operations.limits[operations.injector[:, at], at, Mode.BHP])
    return float(np.max(np.nan_to_num(pressures, nan=np.inf)))
