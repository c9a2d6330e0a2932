from dataclasses import replace

import numpy as np
import pytest
from analytic import control_space, stage

from wagopt.runtime.optimize.covariance import Covariance


def dense(space, settings):
    size = space.start.size
    return Covariance(space, settings, np.arange(size), 0.0).smooth(np.eye(size))


def test_a_series_is_spherical_in_days_and_independent_of_the_others():
    matrix = dense(control_space(steps=4), stage(perturbation=0.5, correlation=200.0))
    assert matrix[0] == pytest.approx(0.25 * np.array([1, 0.3125, 0, 0, 0, 0, 0, 0]), abs=1e-9)
    assert matrix[:4, :4] == pytest.approx(matrix[4:, 4:])


def test_a_vary_overrides_size_and_correlation_for_itself_alone():
    space = control_space(overrides={"perturbation": 1.0, "correlation": 0.0})
    matrix = dense(space, stage())
    assert matrix[:4, :4] == pytest.approx(np.eye(4))
    assert matrix[4:, 4:] == pytest.approx(dense(control_space(), stage())[4:, 4:])


def test_perturbations_have_the_covariance_that_smooths():
    space, settings = control_space(steps=6), stage(correlation=450.0)
    factor = Covariance(space, settings, np.arange(12), 0.0).colour(np.eye(12))
    assert factor.T @ factor == pytest.approx(dense(space, settings))


def test_a_correlation_far_beyond_the_lifetime_moves_a_series_as_one():
    matrix = dense(control_space(wells=1, steps=50), stage(correlation=1e20))
    assert matrix == pytest.approx(np.full((50, 50), 0.01))


def test_a_hundred_thousand_controls_need_no_matrix_over_all_of_them():
    space = control_space(wells=2000, steps=50)
    covariance = Covariance(space, stage(), np.arange(100_000), 0.0)
    assert covariance.smooth(np.ones(100_000))[25] == pytest.approx(0.01 * (1 + 2 * 0.3125))


def test_the_groups_of_a_series_are_correlated_within_and_not_between():
    space, settings = control_space(wells=1, steps=5), stage(correlation=450.0)
    group = np.arange(5) % 2
    parted = replace(space, series=(replace(space.series[0], group=group),))
    whole = dense(space, settings)
    assert whole[0, 1] > whole[0, 2] > 0
    assert dense(parted, settings) == pytest.approx(whole * (group[:, None] == group))
