"""Warnings about wells that cannot flow, or that may pass their pressure limits."""

from collections import defaultdict

import numpy as np

from wagopt.compiler.controls.assignments import WellControls
from wagopt.compiler.controls.field_limits import highest, lowest
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.hydrostatic import GRAVITY
from wagopt.dsl.diagnostics import Place, joined
from wagopt.dsl.study.wells import WellsBlock, WellSettings
from wagopt.dsl.units import Dimension, shown

_COMPRESSED = 1.1  # nothing in a wellbore is denser than this many times surface water


def warn_of_dead_wells(
    block: WellsBlock, plan: Plan, assigned: list[WellControls], problems: Problems
) -> None:
    """Wells with the same fault at the same place share one warning."""
    faults: dict[tuple[Place, str], list[str]] = defaultdict(list)
    for index, own in enumerate(_own_settings(block, plan.wells)):
        if fault := _fault(plan, index, own, assigned[index]):
            faults[fault].append(plan.wells[index].name)
    for (place, fault_text), names in faults.items():
        problems.warn(place, f"{joined(names, 'and')} {fault_text}")


def warn_of_passed_limits(
    block: WellsBlock, wells: tuple[Well, ...], assigned: list[WellControls], problems: Problems
) -> None:
    for well, own, controls in zip(wells, _own_settings(block, wells), assigned, strict=True):
        limit = _limit_name(well)
        for statement in controls.values():
            if statement.control != "bhp" or not own.given(limit):
                continue
            excess = (
                highest(statement) - well.bhp_limit
                if well.injector
                else well.bhp_limit - lowest(statement)
            )
            if excess > 1e-9 * well.bhp_limit:
                problems.warn(
                    statement.place(),
                    f"this goes past `{limit} = {own.written(limit)}`",
                    f"`{limit}` holds only for a well on rate control",
                )


def _own_settings(block: WellsBlock, wells: tuple[Well, ...]) -> list[WellSettings]:
    """A deck's wells have only those of the block."""
    written = {well.name: well for well in block.wells}
    return [written.get(well.name, block) for well in wells]


def _limit_name(well: Well) -> str:
    return "max_bhp" if well.injector else "min_bhp"


def _fault(
    plan: Plan, index: int, own: WellSettings, controls: WellControls
) -> tuple[Place, str] | None:
    well = plan.wells[index]
    if "icv" in controls and highest(controls["icv"]) == 0 and (well.valve >= 0).all():
        return controls["icv"].place(), "can never flow: every valve is shut"
    reservoirs = [member.reservoir for member in plan.realizations if member.reservoir]
    if not reservoirs:
        return None
    if not any(reservoir.well_index[index].any() for reservoir in reservoirs):
        return own.place("at"), "can never flow: the rock there has no permeability"
    thresholds = [_threshold(well, reservoir) for reservoir in reservoirs]
    threshold, initial = min(thresholds) if well.injector else max(thresholds)
    targets = sorted(controls.keys() - {"icv", "half_cycle"})
    dead = {}
    for key in targets:
        place, best = own.place(_limit_name(well)), well.bhp_limit
        if (statement := controls[key]).control == "bhp":
            place, best = statement.place(), (highest if well.injector else lowest)(statement)
        if (best <= threshold) if well.injector else (best >= threshold):
            dead[key] = place, best
    if not dead:
        return None
    key, (place, best) = next(iter(dead.items()))
    action = "flow" if len(dead) == len(targets) else f"inject {key}"
    side, change = ("highest", "falls") if well.injector else ("lowest", "rises")
    return place, (
        f"can never {action} unless the reservoir's pressure {change}: "
        f"the {side} bottom-hole pressure is {shown(best, Dimension.PRESSURE, plan.units)}, "
        f"and the reservoir starts at {shown(initial, Dimension.PRESSURE, plan.units)}"
    )


def _threshold(well: Well, reservoir: Reservoir) -> tuple[float, float]:
    """The bottom-hole pressure past which no connection flows, and the rock's at the last to stop.

    What fills the wellbore is not known yet, so its weight is taken to favour flow.
    """
    i, j, k = well.cells.T
    pressure, depth = reservoir.initial.pressure[k, j, i], reservoir.grid.depth[k, j, i]
    reference = depth[0] if well.reference_depth is None else well.reference_depth
    head = GRAVITY * _COMPRESSED * reservoir.fluid.water_density * (depth - reference)
    balance = pressure - (np.maximum(head, 0) if well.injector else np.minimum(head, 0))
    last = balance.argmin() if well.injector else balance.argmax()
    return float(balance[last]), float(pressure[last])
