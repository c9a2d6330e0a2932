"""Warnings about a study that can run, but probably not as its writer meant."""

import math
from collections import defaultdict

from wagopt.compiler.controls.assignments import Duties
from wagopt.compiler.controls.field_limits import highest, lowest
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.controls import LOGIT_LIMIT
from wagopt.compiler.prices import Steps
from wagopt.compiler.problems import Problems, amount
from wagopt.compiler.timeline import Timeline
from wagopt.dsl.diagnostics import Place, joined
from wagopt.dsl.study import Study
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.reservoir import FluidFile
from wagopt.dsl.units import Dimension


def warn_of_starts_on_bounds(assigned: list[Duties], problems: Problems) -> None:
    edge = 1 / (1 + math.exp(LOGIT_LIMIT))
    for statement in (statement for duties in assigned for statement in duties.values()):
        if isinstance(statement, Vary):
            share = (statement.start - statement.low) / (statement.high - statement.low)
            if not edge < share < 1 - edge:
                problems.warn(
                    statement.place("start"),
                    f"`{statement.control}` starts on a bound, where perturbations barely move it",
                    f"it is moved in by {edge:.2%} of the range; start further inside",
                )


def warn_of_free_fluids(
    study: Study, plan: Plan, timeline: Timeline, prices: dict[str, Steps], problems: Problems
) -> None:
    for fluid in timeline.fluids if any(well.injector for well in plan.wells) else ():
        setting = f"{fluid}_injection"
        if not any(price for _, price in prices[setting]):
            message = f"{fluid} is injected at no cost"
            problems.warn(
                study.economics.place(setting), message, f"set `{setting}` in `economics`"
            )


def warn_of_wrong_fluid_units(study: Study, plan: Plan, problems: Problems) -> None:
    """A file does not state its units, but water's density gives them away."""
    file, reservoir = study.reservoir.fluid, plan.realizations[0].reservoir
    if isinstance(file, FluidFile) and reservoir:
        density = reservoir.fluid.water_density
        if not 500 < density < 2000:
            problems.warn(
                file.place("units"),
                f"in {file.units} units these tables give water a density of {density:.4g} kg/m3",
                f"are they in {'field' if file.units == 'metric' else 'metric'} units?",
            )


def warn_of_idle_multiscale(study: Study, timeline: Timeline, problems: Problems) -> None:
    for stage in study.objective.stages:
        if stage.optimizer.multiscale and timeline.half_cycles == timeline.gas.size:
            problems.warn(
                stage.optimizer.place("multiscale"),
                "`hi_mo` has nothing to refine, as it never merges steps across a switch of fluid",
                "shorten `step`, so that a half-cycle holds several",
            )


def warn_of_dead_wells(
    study: Study, plan: Plan, assigned: list[Duties], problems: Problems
) -> None:
    """Wells with the same fault at the same place share one warning."""
    faults: dict[tuple[Place, str], list[str]] = defaultdict(list)
    for index, duties in enumerate(assigned):
        if fault := _fault(study, plan, index, duties):
            faults[fault].append(plan.wells[index].name)
    for (place, fault_text), names in faults.items():
        problems.warn(place, f"{joined(names, 'and')} {fault_text}")


def _fault(study: Study, plan: Plan, index: int, duties: Duties) -> tuple[Place, str] | None:
    well = plan.wells[index]
    if "icv" in duties and highest(duties["icv"]) == 0 and (well.valve >= 0).all():
        return duties["icv"].place(), "can never flow: every valve is shut"
    reservoirs = [member.reservoir for member in plan.realizations if member.reservoir]
    if not reservoirs:
        return None
    own = next((written for written in study.wells.wells if written.name == well.name), study.wells)
    if not any(reservoir.well_index[index].any() for reservoir in reservoirs):
        return own.place("at"), "can never flow: the rock there has no permeability"
    i, j, k = well.cells[0]
    initial = reservoirs[0].initial.pressure[k, j, i]
    for duty in sorted(duties.keys() - {"icv", "half_cycle"}):
        statement = duties[duty]
        if statement.control == "bhp":
            place = statement.place()
            best = highest(statement) if well.injector else lowest(statement)
        else:
            place, best = own.place("max_bhp" if well.injector else "min_bhp"), well.bhp_limit
        if (best <= initial) if well.injector else (best >= initial):
            shown = [amount(p, Dimension.PRESSURE, plan.units) for p in (best, initial)]
            side, change = ("highest", "falls") if well.injector else ("lowest", "rises")
            return place, (
                f"can never flow unless the reservoir's pressure {change}: "
                f"the {side} bottom-hole pressure is {shown[0]}, "
                f"and the reservoir starts at {shown[1]}"
            )
    return None
