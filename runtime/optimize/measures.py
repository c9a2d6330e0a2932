"""Statistics over the ensemble, and their derivatives by each realization's value."""

from collections.abc import Callable

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.stages import Measure
from wagopt.dsl.choices import Statistic, position


def _ranks(values: Floats) -> Floats:
    """From 0 for the least. Ties go by the order of the realizations."""
    return values.argsort(kind="stable").argsort().astype(np.float64)


def _std_weights(values: Floats, _: float) -> Floats:
    spread = float(values.std(ddof=1))
    return (values - values.mean()) / ((values.size - 1) * spread) if spread else 0.0 * values


def _cvar_weights(values: Floats, share: float) -> Floats:
    """The realization on the edge of the tail counts in part."""
    tail = np.clip(position(share, values.size) - _ranks(values), 0.0, 1.0)
    return tail / float(tail.sum())


def _quantile_weights(values: Floats, share: float) -> Floats:
    """Between the two nearest realizations."""
    return np.maximum(1.0 - np.abs(position(share, values.size - 1) - _ranks(values)), 0.0)


# Each statistic's derivatives, from the values and the share.
WEIGHTS: dict[Statistic, Callable[[Floats, float], Floats]] = {
    "mean": lambda values, _: np.full(values.size, 1.0 / values.size),
    "std": _std_weights,
    "worst": lambda values, _: np.where(_ranks(values) == 0, 1.0, 0.0),
    "cvar": _cvar_weights,
    "quantile": _quantile_weights,
}
# Its value. One that is not here is the sum of the values times their weights.
VALUES: dict[Statistic, Callable[[Floats], float]] = {
    "mean": lambda values: float(values.mean()),
    "std": lambda values: float(values.std(ddof=1)),
}


def evaluate(measure: Measure, values: Floats) -> float:
    """The measure of one value per realization."""
    formula = VALUES.get(measure.statistic)
    return formula(values) if formula else float(weights(measure, values) @ values)


def weights(measure: Measure, values: Floats) -> Floats:
    """The measure's gradient is the sum of the realizations' gradients with these weights."""
    return WEIGHTS[measure.statistic](values, measure.share or 1.0)


def blurred_weights(measure: Measure, values: Floats, blur: Floats) -> Floats:
    """The mean of the weights over rows of `blur`, which are errors in standard deviations.

    A realization close to the tail is then lifted before it falls into it.
    """
    if measure.kind.support is None:
        return weights(measure, values)
    return np.asarray(np.mean([weights(measure, row) for row in values + values.std() * blur], 0))
