import numpy as np
import pytest
from analytic import MEAN, PUBLISHED, Bowls, control_space, stage

from wagopt.compiler.plan.stages import Measure
from wagopt.runtime.optimize.covariance import Covariance
from wagopt.runtime.optimize.directions import direction

SPACE = control_space()
LAG = np.minimum(np.abs(np.subtract.outer(range(4), range(4))) / 2, 1)
CORRELATION = np.kron(np.eye(2), 1 - 1.5 * LAG + 0.5 * LAG**3)


def first_step(bowls, settings):
    optimizer = bowls.optimizer([settings])
    bowls.answer(optimizer)
    bowls.answer(optimizer)
    return optimizer.ask()[0].logits


def cosine(a, b):
    return a @ b / np.linalg.norm(a) / np.linalg.norm(b)


@pytest.mark.parametrize("method", PUBLISHED)
def test_each_direction_is_the_published_formula(method):
    rng = np.random.default_rng(1)
    moves, perturbed, base = rng.normal(size=(3, 8)), rng.normal(size=3), rng.normal(size=3)
    matrix = 0.01 * CORRELATION
    foundational = np.mean([moves[i] * (perturbed[i] - base[i]) for i in range(3)], axis=0)
    inverses = [np.linalg.pinv(np.outer(move, move), rtol=1e-9) for move in moves]
    simplex = np.mean([inverses[i] @ moves[i] * (perturbed[i] - base[i]) for i in range(3)], axis=0)
    expected = {
        "enopt": matrix @ np.cov(moves.T, perturbed)[-1, :-1],
        "f_stosag": foundational,
        "sf_stosag": matrix @ foundational,
        "stosag": simplex,
        "ss_stosag": matrix @ simplex,
    }
    covariance = Covariance(SPACE, stage(), np.arange(8), 0.0)
    found = direction(method, covariance, np.arange(3), moves, perturbed, base, np.full(3, 1 / 3))
    assert found == pytest.approx(expected[method])


@pytest.mark.parametrize("method", PUBLISHED)
def test_each_direction_tends_to_the_exact_gradient_times_its_covariances(method):
    bowls = Bowls.random(SPACE, spread=0.0, scatter=0.02)
    gradient = 2 * bowls.centres[:, 0].mean(axis=0)
    smoothings = 1 if method in ("f_stosag", "stosag") else 2
    expected = np.linalg.matrix_power(CORRELATION, smoothings) @ gradient
    step = first_step(bowls, stage(method=method, ratio=1000, budget=10_000))
    assert cosine(step, expected) > 0.995
    assert np.abs(step).max() == pytest.approx(1.0)


def test_a_wide_ensemble_misleads_enopt_and_not_stosag():
    bowls = Bowls.random(SPACE, spread=100.0)
    expected = CORRELATION @ CORRELATION @ bowls.centres[:, 0].mean(axis=0)
    enopt, stosag = (
        np.mean(
            [
                cosine(first_step(bowls, stage(method=method, ratio=40, seed=seed)), expected)
                for seed in range(12)
            ]
        )
        for method in ("enopt", "sf_stosag")
    )
    assert stosag > 0.95 > 0.7 > enopt


@pytest.mark.parametrize(
    ("measure", "exact"),
    [
        (MEAN, np.mean),
        (Measure("std", "npv"), lambda v: np.std(v, ddof=1)),
        (Measure("worst", "npv"), np.min),
        (Measure("cvar", "npv", 0.3), lambda v: np.sort(v)[:2] @ [2 / 3, 1 / 3]),
        (Measure("quantile", "npv", 0.6), lambda v: np.quantile(v, 0.6)),
    ],
    ids=["mean", "std", "worst", "cvar", "quantile"],
)
def test_each_risk_gradient_tends_to_the_exact_one(measure, exact):
    bowls = Bowls.random(SPACE, scatter=2.0)
    gradient = [
        exact(bowls.values(h)[:, 0]) - exact(bowls.values(-h)[:, 0]) for h in 1e-6 * np.eye(8)
    ]
    ratio = 5000 / measure.support(5)
    settings = stage(measure, method="stosag", correlation=0.0, ratio=ratio, budget=10_000)
    assert cosine(first_step(bowls, settings), gradient) > 0.99


def test_a_lost_perturbation_gives_the_direction_of_the_rest():
    bowls = Bowls.random(SPACE)
    optimizer = bowls.optimizer([stage(method="f_stosag")])
    bowls.answer(optimizer)
    requests, _ = bowls.answer(optimizer, fails=lambda request: request.realization == 2)
    expected = sum(
        r.logits * (bowls.values(r.logits) - optimizer.initial.values)[r.realization, 0]
        for r in requests
        if r.realization != 2
    )
    assert optimizer.ask()[0].logits == pytest.approx(expected / np.abs(expected).max())
