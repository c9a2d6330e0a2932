"""Controls that do not change with time, as a small vector of their own."""

from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Ints
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.controls import ControlSpace, Series
from wagopt.compiler.plan.stages import Stage


def constant_space(space: ControlSpace) -> tuple[ControlSpace, Ints]:
    """The space to search, and the index that turns one of its vectors into one of `space`.

    Each control of each well has one value, and half-cycles one length for each fluid.
    """
    spread = np.zeros(space.start.size, dtype=np.int64)
    series: list[Series] = []
    size = 0
    for whole in space.series:
        groups = np.zeros_like(whole.segment) if whole.group is None else whole.group
        kinds, spread[whole.entries] = np.unique(groups, return_inverse=True)
        spread[whole.entries] += size
        own = replace(
            whole,
            entries=slice(size, size + kinds.size),
            start_day=np.zeros(kinds.size),
            end_day=np.full(kinds.size, space.step_days[-1]),
            segment=np.arange(kinds.size),
            group=kinds,
        )
        series.append(own)
        size += kinds.size
    start = np.bincount(spread, space.start) / np.bincount(spread)
    return replace(space, series=tuple(series), start=start), spread


def constant_stage(first: Stage, realizations: int) -> Stage:
    """Always by `auto`, since a weak baseline would flatter the gain over it."""
    stage = replace(first, multiscale=None)
    if first.method != "auto":
        own = Stage(first.measure, first.maximize, budget=first.budget, seed=first.seed)
        stage = replace(own, constraints=first.constraints)
    return replace(stage, budget=max(stage.budget, stage.least_budget(realizations, first=True)))


def baseline_budget(plan: Plan) -> int:
    """The most that the search may spend; 0 if the study asks for none."""
    if not (plan.stages[0].baseline and plan.controls.series):
        return 0
    return constant_stage(plan.stages[0], len(plan.realizations) - plan.held_out).budget
