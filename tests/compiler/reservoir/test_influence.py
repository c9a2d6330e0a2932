import numpy as np

from wagopt.compiler.reservoir.influence import infinite_aquifer


def test_the_influence_of_an_infinite_aquifer_meets_its_two_asymptotes():
    time, pressure = infinite_aquifer()
    early = 2 * np.sqrt(time[0] / np.pi) - time[0] / 2 + time[0] ** 1.5 / (2 * np.sqrt(np.pi))
    late = (np.log(time[-1]) + 0.80907) / 2
    np.testing.assert_allclose(pressure[[0, -1]], [early, late], rtol=1e-3)
