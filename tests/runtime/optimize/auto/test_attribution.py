from dataclasses import replace

import numpy as np
import pytest
from analytic import control_space

from wagopt.runtime.optimize.auto.attribution import contrasts, first_steps, innovations


def test_a_control_is_credited_from_its_own_step_unless_its_wells_switches_move():
    space = control_space(wells=3, steps=4)
    still, moving, lengths = space.series
    space = replace(space, series=(still, moving, replace(lengths, well=1, durations=True)))
    assert first_steps(space).tolist() == [0, 1, 2, 3] + [0] * 8


def test_each_simulation_is_compared_with_the_others_of_its_realization():
    earnings = np.array([[101.0], [102], [106], [7], [9], [50]])
    found = contrasts(np.array([0, 0, 0, 1, 1, 2]), earnings)
    assert found[:, 0] == pytest.approx([101 - 104, 102 - 103.5, 106 - 101.5, -2, 2, 0])


def test_what_early_earnings_foretell_is_taken_out_of_late_ones():
    early, late = np.random.default_rng(0).normal(size=(2, 500))
    response = np.column_stack([20 * early, late - 19 * early])
    found, _ = innovations(response, np.zeros((3, 2)))
    assert np.corrcoef(response[:, 1], late)[0, 1] < 0.2
    assert np.corrcoef(found[:, 1], late)[0, 1] > 0.99
    assert np.corrcoef(found[:, 0], early + late)[0, 1] == pytest.approx(1)


def test_the_unit_of_the_earnings_and_steps_without_any_change_nothing():
    response = np.random.default_rng(0).normal(size=(8, 4)) * [0, 1, 1, 0]
    dollars, millions = (innovations(response / unit, np.zeros((3, 4)))[0] for unit in (1, 1e6))
    assert dollars == pytest.approx(millions)
    assert not dollars[:, 3].any()
