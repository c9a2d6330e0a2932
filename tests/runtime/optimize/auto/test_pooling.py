from dataclasses import replace

import numpy as np
from analytic import control_space, stage

from wagopt.runtime.optimize.auto.pooling import pooled
from wagopt.runtime.optimize.covariance import Covariance

SPACE = control_space(wells=2, steps=8)
SPIKE = np.eye(16)[3]


def step(space, scale):
    return pooled(space, Covariance(space, stage(), np.arange(16), 0.0), SPIKE, scale)


def test_evidence_spreads_through_its_own_series_and_most_to_its_neighbours():
    found = step(SPACE, 1.0)
    assert found[3] > found[4] > found[7] > 0
    assert not found[8:].any()


def test_nothing_is_pooled_at_the_end():
    assert np.array_equal(step(SPACE, 0.0), SPIKE)


def test_lengths_of_half_cycles_are_never_pooled():
    series = tuple(replace(each, durations=True) for each in SPACE.series)
    assert np.array_equal(step(replace(SPACE, series=series), 1.0), SPIKE)
