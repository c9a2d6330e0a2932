"""The gradient of `auto`: each control is credited only with what is earned once it acts."""

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace


def first_steps(space: ControlSpace) -> Ints:
    """For each entry, the first control step whose earnings it can change."""
    # Half-cycles that must add up to the lifetime move each other, and their well's steps.
    moving = {series.well for series in space.series if series.control == "half_cycle"}
    steps = np.zeros(space.start.size, dtype=np.int64)
    for series in space.series:
        if series.well not in moving:
            steps[series.entries] = space.step_days[1:-1].searchsorted(series.start_day, "right")
    return steps


def still_to_earn(earnings: Floats, step_days: Floats, haste: float) -> Floats:
    """From each step on, along the last axis. A lifetime later counts `exp(-haste)` as much."""
    fading = np.exp(-haste * np.diff(step_days) / step_days[-1])
    ahead = earnings.copy()
    for step in reversed(range(fading.size - 1)):
        ahead[..., step] += fading[step] * ahead[..., step + 1]
    return ahead


def contrasts(owners: Ints, earnings: Floats) -> Floats:
    """Each simulation against the others of its realization, so that no baseline is simulated."""
    result = np.zeros_like(earnings)
    for owner in np.unique(owners):
        own = earnings[owners == owner]
        own = own - own[0]  # equal rows then cancel exactly
        result[owners == owner] = (own - own.mean(axis=0)) * len(own) / max(len(own) - 1, 1)
    return result
