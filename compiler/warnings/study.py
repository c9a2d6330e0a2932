"""Warnings about settings that can run, but are probably not what their writer meant."""

import math
import re
from collections.abc import Iterable

from wagopt.compiler.controls.assignments import WellControls
from wagopt.compiler.controls.steps import ControlSteps
from wagopt.compiler.economics.prices import Steps
from wagopt.compiler.geology.map import usual_cell
from wagopt.compiler.plan.controls import LOGIT_LIMIT
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.compiler.problems import Problems
from wagopt.dsl.choices import STATISTICS
from wagopt.dsl.diagnostics import joined, quoted
from wagopt.dsl.files.paths import expand
from wagopt.dsl.study.controls import Vary
from wagopt.dsl.study.economics import EconomicsBlock
from wagopt.dsl.study.ensemble import Channels, EnsembleBlock, Files
from wagopt.dsl.study.objective import ObjectiveBlock
from wagopt.dsl.study.reservoir import FluidFile, ReservoirBlock
from wagopt.dsl.units import Dimension, System, shown

_LOW_DISCOUNT = 0.0025  # what 25% becomes when it is written `0.25 %/year`


def warn_of_starts_on_bounds(assigned: list[WellControls], problems: Problems) -> None:
    edge = 1 / (1 + math.exp(LOGIT_LIMIT))
    for statement in (statement for controls in assigned for statement in controls.values()):
        if isinstance(statement, Vary):
            share = (statement.start - statement.low) / (statement.high - statement.low)
            if not edge < share < 1 - edge:
                problems.warn(
                    statement.place("start"),
                    f"`{statement.control}` starts on a bound, where perturbations barely move it",
                    f"it is moved in by {edge:.2%} of the range; start further inside",
                )


def warn_of_free_fluids(
    economics: EconomicsBlock, injected: Iterable[str], prices: dict[str, Steps], problems: Problems
) -> None:
    for fluid in injected:
        setting = f"{fluid}_injection"
        paid = prices[setting] + (prices["co2_purchase"] if fluid == "gas" else ())
        if not any(price for _, price in paid):
            message = f"{fluid} is injected at no cost"
            problems.warn(economics.place(setting), message, f"set `{setting}` in `economics`")


def warn_of_wrong_fluid_units(
    block: ReservoirBlock, reservoir: Reservoir | None, problems: Problems
) -> None:
    """A file does not state its units, but water's density gives them away."""
    file = block.fluid
    if isinstance(file, FluidFile) and reservoir:
        density = reservoir.fluid.water_density
        if not 500 < density < 2000:
            problems.warn(
                file.place("units"),
                f"in {file.units} units these tables give water a density of {density:.4g} kg/m3",
                f"are they in {'field' if file.units == 'metric' else 'metric'} units?",
            )


def warn_of_idle_multiscale(
    objective: ObjectiveBlock, timeline: ControlSteps, problems: Problems
) -> None:
    for stage in objective.stages:
        if stage.optimizer.multiscale and timeline.half_cycles == timeline.size:
            problems.warn(
                stage.optimizer.place("multiscale"),
                "`hi_mo` has nothing to refine, as it never merges steps across a switch of fluid",
                "shorten `step`, so that a half-cycle holds several",
            )


def warn_of_reversed_objectives(objective: ObjectiveBlock, problems: Problems) -> None:
    """In finance CVaR is a loss, to be minimized. Here it is the NPV of the worst realizations."""
    for stage in objective.stages:
        measure = stage.measure
        if measure.quantity == "npv" and stage.maximize == STATISTICS[measure.statistic].spread:
            fault, sense = (
                ("raises the risk", "minimize")
                if stage.maximize
                else ("lowers the NPV", "maximize")
            )
            problems.warn(stage.place(), f"this stage {fault}", f"did you mean `{sense}`?")
        elif STATISTICS[measure.statistic].lowest and not stage.maximize:
            problems.warn(
                stage.place(),
                f"`{measure.statistic}` is of the lowest values, so the highest are left alone",
                f"to lower the highest, write `quantile({measure.quantity}, 100%)`",
            )


def warn_of_a_fraction_as_discount(economics: EconomicsBlock, problems: Problems) -> None:
    if 0 < economics.discount <= _LOW_DISCOUNT:
        problems.warn(
            economics.place("discount"),
            f"`{economics.written('discount')}` hardly discounts at all",
            f"did you mean `{1e4 * economics.discount:g} %/year`?",
        )


def warn_of_narrow_channels(
    ensemble: EnsembleBlock, reservoir: Reservoir | None, units: System, problems: Problems
) -> None:
    model = ensemble.permeability
    if not (isinstance(model, Channels) and model.width and reservoir):
        return
    if model.width < (across := math.hypot(*usual_cell(reservoir.grid))):
        diagonal = shown(across, Dimension.LENGTH, units)
        problems.warn(
            model.place("width"),
            f"channels are widened to a cell's diagonal of {diagonal}, or they would break up",
        )


def warn_of_missing_realizations(ensemble: EnsembleBlock, problems: Problems) -> None:
    """`r-*/PERM.INC` passes over a folder `r-7` whose file is missing or has another name."""
    model = ensemble.permeability
    if not isinstance(model, Files) or len({path.name for path in model.paths}) > 1:
        return
    first = model.paths[0]
    if len({path.parent for path in model.paths}) > 1:
        numbered = re.sub("[0-9]+", "[0-9]+", re.escape(first.parent.name))
        lacking = [
            quoted(folder.name)
            for folder in expand(first.parent.parent, "*")
            if re.fullmatch(numbered, folder.name)
            and folder.is_dir()
            and not expand(folder, first.name)
        ]
        if lacking:
            message = (
                f"no realization comes from {joined(lacking)}, where `{first.name}` is missing"
            )
            problems.warn(model.place("paths"), message)
