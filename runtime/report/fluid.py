"""What an engineer checks first of a study's fluid."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.fluids.eos.laboratory import separate, swell
from wagopt.compiler.fluids.eos.miscibility import MinimumMiscibility, minimum_miscibility
from wagopt.compiler.fluids.properties import extended
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.compiler.plan.reservoir import Reservoir

_ADDED = np.linspace(0.0, 0.9, 10)


@dataclass(frozen=True, eq=False)
class FluidReport:
    """The rows run from the initial oil through oils with more and more of the injected gas."""

    bubble_point: float | None  # None for a gas condensate, or for oil that dissolves no gas
    added: Floats  # surface m3 of gas for each of the initial oil's
    saturation_pressure: Floats
    swelling: Floats  # the volume there, over the initial oil's at its own
    viscosity: Floats
    # With an equation of state.
    dew_point: float | None = None
    mole_fraction: Floats | None = None  # of the gas that is added
    miscibility: MinimumMiscibility | None = None  # None if the fluid has no gas to inject


def of_equation_of_state(fluid: CompositionalFluid) -> FluidReport:
    test = swell(fluid.eos, fluid.oil, fluid.streams[0], _ADDED if fluid.has_stream else _ADDED[:1])
    pressure, bubbles = test.saturation
    rows = np.isfinite(pressure) & np.isfinite(test.factor)
    added = test.added / (1 - test.added) * fluid.eos.standard_volume
    return FluidReport(
        bubble_point=float(pressure[0]) if bubbles[0] else None,
        added=added[rows] / separate(fluid.eos, fluid.oil).oil,
        saturation_pressure=pressure[rows],
        swelling=test.factor[rows],
        viscosity=test.viscosity[rows],
        dew_point=float(pressure[0]) if rows[0] and not bubbles[0] else None,
        mole_fraction=test.added[rows],
        miscibility=minimum_miscibility(fluid) if fluid.has_stream else None,
    )


def of_tables(reservoir: Reservoir) -> FluidReport:
    """For the mean oil of the region of PVTNUM that has the most."""
    initial, regions, fluid = reservoir.initial, reservoir.regions, reservoir.fluid
    oil = reservoir.pore_volume * (1 - initial.water_saturation - initial.gas_saturation)
    oil = np.where(reservoir.grid.active, np.maximum(oil, 1e-12), 0.0)
    if regions:
        number = np.bincount(regions.pvt.ravel(), oil.ravel()).argmax()
        fluid, oil = regions.fluids[number], oil * (regions.pvt == number)
    if len(fluid.oil) == 1:
        return FluidReport(None, *np.zeros((4, 0)))
    own = float(np.average(initial.dissolved_gas[oil > 0], weights=oil[oil > 0]))
    dissolved = np.append(own, fluid.dissolved_gas[fluid.dissolved_gas > own * (1 + 1e-9)])
    nodes = np.array([(c.pressure[0], c.volume_factor[0], c.viscosity[0]) for c in fluid.oil])
    pressure, factor, viscosity = (extended(dissolved, fluid.dissolved_gas, n) for n in nodes.T)
    return FluidReport(float(pressure[0]), dissolved - own, pressure, factor / factor[0], viscosity)
