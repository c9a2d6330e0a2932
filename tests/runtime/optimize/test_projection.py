"""`subject to`, on bowls whose constrained optima are known."""

import re

import numpy as np
import pytest
from analytic import MEAN, PUBLISHED, Bowls, control_space, stage, stored

from wagopt.compiler.plan.stages import Constraint, Measure
from wagopt.runtime.optimize import Optimizer

SPACE = control_space(wells=1, steps=3)
OIL, CO2 = Measure("mean", "oil_produced"), Measure("mean", "co2_stored")
# NPV peaks at the start, oil 3 away along the first axis, CO2 3 away along the second.
CENTRES = np.array([[0.0, 0, 0], [3, 0, 0], [0, 3, 0]])
BOWLS = Bowls(SPACE, np.full((2, 3), 20.0), np.stack([CENTRES, CENTRES]))


def bounded(*constraints, measure=MEAN, method="auto", **settings):
    settings = {"correlation": 0.0, "perturbation": 0.02, "budget": 800} | settings
    return stage(measure, method=method, constraints=constraints, **settings)


@pytest.mark.parametrize("method", ["auto", *PUBLISHED])
def test_every_method_ends_on_a_floor_that_its_start_misses(method):
    (result,) = BOWLS.run(bounded(Constraint(OIL, True, 16.0), method=method)).results
    assert result.feasible and result.improved and result.simulations <= 800
    assert 16 <= result.best.of("oil_produced").mean() <= 16.16
    assert result.best.logits == pytest.approx([1, 0, 0], abs=0.15)


@pytest.mark.parametrize("method", ["auto", "ss_stosag"])
def test_two_floors_bind_at_once_and_a_loose_ceiling_does_not(method):
    floors = Constraint(OIL, True, 15.0), Constraint(CO2, True, 15.0)
    loose = Constraint(Measure("worst", "co2_stored"), False, 19.0)
    (result,) = BOWLS.run(bounded(*floors, loose, method=method)).results
    assert result.feasible
    assert result.best.logits == pytest.approx([1, 1, 0], abs=0.15)


@pytest.mark.parametrize("method", ["auto", "ss_stosag"])
def test_a_ceiling_holds_in_a_later_stage_whatever_violation_allows(method):
    ceiling = Constraint(OIL, False, 16.0)
    first, second = BOWLS.run(
        bounded(ceiling, method=method),
        bounded(ceiling, measure=OIL, keeping=0.5, violation=0.1, method=method),
    ).results
    assert first.value == pytest.approx(20, abs=0.05)
    assert second.feasible and 15.84 <= second.value <= 16


@pytest.mark.parametrize("method", ["auto", "ss_stosag"])
def test_a_floor_out_of_reach_gives_the_closest_point_and_says_by_how_much(method):
    floor = Constraint(OIL, True, 25.0, "STB", 0.5)
    (result,) = BOWLS.run(bounded(floor, method=method)).results
    assert not result.feasible and result.shortfall == pytest.approx(0.2, abs=1e-3)
    said = r"Not feasible: .* which is 10(\.0\d)? STB \(20(\.1)?%\) below its floor of 50 STB"
    assert re.search(said, result.message)


@pytest.mark.parametrize("method", ["auto", "ss_stosag"])
def test_a_bounded_run_resumes_to_the_same_point(method):
    stages = [bounded(Constraint(OIL, True, 16.0, "STB"), method=method, budget=200)]
    broken = BOWLS.optimizer(stages)
    for _ in range(6):
        BOWLS.answer(broken)
    resumed = BOWLS.run(*stages, snapshot=stored(broken.snapshot()))
    whole = BOWLS.run(*stages)
    assert len(resumed.batches) < len(whole.batches)
    assert np.array_equal(resumed.best.logits, whole.best.logits)


@pytest.mark.parametrize("method", ["auto", "ss_stosag"])
def test_weights_move_the_optimum_to_the_weighted_centre(method):
    centres = np.zeros((2, 3, 3))
    centres[:, 0, 0] = -1.5, 1.5
    bowls = Bowls(SPACE, np.full((2, 3), 20.0), centres)
    optimizer = Optimizer(SPACE, [bounded(method=method)], 2, probabilities=(0.2, 0.8))
    while not optimizer.finished:
        bowls.answer(optimizer)
    assert optimizer.best.logits == pytest.approx([0.9, 0, 0], abs=0.15)
