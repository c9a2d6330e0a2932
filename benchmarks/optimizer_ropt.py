"""ropt, the optimizer of Everest, on our simulator. Needs the `benchmark` extra."""

from dataclasses import dataclass
from itertools import count

import numpy as np
from optimizer_problem import Problem
from ropt.simple import optimize

from wagopt.compiler.plan.controls import LOGIT_LIMIT
from wagopt.compiler.plan.layout import sigmoid


@dataclass(frozen=True)
class Ropt:
    """Its settings. It works on each control's share of its range, as Everest does."""

    method: str = "slsqp"
    perturbation: float = 0.05
    ratio: int = 1
    scale: float = 100.0  # the objective's size at the start; it sets the first step's length


class _Spent(Exception):
    pass


def run_ropt(problem: Problem, settings: Ropt, budget: int, seed: int):
    """The best mean NPV and its logits. A run that stops early starts again from its best."""
    start = problem.space.start
    best = [problem.mean_npv(start), start]
    unit = abs(best[0]) / settings.scale  # found outside the budget, in ropt's favour
    simulations, unperturbed = count(1), {}

    def loss(shares, context):
        if next(simulations) > budget:
            raise _Spent
        shares = np.clip(shares, sigmoid(-LOGIT_LIMIT), sigmoid(LOGIT_LIMIT))
        logits = np.log(shares / (1 - shares))
        npv = problem.increments(context.realization, logits)[0].sum()
        values = unperturbed.setdefault(logits.tobytes(), {})
        values[context.realization] = npv
        if len(values) == problem.realizations and np.mean([*values.values()]) > best[0]:
            best[:] = np.mean([*values.values()]), logits
        return -npv / unit

    for restart in count():
        config = {
            "variables": {
                "variable_count": start.size,
                "lower_bounds": 0.0,
                "upper_bounds": 1.0,
                "perturbation_magnitudes": settings.perturbation,
                "seed": (seed, restart),
            },
            "realizations": {"weights": [1.0] * problem.realizations},
            "gradient": {"number_of_perturbations": settings.ratio},
            "backend": {"method": settings.method},
        }
        try:
            optimize(config, sigmoid(best[1]), loss)
        except _Spent:
            break
    return tuple(best)
