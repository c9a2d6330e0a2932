"""The gradient of `auto`: each control is credited only with what is earned once it acts."""

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.runtime.optimize.auto import tuning


def first_steps(space: ControlSpace) -> Ints:
    """For each entry, the first control step whose earnings it can change."""
    # Durations with a fixed sum move each other, and their well's steps.
    moving = {series.well for series in space.series if series.durations}
    steps = np.zeros(space.start.size, dtype=np.int64)
    for series in space.series:
        if series.well not in moving:
            steps[series.entries] = space.step_days[1:-1].searchsorted(series.start_day, "right")
    return steps


def contrasts(owners: Ints, earnings: Floats) -> Floats:
    """Each simulation against the others of its realization, so that no baseline is simulated."""
    result = np.zeros_like(earnings)
    for owner in np.unique(owners):
        own = earnings[owners == owner]
        own = own - own[0]  # equal rows then cancel exactly
        result[owners == owner] = (own - own.mean(axis=0)) * len(own) / max(len(own) - 1, 1)
    return result


def innovations(response: Floats, moments: Floats) -> tuple[Floats, Floats]:
    """What each simulation earns from each step on, beyond what its earnings before foretell.

    Oil produced early is missing later, so that much of a late response follows from an early
    one. Earlier earnings owe nothing to a step's controls, so regressing them out adds no bias.
    `moments` holds earned², earned·ahead and ahead² of past batches, and is returned updated.
    """
    response = response / np.linalg.norm(response)
    earned = np.zeros_like(response)
    earned[:, 1:] = response[:, :-1].cumsum(axis=1)
    ahead = response[:, ::-1].cumsum(axis=1)[:, ::-1]
    moments = tuning.MOMENT_MEMORY * moments + np.sum([earned**2, earned * ahead, ahead**2], axis=1)
    slope = moments[1] / (moments[0] + 1e-6 * moments[2] + 1e-30)
    noise = np.maximum(moments[2] - slope * moments[1], 0.0)
    # Late controls are worth little, but their evidence is clean: they can take steps as long.
    scale = (noise + tuning.NOISE_FLOOR * noise.max() + 1e-30) ** (tuning.NOISE_LEVELLING / 2)
    return (ahead - slope * earned) / scale, moments
