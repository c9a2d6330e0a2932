import numpy as np
import pytest
from analytic import Bowls, control_space, stage

from wagopt.compiler.plan.stages import Multiscale
from wagopt.runtime.optimize import Point
from wagopt.runtime.optimize.multiscale import Level


def level(space, settings):
    return Level.begin(space, settings, Point(space.start, np.zeros((1, 3))))


def logits(*shares):
    each = np.repeat(shares, 16 // len(shares))
    return np.log(each / (1 - each))


def test_alike_steps_merge_at_their_mean_and_the_others_split():
    space, settings = control_space(1, 16), Multiscale(initial_steps=4)
    steps = level(space, settings)
    merged = steps.refine(space, settings, logits(0.5, 0.508, 0.52, 0.9))
    assert steps.firsts.tolist() == [0, 8, 10, 12, 14]
    assert merged == pytest.approx(logits(0.504, 0.504, 0.52, 0.9))
    assert steps.correlation == 800


def test_the_tolerance_and_the_split_are_the_studys():
    space, settings = control_space(1, 16), Multiscale(4, split=4, merge_tolerance=0.05)
    steps = level(space, settings)
    steps.refine(space, settings, logits(0.5, 0.508, 0.52, 0.9))
    assert steps.firsts.tolist() == [0, 12, 13, 14, 15]


def test_steps_split_within_half_cycles_and_never_merge_across_them():
    space, settings = control_space(1, 16, half_cycle=4), Multiscale()
    steps = level(space, settings)
    assert steps.firsts.tolist() == [0, 4, 8, 12]
    steps.refine(space, settings, space.start)
    assert steps.firsts.tolist() == list(range(0, 16, 2))
    steps.refine(space, settings, space.start)
    assert steps.firsts.tolist() == [0, 4, 8, 12]


@pytest.mark.parametrize("method", ["enopt", "ss_stosag", "auto"])
def test_a_run_starts_on_two_steps_and_finds_a_switch_between_them(method):
    best = np.where(np.arange(16) < 4, 2.0, -1.0)
    bowls = Bowls(control_space(1, 16), np.full((1, 3), 100.0), np.tile(best, (1, 3, 1)))
    run = bowls.run(stage(method=method, multiscale=Multiscale()))
    assert np.unique(run.batches[1][-1].logits).size == 2
    assert run.best.logits == pytest.approx(best, abs=0.3)
