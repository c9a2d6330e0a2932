"""What a PVT laboratory measures: saturation pressures, separator tests and swelling tests."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.fluids.eos.flash import flash, is_unstable
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.fluids.eos.viscosity import viscosity
from wagopt.compiler.plan.composition import EquationOfState

HIGHEST_PRESSURE = 1000.0  # bar: no phase boundary is sought above it
_SCAN, _ROUNDS, _PARTS = 24, 7, 5


class Saturation(NamedTuple):
    pressure: Floats  # above which there is one phase; NaN if there is none in reach
    is_bubble_point: Flags  # else a dew point


class SurfaceVolumes(NamedTuple):
    """Of a kmol that has passed the separators, with the masses of the two."""

    oil: Floats
    gas: Floats
    oil_mass: Floats
    gas_mass: Floats


class Swelling(NamedTuple):
    """Oil with more and more gas, each at its saturation pressure."""

    added: Floats  # the gas's share of the moles
    saturation: Saturation
    factor: Floats  # volume over that of the oil alone
    viscosity: Floats


def saturation_pressure(eos: EquationOfState, mixtures: Floats) -> Saturation:
    """Of each row, to a few parts in a million."""
    isotherm, rows = Isotherm(eos), np.arange(len(mixtures))
    grid = np.tile(np.geomspace(0.5, HIGHEST_PRESSURE, _SCAN), (rows.size, 1))
    unstable = is_unstable(isotherm, mixtures[:, None], grid)
    # At the highest pressures CO2 and oil may part again, into two liquids.
    ends = unstable[:, :-1] & ~unstable[:, 1:]
    found = ends.any(axis=1)
    unstable &= np.arange(_SCAN) <= ends.argmax(axis=1)[:, None]
    for _ in range(_ROUNDS):
        unstable[:, 0], unstable[:, -1] = True, False
        last = grid.shape[1] - 1 - unstable[:, ::-1].argmax(axis=1)
        grid = np.geomspace(grid[rows, last], grid[rows, last + 1], _PARTS + 1, axis=1)
        unstable = is_unstable(isotherm, mixtures[:, None], grid)
    pressure = grid.mean(axis=1)
    bubbles = flash(isotherm, mixtures, 0.999 * pressure).vapor_fraction < 0.5
    return Saturation(np.where(found, pressure, np.nan), found & bubbles)


def separate(eos: EquationOfState, mixtures: Floats) -> SurfaceVolumes:
    """The liquid of each stage goes to the next, and all vapor counts as gas."""
    liquid, moles = mixtures, np.ones(mixtures.shape[:-1])
    for temperature, pressure in eos.separators:
        split = flash(isotherm := Isotherm(eos, temperature), liquid, pressure)
        liquid, moles = split.liquid, moles * (1 - split.vapor_fraction)
    oil_mass = moles * (liquid @ eos.molar_mass)
    return SurfaceVolumes(
        moles * isotherm.molar_volume(liquid, np.full(moles.shape, pressure)),
        (1 - moles) * eos.standard_volume,
        oil_mass,
        mixtures @ eos.molar_mass - oil_mass,
    )


def swell(eos: EquationOfState, oil: Floats, gas: Floats, added: Floats) -> Swelling:
    """`added` starts at 0."""
    mixtures = oil + added[:, None] * (gas - oil)
    saturation = saturation_pressure(eos, mixtures)
    volume = Isotherm(eos).molar_volume(mixtures, np.nan_to_num(saturation.pressure, nan=1.0))
    volume[np.isnan(saturation.pressure)] = np.nan
    factor = volume / (1 - added) / volume[0]
    return Swelling(added, saturation, factor, viscosity(eos, mixtures, volume))
