"""The five published search directions, for any weighted sum of realizations."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.dsl.choices import METHODS, Method
from wagopt.runtime.optimize.covariance import Covariance


@dataclass(frozen=True)
class Formula:
    """How a direction differs from the mean of each move times its response (4.23)."""

    centred: bool = False  # on the mean of all simulations (4.3), not on each realization's (4.22)
    inverted: bool = False  # the move's pseudo-inverse takes its place (4.32)
    smoothed: bool = False  # multiplied by the covariance


FORMULAS: dict[Method, Formula] = {
    "enopt": Formula(centred=True, smoothed=True),
    "f_stosag": Formula(),
    "sf_stosag": Formula(smoothed=True),
    "stosag": Formula(inverted=True),
    "ss_stosag": Formula(inverted=True, smoothed=True),
}


def direction(
    method: Method,
    covariance: Covariance,
    realizations: Ints,
    moves: Floats,
    perturbed: Floats,
    base: Floats,
    weights: Floats,
) -> Floats:
    """Uphill for `weights @ base`, where `base` holds each realization's unperturbed value.

    `realizations`, `moves` and `perturbed` have a row per simulation. A realization without one
    is left out, and the others' weights grow to make up for it.
    """
    formula, counted = FORMULAS[method], weights[realizations] != 0
    realizations, moves, perturbed = realizations[counted], moves[counted], perturbed[counted]
    if realizations.size < METHODS[method].least_perturbations:
        return np.zeros(moves.shape[1])
    counts = np.bincount(realizations)
    share = weights[realizations] / counts[realizations]
    share *= np.count_nonzero(weights) / np.count_nonzero(counts)

    if formula.centred:
        response = (perturbed - perturbed.mean()) * perturbed.size / (perturbed.size - 1)
        moves = moves - moves.mean(axis=0)
    else:
        response = perturbed - base[realizations]
    if formula.inverted:  # a move that the bounds undid has no inverse
        lengths = np.sum(moves**2, axis=1)
        response = response / np.where(lengths > 0, lengths, np.inf)
    rough: Floats = (share * response) @ moves
    return covariance.smooth(rough) if formula.smoothed else rough
