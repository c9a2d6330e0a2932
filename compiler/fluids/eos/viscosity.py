"""Viscosity by Lohrenz, Bray and Clark (1964)."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.composition import EquationOfState

USUAL_COEFFICIENTS = (0.1023, 0.023364, 0.058533, -0.040758, 0.0093324)
ATMOSPHERE = 1.01325  # bar


def dilute_viscosities(eos: EquationOfState) -> Floats:
    """Of each component as a gas at low pressure, by Stiel and Thodos (1961)."""
    reduced = eos.temperature / eos.critical_temperature
    hot = 17.78e-5 * np.maximum(4.58 * reduced - 1.67, 0) ** 0.625
    scale = _scale(eos.molar_mass, eos.critical_temperature, eos.critical_pressure)
    return np.where(reduced > 1.5, hot, 34e-5 * reduced**0.94) * scale


def viscosity(eos: EquationOfState, x: Floats, molar_volume: Floats) -> Floats:
    """Of a phase at the reservoir's temperature."""
    weights = x * np.sqrt(eos.molar_mass)
    dilute = weights @ dilute_viscosities(eos) / weights.sum(axis=-1)
    scale = _scale(x @ eos.molar_mass, x @ eos.critical_temperature, x @ eos.critical_pressure)
    dense = np.polyval(eos.viscosity_coefficients[::-1], x @ eos.critical_volume / molar_volume)
    return np.asarray(dilute + (dense**4 - 1e-4) * scale)


def _scale(molar_mass: Floats, temperature: Floats, pressure: Floats) -> Floats:
    return np.sqrt(molar_mass) * (pressure / ATMOSPHERE) ** (2 / 3) / temperature ** (1 / 6)
