"""The five published search directions, for any weighted sum of realizations."""

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.dsl.choices import Method
from wagopt.runtime.optimize.covariance import Covariance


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
    counted = weights[realizations] != 0
    realizations, moves, perturbed = realizations[counted], moves[counted], perturbed[counted]
    if realizations.size < (2 if method == "enopt" else 1):
        return np.zeros(moves.shape[1])
    counts = np.bincount(realizations)
    share = weights[realizations] / counts[realizations]
    share *= np.count_nonzero(weights) / np.count_nonzero(counts)

    if method == "enopt":  # 4.3
        response = (perturbed - perturbed.mean()) * perturbed.size / (perturbed.size - 1)
        moves = moves - moves.mean(axis=0)
    else:  # 4.22
        response = perturbed - base[realizations]
    if method in ("stosag", "ss_stosag"):  # 4.32; a move that the bounds undid has no inverse
        lengths = np.sum(moves**2, axis=1)
        response = response / np.where(lengths > 0, lengths, np.inf)
    rough: Floats = (share * response) @ moves
    return covariance.smooth(rough) if method in ("enopt", "sf_stosag", "ss_stosag") else rough
