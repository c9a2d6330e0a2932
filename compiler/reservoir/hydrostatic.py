"""A reservoir at rest under gravity, without capillary pressure."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.fluid import Fluid, PvtCurve
from wagopt.compiler.plan.reservoir import InitialState

GRAVITY = 9.80665e-5  # bar per metre of a column of 1 kg/m3
_LEVELS = 400
_SWEEPS = 12  # density hardly depends on pressure, so each sweep gains a digit or more


def hydrostatic_state(
    fluid: Fluid,
    depth: Floats,
    datum_depth: float,
    datum_pressure: float,
    water_contact: float = np.inf,
    gas_contact: float = -np.inf,
    dissolved_gas: tuple[Floats, Floats] | None = None,
) -> InitialState:
    """The state at each `depth`: gas above `gas_contact`, water below `water_contact`, else oil.

    `dissolved_gas` is Rs against depth, as in RSVD; without it the oil holds the table's least.
    Oil never holds more than its pressure allows, and in a gas cap it holds just that.
    """
    top, bottom = min(depth.min(), datum_depth), max(depth.max(), datum_depth)
    marks = np.clip([datum_depth, water_contact, gas_contact], top, bottom)
    levels = np.sort(np.append(np.linspace(top, bottom, _LEVELS), marks))
    middle = (levels[:-1] + levels[1:]) / 2

    def held(at: Floats, pressure: Floats) -> Floats:
        bubble_points = [curve.pressure[0] for curve in fluid.oil]
        most = np.interp(pressure, bubble_points, fluid.dissolved_gas)
        asked = fluid.dissolved_gas[0] if dissolved_gas is None else np.interp(at, *dissolved_gas)
        return np.where(at < gas_contact, most, np.clip(asked, fluid.dissolved_gas[0], most))

    profile = np.full(levels.size, datum_pressure, dtype=np.float64)
    for _ in range(_SWEEPS):
        pressure = (profile[:-1] + profile[1:]) / 2
        density = _oil_density(fluid, pressure, held(middle, pressure))
        water = fluid.water_density * _shrinkage(fluid.water, pressure)
        density = np.where(middle > water_contact, water, density)
        if fluid.gas is not None:
            gas = fluid.gas_density * _shrinkage(fluid.gas, pressure)
            density = np.where(middle < gas_contact, gas, density)
        head = np.concatenate([[0.0], np.cumsum(GRAVITY * density * np.diff(levels))])
        profile = datum_pressure + head - np.interp(datum_depth, levels, head)

    pressure = np.interp(depth, levels, profile)
    connate, flooded = fluid.water_oil.saturation[[0, -1]]
    gas_cap = 0.0 if fluid.gas_oil is None else min(fluid.gas_oil.saturation[-1], 1 - connate)
    return InitialState(
        pressure=pressure,
        water_saturation=np.where(depth > water_contact, flooded, connate),
        gas_saturation=np.where((depth < gas_contact) & (depth <= water_contact), gas_cap, 0.0),
        dissolved_gas=held(depth, pressure),
    )


def _shrinkage(curve: PvtCurve, pressure: Floats) -> Floats:
    """1/B, continued in a straight line past the ends of the table."""
    inverse = 1 / curve.volume_factor
    slope = np.diff(inverse) / np.diff(curve.pressure)
    left = np.clip(np.searchsorted(curve.pressure, pressure) - 1, 0, slope.size - 1)
    return inverse[left] + slope[left] * (pressure - curve.pressure[left])


def _oil_density(fluid: Fluid, pressure: Floats, dissolved: Floats) -> Floats:
    """Between two branches, oil is compared at the same height above its bubble point."""
    bubble_points = [curve.pressure[0] for curve in fluid.oil]
    excess = pressure - np.interp(dissolved, fluid.dissolved_gas, bubble_points)
    position = np.interp(dissolved, fluid.dissolved_gas, np.arange(len(fluid.oil)))
    shrinkage = np.zeros_like(pressure)
    for branch in range(int(position.min()), int(np.ceil(position.max())) + 1):
        weight = np.maximum(0, 1 - abs(position - branch))
        shrinkage += weight * _shrinkage(fluid.oil[branch], bubble_points[branch] + excess)
    return (fluid.oil_density + dissolved * fluid.gas_density) * shrinkage
