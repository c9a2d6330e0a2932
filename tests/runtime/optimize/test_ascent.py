from collections import Counter

import numpy as np
import pytest
from analytic import Bowls, control_space, stage

from wagopt.compiler.plan.stages import Measure

SPACE = control_space()


def at_the_top():
    """A start that nothing improves on."""
    return Bowls(SPACE, np.full((3, 3), 10.0), np.zeros((3, 3, 8)))


def test_steps_are_halved_and_then_the_gradient_is_sampled_again():
    run = at_the_top().run(stage(ratio=2, initial_step=0.5, step_cuts=2, resamples=1))
    assert [len(batch) for batch in run.batches] == [3] + [6, 3, 3, 3] * 2
    assert [np.abs(batch[0].logits).max() for batch in run.batches[2:5]] == [0.5, 0.25, 0.125]
    (result,) = run.results
    assert (result.stop_reason, result.improved) == ("no_ascent", False)
    assert "improve on the stage's start" in result.message


def test_accepting_the_best_trial_moves_on_but_returns_the_best_point_seen():
    run = at_the_top().run(
        stage(failed_search="accept_best", step_cuts=1, perturbation=1e-6, budget=60)
    )
    _, _, _, halved, next_gradient, *_ = run.batches
    assert next_gradient[0].logits == pytest.approx(halved[0].logits, abs=1e-5)
    assert not run.best.logits.any()


def test_small_changes_of_both_objective_and_controls_end_a_stage():
    (result,) = Bowls.random(SPACE).run(stage(initial_step=1e-4)).results
    assert (result.stop_reason, result.iterations) == ("converged", 1)


def test_a_small_change_of_the_objective_alone_does_not():
    (result,) = Bowls.random(SPACE, height=1e9).run(stage(budget=60)).results
    assert result.stop_reason == "budget"


@pytest.mark.parametrize(
    ("measure", "ratio", "expected"),
    [
        (Measure("mean", "npv"), None, [1] * 6),
        (Measure("mean", "npv"), 1 / 3, [1, 1]),
        (Measure("mean", "npv"), 1.5, [1, 1, 1, 2, 2, 2]),
        (Measure("worst", "npv"), None, [15]),
        (Measure("cvar", "npv", 0.4), 5, [5, 5, 5]),
    ],
)
def test_the_ratio_applies_to_the_realizations_that_decide_the_measure(measure, ratio, expected):
    run = Bowls.random(SPACE, 6).run(stage(measure, ratio=ratio, budget=40))
    counts = Counter(request.realization for request in run.batches[1])
    assert sorted(counts.values()) == expected
    if measure.statistic != "mean":
        assert set(counts) == set(run.initial.of("npv").argsort()[: len(expected)])


def test_a_ratio_below_one_reaches_every_realization_in_time():
    run = Bowls.random(SPACE, 6).run(stage(ratio=1 / 3, budget=400))
    assert {r.realization for b in run.batches if len(b) == 2 for r in b} == set(range(6))


def test_enopt_climbs_on_one_realization():
    bowls = Bowls.random(SPACE, 1)
    run = bowls.run(stage(method="enopt", correlation=0.0))
    assert len(run.batches[1]) == 10
    assert run.best.logits == pytest.approx(bowls.centres[0, 0], abs=0.05)
