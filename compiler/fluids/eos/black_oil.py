"""Black-oil tables that approximate an equation of state.

Below its bubble point the oil loses its own gas, as in a differential liberation. Above it, it
takes up the injected gas, as in a swelling test. All gas has the injected gas's properties, and
carries no oil. So the tables know nothing of miscibility.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.fluids.eos.flash import flash, mixture_volume
from wagopt.compiler.fluids.eos.laboratory import HIGHEST_PRESSURE, saturation_pressure, separate
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.fluids.eos.viscosity import ATMOSPHERE, viscosity
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.compiler.plan.fluid import PvtCurve

APPROXIMATION = (
    "Flow runs black-oil tables that are derived from the equation of state: "
    "an approximation with one gas, no miscibility and no CO2 in the water"
)
_LIBERATION = np.array([0.8, 0.6, 0.4, 0.2, 0.0])  # of the way down from the bubble point
_ADDED = np.array([0.0, 0.15, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8])
_ABOVE = np.array([0.0, 30, 80, 160, 300, 600])  # bar over a bubble point


class BlackOilTables(NamedTuple):
    """As in `Fluid`."""

    oil: tuple[PvtCurve, ...]
    dissolved_gas: Floats
    gas: PvtCurve
    oil_density: float
    gas_density: float
    initial_gas: float  # the Rs of the oil that they were made from


@lru_cache(maxsize=4)
def black_oil_tables(fluid: CompositionalFluid) -> BlackOilTables:
    eos, gas, isotherm = fluid.eos, fluid.streams[0], Isotherm(fluid.eos)
    oils, bubble_points, initial = _saturated_oils(fluid, isotherm)
    surface = separate(eos, oils)
    # The oil that the separators give changes little with the gas in it, and here not at all.
    tank = np.maximum(surface.oil, 1e-9)
    dissolved = surface.gas / tank
    kept = [at for at in range(initial) if dissolved[at] < dissolved[at + 1 :].min()] + [initial]
    for index in range(initial + 1, len(oils)):
        if surface.oil[index] > 0 and dissolved[index] > dissolved[kept[-1]]:
            kept.append(index)
    curves = []
    for index in kept:
        pressure = bubble_points[index] + _ABOVE
        volume = isotherm.molar_volume(oils[index], pressure)
        curves.append(PvtCurve(pressure, volume / tank[index], viscosity(eos, oils[index], volume)))

    pressure = np.concatenate([[ATMOSPHERE, 5], np.geomspace(12, HIGHEST_PRESSURE, 38)])
    volume = injected_volume(isotherm, gas, pressure)
    return BlackOilTables(
        oil=tuple(curves),
        dissolved_gas=dissolved[kept],
        gas=PvtCurve(pressure, volume / eos.standard_volume, viscosity(eos, gas, volume)),
        oil_density=float(surface.oil_mass[initial] / tank[initial]),
        gas_density=float(gas @ eos.molar_mass / eos.standard_volume),
        initial_gas=float(dissolved[initial]),
    )


def injected_volume(isotherm: Isotherm, gas: Floats, pressure: Floats) -> Floats:
    """Of a kmol, with any liquid that drops out."""
    return mixture_volume(isotherm, flash(isotherm, gas, pressure), pressure)


def _saturated_oils(fluid: CompositionalFluid, isotherm: Isotherm) -> tuple[Floats, Floats, int]:
    """By rising gas content, with their bubble points; and which is the initial oil."""
    swollen = fluid.oil + _ADDED[:, None] * (fluid.streams[0] - fluid.oil)
    pressure, bubbles = saturation_pressure(fluid.eos, swollen)
    if not bubbles[0]:  # oil without gas, or a condensate: take its liquid
        pressure[0] = np.nan_to_num(0.9 * pressure[0], nan=ATMOSPHERE)
        swollen[0], bubbles[0] = flash(isotherm, fluid.oil, pressure[0]).liquid, True
    oils, points = [swollen[0]], [pressure[0]]
    for lower in ATMOSPHERE + _LIBERATION * (pressure[0] - ATMOSPHERE) if pressure[0] > 5 else ():
        oils.insert(0, flash(isotherm, oils[0], lower).liquid)
        points.insert(0, lower)
    above = np.flatnonzero(np.logical_and.accumulate(bubbles))[1:]
    above = above[pressure[above] > np.maximum.accumulate(pressure)[above - 1] + 1]
    # The table ends nearly level, or a simulator would carry its last steep rise on for ever.
    last = swollen[above[-1] if above.size else 0]
    last = last + 0.02 * (fluid.streams[0] - last)
    points += [*pressure[above], HIGHEST_PRESSURE + 1]
    return np.vstack([oils, swollen[above], last]), np.array(points), len(oils) - 1
