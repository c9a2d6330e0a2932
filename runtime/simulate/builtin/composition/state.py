"""A compositional fluid as a simulation starts, and where its CO2 is as it ends."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.fluids.eos.solubility import DISSOLVED_VOLUME
from wagopt.runtime.simulate.builtin.composition.sampling import MixtureSample, sample_mixtures
from wagopt.runtime.simulate.builtin.fluid.eos_tables import EosTables


class Filling(NamedTuple):
    """Some cells' part of `Mixtures`, with their water."""

    moles: Floats  # (cells, components)
    activity: Floats
    dissolved: Floats
    water: Floats  # surface volume


def fill_mixtures(
    eos: EosTables,
    composition: Floats,
    pressure: Floats,
    room: Floats,
    water: Floats,
    water_factor: Floats,
) -> Filling:
    """Fill `room` at a pressure. CO2 swells the `water` beside it, which so has less mass."""
    found = sample_mixtures(eos, composition, pressure)
    moles = composition * (room / found.volume)[:, None]
    dissolved = np.where(room > 0, found.dissolved, 0.0)
    water = water * water_factor / (water_factor + DISSOLVED_VOLUME * dissolved)
    moles[:, eos.co2] += water * dissolved
    return Filling(moles, found.activity, dissolved, water)


def co2_in_place(eos: EosTables, found: MixtureSample, water: Floats, trapped: Floats) -> Floats:
    """Surface m3: in mobile gas, in `trapped` shares of the gas, in oil and in water."""
    in_liquid = found.moles * (1 - found.vapor_fraction) * found.liquid[:, eos.co2]
    in_vapor = found.moles * found.vapor_fraction * found.vapor[:, eos.co2]
    in_oil = in_liquid * found.liquid_oiliness.clip(0, 1)
    in_oil += in_vapor * found.vapor_oiliness.clip(0, 1)
    free = in_liquid + in_vapor - in_oil
    parts = free @ (1 - trapped), free @ trapped, in_oil.sum(), water @ found.dissolved
    return np.array(parts) * eos.standard_volume
