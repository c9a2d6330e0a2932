import numpy as np
import pytest
from analytic import PUBLISHED, Bowls, control_space, stage

from wagopt.compiler.plan.stages import Measure
from wagopt.runtime.optimize.measures import evaluate

SPACE = control_space(wells=1, steps=3)
OIL, CO2 = Measure("mean", "oil_produced"), Measure("mean", "co2_stored")
METHODS = ["stosag", "auto"]


def bowls(height):
    """NPV peaks at the start, oil 3 away along the first axis, CO2 3 away along the second."""
    centres = np.array([[0.0, 0, 0], [3, 0, 0], [0, 3, 0]])
    return Bowls(SPACE, np.full((2, 3), height), np.stack([centres, centres]))


def settings(method, **more):
    return {"method": method, "correlation": 0.0, "perturbation": 0.01, "budget": 2500} | more


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("height", [10.0, -10.0])
def test_the_second_stage_reaches_the_known_constrained_optimum(method, height):
    # Keeping 90% of ±10 confines the controls to the unit ball.
    tight = settings(method)
    _, result = bowls(height).run(stage(**tight), stage(OIL, keeping=0.9, **tight)).results
    assert result.feasible
    assert result.value == pytest.approx(height - 4, abs=0.03)
    assert result.best.logits == pytest.approx([1, 0, 0], abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_a_third_stage_keeps_both_before_it(method):
    # The unit ball meets the ball of radius 2.5 about the oil's peak in a circle at x = 0.625.
    tight = settings(method)
    *_, result = (
        bowls(10.0)
        .run(stage(**tight), stage(OIL, keeping=0.9, **tight), stage(CO2, keeping=0.625, **tight))
        .results
    )
    assert result.feasible
    assert result.best.logits == pytest.approx([0.625, (1 - 0.625**2) ** 0.5, 0], abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_a_minimized_measure_is_kept_from_rising(method):
    ensemble = Bowls.random(control_space(), scatter=0.6)
    first, second = ensemble.run(
        stage(Measure("std", "npv"), maximize=False, method=method, budget=60),
        stage(method=method, keeping=0.9),
    ).results
    assert second.improved
    assert second.best.of("npv").std(ddof=1) <= 1.1 * first.value


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("violation", [0.0, 0.01, 0.05])
def test_the_result_never_falls_shorter_than_the_violation_allows(method, violation):
    later = stage(OIL, **settings(method, violation=violation, budget=600))
    first, second = bowls(10.0).run(stage(**settings(method, budget=50)), later).results
    lost = 1 - second.best.of("npv").mean() / first.value
    assert second.feasible
    assert second.shortfall == pytest.approx(lost)
    assert lost <= violation
    assert second.improved == (violation > 0)


@pytest.mark.parametrize("method", METHODS)
def test_a_stage_that_cannot_become_feasible_says_so_and_why(method):
    later = stage(OIL, **settings(method, keeping=1.2, budget=300))
    _, result = bowls(10.0).run(stage(**settings(method, budget=50)), later).results
    assert not result.feasible
    assert "Not feasible" in result.message
    assert "mean(npv) is 20% short" in result.message


@pytest.mark.parametrize("method", ["ss_stosag", "auto"])
@pytest.mark.parametrize(
    "measure",
    [Measure("std", "npv"), Measure("worst", "npv"), Measure("cvar", "npv", 0.3)],
    ids=str,
)
def test_a_second_stage_cuts_risk_and_keeps_the_mean(method, measure):
    ensemble = Bowls.random(control_space(), 8)
    later = stage(measure, maximize=measure.statistic != "std", method=method, keeping=0.99)
    first, second = ensemble.run(stage(method=method), later).results
    before, after = (ensemble.values(r.best.logits)[:, 0] for r in (first, second))
    assert after.mean() >= 0.99 * before.mean()
    gain = evaluate(measure, after) - evaluate(measure, before)
    assert (gain if later.maximize else -gain) > 0.1


@pytest.mark.parametrize("method", [*PUBLISHED, "auto"])
def test_a_share_is_kept_exactly_and_a_short_stage_gains_most_of_what_it_allows(method):
    # Keeping 99% of 10 allows a move of √0.1 towards the oil's peak.
    most = 9 - (3 - 0.1**0.5) ** 2
    for seed in range(3):
        later = stage(OIL, **settings(method, keeping=0.99, budget=400, ratio=4, seed=seed))
        first, second = bowls(10.0).run(stage(**settings(method, budget=50)), later).results
        assert second.best.of("npv").mean() >= 0.99 * first.value
        assert second.value - 1 > 0.8 * most


@pytest.mark.parametrize("method", ["ss_stosag", "auto"])
def test_keeping_all_of_a_measure_leaves_room_where_its_stage_fell_short_of_the_optimum(method):
    ensemble = Bowls.random(control_space())
    first, second = ensemble.run(stage(method=method, budget=40), stage(OIL, method=method)).results
    assert second.best.of("npv").mean() >= first.value
    assert second.value > 1.01 * first.best.of("oil_produced").mean()
