"""CO2 in water, by the correlation of Chang, Coats and Nolen (1998)."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.dsl.units import BARREL, MSCF, PSI

TEMPERATURES = 285.0, 394.3  # K: the 54 to 250 °F of its data
DISSOLVED_VOLUME = 0.035  # m3 that a kmol of CO2 takes in water
_SCF = MSCF / 1000 / 23.69  # kmol
_A = 524.889, -376.859, 111.073, -16.630, 1.163
_B = 0.0998, -0.1008, 0.0923, -0.272, 0.965
_C = 462.672, -222.395, 52.696, -10.757, 1.280


def co2_solubility(pressure: Floats, temperature: float, salinity: float) -> Floats:
    """The kmol in a surface m3 of water beside pure CO2. `salinity` is a share of the mass."""
    fahrenheit, psi = 1.8 * temperature - 459.67, pressure / PSI
    a, b, c = (np.polyval(each, fahrenheit / 1000) for each in (_A, _B, _C))
    turn = np.arcsin(b * b) * 2 / np.pi
    curved = np.minimum(psi, 1000 * turn / (c * (1 - turn)))  # and straight beyond
    share = c * curved / (c * curved + 1000)
    angle = np.pi / 2 * share
    slope = a * (1 - b * (np.sin(angle) + angle * (1 - share) * np.cos(angle)))
    fresh = a * curved * (1 - b * np.sin(angle)) + slope * (psi - curved)
    return np.asarray(fresh * 10 ** (-2.8 * salinity * fahrenheit**-0.12) * _SCF / BARREL)
