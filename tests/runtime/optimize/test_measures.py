import numpy as np
import pytest

from wagopt.compiler.plan.stages import Measure
from wagopt.runtime.optimize.measures import evaluate, weights

VALUES = np.array([7.0, -2.0, 4.0, 1.0, 10.0])
MEASURES = [
    Measure("mean", "npv"),
    Measure("std", "npv"),
    Measure("worst", "npv"),
    Measure("cvar", "npv", 0.3),
    Measure("cvar", "npv", 0.4),
    Measure("quantile", "npv", 0.1),
    Measure("quantile", "npv", 0.5),
]


@pytest.mark.parametrize(
    ("statistic", "share", "expected"),
    [
        ("mean", None, 4.0),
        ("std", None, (90 / 4) ** 0.5),
        ("worst", None, -2.0),
        ("cvar", 0.4, -0.5),
        ("cvar", 0.3, (-2.0 + 0.5 * 1.0) / 1.5),
        ("cvar", 0.01, -2.0),
        ("cvar", 1.0, 4.0),
    ],
)
def test_measures_match_values_worked_by_hand(statistic, share, expected):
    assert evaluate(Measure(statistic, "npv", share), VALUES) == pytest.approx(expected)


@pytest.mark.parametrize("share", [0.01, 0.1, 0.25, 0.5, 0.9, 1.0])
def test_a_quantile_matches_numpy(share):
    found = evaluate(Measure("quantile", "npv", share), VALUES)
    assert found == pytest.approx(np.quantile(VALUES, share))


@pytest.mark.parametrize("measure", MEASURES, ids=str)
def test_weights_are_the_derivatives_of_the_measure(measure):
    nudges = 1e-6 * np.eye(VALUES.size)
    slopes = [
        (evaluate(measure, VALUES + h) - evaluate(measure, VALUES - h)) / 2e-6 for h in nudges
    ]
    assert weights(measure, VALUES) == pytest.approx(slopes, abs=1e-7)


def test_rounding_adds_no_realization_to_a_whole_tail():
    measure = Measure("cvar", "npv", 0.28)  # 0.28 * 25 exceeds 7 in floating point
    assert np.count_nonzero(weights(measure, np.arange(25.0))) == measure.support(25) == 7


def test_the_spread_of_equal_values_has_no_gradient():
    assert not weights(Measure("std", "npv"), np.ones(3)).any()


WEIGHTED = [
    Measure("mean", "npv"),
    Measure("worst", "npv"),
    *(Measure(kind, "npv", p) for kind in ("cvar", "quantile") for p in (0.05, 0.3, 0.5, 0.9, 1.0)),
]


@pytest.mark.parametrize("measure", WEIGHTED, ids=str)
def test_a_whole_weight_counts_as_that_many_copies(measure):
    rng = np.random.default_rng(0)
    for _ in range(20):
        values, copies = rng.normal(size=6), np.append(1, rng.integers(1, 5, 5))
        weighted = evaluate(measure, values, tuple(copies / copies.sum()))
        assert weighted == pytest.approx(evaluate(measure, values.repeat(copies)))


def test_the_weighted_standard_deviation_is_numpys():
    values, probabilities = np.array([3.0, 9.0, 4.0, 1.0]), (0.1, 0.45, 0.3, 0.15)
    expected = np.cov(values, aweights=probabilities) ** 0.5
    assert evaluate(Measure("std", "npv"), values, probabilities) == pytest.approx(expected)


@pytest.mark.parametrize("measure", [*WEIGHTED, Measure("std", "npv")], ids=str)
def test_weighted_derivatives_match_differences(measure):
    values, probabilities = np.array([3.0, 9.0, 4.0, 1.0]), (0.1, 0.45, 0.3, 0.15)
    moved = [evaluate(measure, values + step, probabilities) for step in 1e-6 * np.eye(4)]
    differences = (np.array(moved) - evaluate(measure, values, probabilities)) / 1e-6
    assert weights(measure, values, probabilities) == pytest.approx(differences, abs=1e-5)
