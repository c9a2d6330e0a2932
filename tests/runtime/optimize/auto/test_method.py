from collections import Counter

import numpy as np
import pytest
from analytic import MEAN, Bowls, control_space, stage
from scipy.optimize import minimize

from wagopt.compiler.plan.stages import Measure
from wagopt.runtime.optimize.measures import evaluate

SPACE = control_space()


def auto(measure=MEAN, **settings):
    return stage(measure, method="auto", maximize=measure.statistic != "std", **settings)


def checks(run):
    return [b[0].logits for b in run.batches[1:] if b[0].logits is b[-1].logits]


@pytest.mark.parametrize(
    "measure",
    [
        MEAN,
        Measure("worst", "npv"),
        Measure("cvar", "oil_produced", 0.4),
        Measure("quantile", "co2_stored", 0.25),
    ],
    ids=str,
)
def test_each_maximized_measure_gains_nearly_what_an_exact_solver_does(measure):
    bowls = Bowls.random(SPACE)
    settings = auto(measure)
    column = ["npv", "oil_produced", "co2_stored"].index(measure.quantity)

    def loss(logits):
        return -evaluate(measure, bowls.values(logits)[:, column])

    exact = minimize(loss, SPACE.start, method="SLSQP", bounds=[(-7, 7)] * 8).fun
    found = loss(bowls.run(settings).best.logits)
    assert loss(SPACE.start) - found > 0.9 * (loss(SPACE.start) - exact) > 0


def test_the_spread_alone_falls_further_than_under_ss_stosag():
    # Neither gets near an exact solver: the slope that all realizations share is noise here.
    bowls, spread = Bowls.random(SPACE), Measure("std", "npv")
    ours, published = bowls.run(auto(spread)), bowls.run(stage(spread, maximize=False))
    assert ours.results[0].value < published.results[0].value


def test_with_many_controls_it_passes_what_ss_stosag_has_on_three_times_the_budget():
    bowls = Bowls.random(control_space(wells=10, steps=16), 15)
    ours, published = bowls.run(auto(budget=500)), bowls.run(stage(budget=1500))
    assert ours.results[0].value > published.results[0].value


@pytest.mark.parametrize("realizations", [1, 15, 100])
def test_a_gradient_fills_the_cores_whatever_the_ensemble(realizations):
    run = Bowls.random(SPACE, realizations).run(auto(budget=400))
    assert {len(batch) for batch in run.batches} == {16, realizations}


def test_realizations_take_even_turns_for_a_mean():
    run = Bowls.random(SPACE, 15, spread=0.0).run(auto(budget=600))
    turns = Counter(i for b in run.batches if len(b) == 16 for i in {r.realization for r in b})
    assert len(turns) == 15
    assert max(turns.values()) - min(turns.values()) <= 1


def test_a_realization_far_above_the_tail_is_only_simulated_in_checks():
    bowls = Bowls.random(SPACE)
    bowls.heights[2] += 1000
    run = bowls.run(auto(Measure("worst", "npv"), budget=300))
    assert 2 not in {r.realization for b in run.batches if len(b) == 16 for r in b}


def test_from_the_optimum_steps_are_taken_back_and_shortened_until_it_stops():
    run = Bowls(SPACE, np.full((3, 3), 10.0), np.zeros((3, 3, 8))).run(auto(budget=5000))
    (result,) = run.results
    assert (result.stop_reason, result.improved) == ("no_ascent", False)
    assert not result.best.logits.any()
    distances = np.linalg.norm(checks(run), axis=1)
    assert distances.size == 10  # halvings, to a thousandth of the step
    assert (distances[3:] < distances[:-3]).all()


@pytest.mark.parametrize("budget", [26, 60, 333])
def test_the_last_steps_are_always_checked(budget):
    run = Bowls.random(SPACE).run(auto(budget=budget))
    assert run.batches[-1][0].logits is checks(run)[-1]
    assert run.results[0].improved
