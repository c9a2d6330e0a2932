"""Statistics over the ensemble, and their derivatives by each realization's value."""

from collections.abc import Callable

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.stages import Measure, Probabilities
from wagopt.dsl.choices import Statistic, position


def _counts(values: Floats, probabilities: Probabilities) -> Floats:
    """How often each realization counts, if the least likely counts once."""
    if probabilities is None:
        return np.ones(values.size)
    return np.asarray(np.divide(probabilities, min(probabilities)))


def _below(values: Floats, counts: Floats) -> Floats:
    """How many rank below each. Ties go by the order of the realizations."""
    order = values.argsort(kind="stable")
    return np.asarray(counts[order].cumsum() - counts[order])[order.argsort()]


def _mean(values: Floats, counts: Floats) -> float:
    return float(np.average(values, weights=counts))


def _freedom(counts: Floats) -> float:
    """N − 1 for equal counts; in general, what makes the variance unbiased."""
    return float(counts.sum() - (counts**2).sum() / counts.sum())


def _std(values: Floats, counts: Floats) -> float:
    squares = counts * (values - _mean(values, counts)) ** 2
    return float(np.sqrt(squares.sum() / _freedom(counts)))


def _std_weights(values: Floats, counts: Floats, _: float) -> Floats:
    spread, deviations = _std(values, counts), counts * (values - _mean(values, counts))
    return deviations / (_freedom(counts) * spread) if spread else 0.0 * values


def _cvar_weights(values: Floats, counts: Floats, share: float) -> Floats:
    """The realization on the edge of the tail counts in part."""
    tail = np.clip(position(share, counts.sum()) - _below(values, counts), 0.0, counts)
    return tail / float(tail.sum())


def _quantile_weights(values: Floats, counts: Floats, share: float) -> Floats:
    """Between the two nearest realizations, as if each were there as often as it counts."""
    offset = position(share, counts.sum() - 1) - _below(values, counts)
    return np.maximum(1.0 - np.abs(offset - np.clip(offset, 0.0, counts - 1)), 0.0)


# Each statistic's derivatives, from the values, how often each counts, and the share.
WEIGHTS: dict[Statistic, Callable[[Floats, Floats, float], Floats]] = {
    "mean": lambda _, counts, __: counts / counts.sum(),
    "std": _std_weights,
    "worst": lambda values, counts, _: np.where(_below(values, counts) == 0, 1.0, 0.0),
    "cvar": _cvar_weights,
    "quantile": _quantile_weights,
}
# Its value. One that is not here is the sum of the values times their weights.
VALUES: dict[Statistic, Callable[[Floats, Floats], float]] = {"mean": _mean, "std": _std}


def evaluate(measure: Measure, values: Floats, probabilities: Probabilities = None) -> float:
    """The measure of one value per realization."""
    if formula := VALUES.get(measure.statistic):
        return formula(values, _counts(values, probabilities))
    return float(weights(measure, values, probabilities) @ values)


def weights(measure: Measure, values: Floats, probabilities: Probabilities = None) -> Floats:
    """The measure's gradient is the sum of the realizations' gradients with these weights."""
    return WEIGHTS[measure.statistic](values, _counts(values, probabilities), measure.share or 1.0)


def blurred_weights(
    measure: Measure, values: Floats, blur: Floats, probabilities: Probabilities = None
) -> Floats:
    """The mean of the weights over rows of `blur`, which are errors in standard deviations.

    A realization close to the tail is then lifted before it falls into it.
    """
    if measure.kind.support is None:
        return weights(measure, values, probabilities)
    rows = values + values.std() * blur
    return np.asarray(np.mean([weights(measure, row, probabilities) for row in rows], 0))
