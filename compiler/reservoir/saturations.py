"""The saturations at which capillary pressure holds the phases at rest, as Flow finds them."""

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.fluids.curves import Curves, has_capillarity
from wagopt.compiler.reservoir.hydrostatic import Equilibration, phase_pressures

_NEAR = 1e-6  # to an end point
_LEAST_SCALED = 1e-5  # bar: SWATINIT does not scale a smaller capillary pressure
_HALVINGS = 45


def balance(
    column: Equilibration, curves: Curves, cells: Ints, depth: Floats, wanted: Floats | None
) -> Floats:
    """Sw, Sg, the pressures of oil and gas, and by how much `wanted` stretches Pcow.

    `depth` has one value for each cell, with any leading axes. `wanted` is the cells' SWATINIT.
    """
    of_water, of_oil, of_gas = phase_pressures(column, depth, has_capillarity(curves.fluids))
    pcow = curves.of("pcow", cells)
    driest, wettest = pcow.ends
    level = pcow(driest) == pcow(wettest)
    by_contact = np.where(depth < column.water_contact, driest, wettest)

    def matched(difference: Floats, stretch: Floats | float) -> tuple[Floats, Floats]:
        assert wanted is not None
        water = np.where(difference < 0, wettest, np.clip(wanted, driest, wettest))
        scaled = ~level & (difference >= 0) & (np.abs(stretch * pcow(water)) > _LEAST_SCALED)
        return water, np.where(scaled, difference / np.where(scaled, pcow(water), 1), stretch)

    if wanted is None:
        water, stretch = pcow.inverse(of_oil - of_water, -1), np.ones(depth.shape)
    else:
        water, stretch = matched(of_oil - of_water, 1)
    water, gas = np.where(level, by_contact, water), np.zeros(depth.shape)
    pressure = of_oil
    if column.fluid.gas is not None:
        pcog = curves.of("pcog", cells)
        least, most = pcog.ends
        # Without water, Flow starts from a sharp contact whatever the capillary pressure.
        gas = np.where(
            (pcog(least) == pcog(most)) | (not column.fluid.has_water),
            np.where(depth < column.gas_contact, most, least),
            pcog.inverse(of_gas - of_oil, 1),
        )
        # Where the two transition zones overlap there is no oil, and gas meets water.
        if (overlap := gas + water > 1).any():
            if wanted is not None:
                stretch = np.where(overlap, matched(of_gas - of_water, stretch)[1], stretch)
            low, high = (np.broadcast_to(end, depth.shape) for end in (driest, wettest))
            for _ in range(_HALVINGS if has_capillarity(curves.fluids) else 1):
                trial = (low + high) / 2
                wetter = stretch * pcow(trial) + pcog(1 - trial) > of_gas - of_water
                low, high = np.where(wetter, trial, low), np.where(wetter, high, trial)
            shared = np.where(low == driest, low, high)
            water, gas = np.where(overlap, shared, water), np.where(overlap, 1 - shared, gas)
            pressure = np.where(overlap, of_gas - pcog(gas), pressure)
        # At an end point the table no longer follows the pressures, and the mobile phase rules.
        pressure = np.where(gas + _NEAR > most, of_gas - pcog(most), pressure)
    pressure = np.where(water + _NEAR > wettest, of_water + stretch * pcow(wettest), pressure)
    if column.fluid.gas is not None:
        of_gas = np.where(gas - _NEAR < least, pressure + pcog(least), of_gas)
    return np.array([water, gas, pressure, of_gas, stretch])
