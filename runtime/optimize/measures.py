"""Statistics over the ensemble, and their derivatives by each realization's value."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.stages import Measure


def evaluate(measure: Measure, values: Floats) -> float:
    """The measure of one value per realization."""
    if measure.statistic == "mean":
        return float(values.mean())
    if measure.statistic == "std":
        return float(values.std(ddof=1))
    return float(weights(measure, values) @ values)


def weights(measure: Measure, values: Floats) -> Floats:
    """The measure's gradient is the sum of the realizations' gradients with these weights."""
    count = values.size
    rank = values.argsort(kind="stable").argsort().astype(np.float64)
    match measure.statistic:
        case "mean":
            return np.full(count, 1.0 / count)
        case "std":
            spread = evaluate(measure, values)
            return (values - values.mean()) / ((count - 1) * spread) if spread else 0.0 * values
        case "worst":
            return np.where(rank == 0, 1.0, 0.0)
        case "cvar":  # the realization on the edge of the tail counts in part
            tail = np.clip(measure.position(count) - rank, 0.0, 1.0)
            return tail / float(tail.sum())
        case "quantile":  # between the two nearest realizations
            return np.maximum(1.0 - np.abs(measure.position(count) - rank), 0.0)


def blurred_weights(measure: Measure, values: Floats, blur: Floats) -> Floats:
    """The mean of the weights over rows of `blur`, which are errors in standard deviations.

    A realization close to the tail is then lifted before it falls into it.
    """
    if measure.statistic in ("mean", "std"):
        return weights(measure, values)
    return np.asarray(np.mean([weights(measure, row) for row in values + values.std() * blur], 0))
