"""Van Everdingen and Hurst's pressure at the rim of an infinite aquifer with a constant influx."""

from functools import cache

import numpy as np

from wagopt.compiler.arrays import Floats


@cache
def infinite_aquifer() -> tuple[Floats, Floats]:
    """Dimensionless time and pressure, at the times of their table, which Flow too interpolates."""
    from scipy.special import j1, y1  # slow to import, and seldom needed

    decade = np.array([1, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8, 9])
    time = np.concatenate([[0.01, 0.05], np.outer([0.1, 1, 10, 100], decade).ravel(), [1000]])
    u = np.geomspace(1e-7, 1e7, 4000)
    integrand = -np.expm1(-np.outer(time, u**2)) / (u**2 * (j1(u) ** 2 + y1(u) ** 2))
    return time, np.asarray(4 / np.pi**2 * np.trapezoid(integrand, np.log(u)))
