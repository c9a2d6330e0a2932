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
