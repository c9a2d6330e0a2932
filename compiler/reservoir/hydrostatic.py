"""The pressure of each phase against depth, in a reservoir at rest."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.fluids import properties
from wagopt.compiler.fluids.eos.black_oil import black_oil_tables
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.plan.reservoir import InitialState

GRAVITY = 9.80665e-5  # bar per metre of a column of 1 kg/m3
_LEVELS = 400
_SWEEPS = 12  # density hardly depends on pressure, so each sweep gains a digit or more


@dataclass(frozen=True, eq=False)
class Equilibration:
    """A record of EQUIL. The datum's pressure is that of the phase that fills the pores there."""

    fluid: Fluid
    datum_depth: float
    datum_pressure: float
    water_contact: float = np.inf
    gas_contact: float = -np.inf
    water_capillary: float = 0.0  # at the contact, like the next
    gas_capillary: float = 0.0
    # Rs and Rv against depth. Without them oil holds the table's least, and gas holds nothing.
    dissolved_gas: Callable[[Floats], Floats] | None = None
    vaporized_oil: Callable[[Floats], Floats] | None = None
    # Of a compositional fluid, where it is not the fluid's own. It then fills the gas zone too.
    composition: Callable[[Floats], Floats] | None = None

    def mixtures(self, depth: Floats) -> Floats | None:
        """The mole fractions of a compositional fluid."""
        if (fluid := self.fluid.composition) is None:
            return None
        if self.composition:
            return self.composition(depth)
        return np.broadcast_to(fluid.oil, (*depth.shape, fluid.oil.size))

    def oil_density(self, depth: Floats, pressure: Floats) -> Floats:
        if (fluid := self.fluid.composition) and (mixtures := self.mixtures(depth)) is not None:
            return Isotherm(fluid.eos).density(mixtures, np.maximum(pressure, 0.1))
        return properties.oil_density(self.fluid, pressure, self.dissolved(depth, pressure))

    def dissolved(self, depth: Floats, pressure: Floats) -> Floats:
        """Oil never holds more than its pressure allows."""
        if self.fluid.composition:
            own = black_oil_tables(self.fluid.composition).initial_gas
            return np.minimum(own, properties.saturated_oil(self.fluid, pressure))
        if self.dissolved_gas is None:
            return np.full_like(pressure, self.fluid.dissolved_gas[0])
        return np.minimum(self.dissolved_gas(depth), properties.saturated_oil(self.fluid, pressure))

    def vaporized(self, depth: Floats, pressure: Floats) -> Floats:
        if self.vaporized_oil is None:
            return np.zeros_like(pressure)
        return np.minimum(self.vaporized_oil(depth), properties.saturated_gas(self.fluid, pressure))


def hydrostatic_state(
    fluid: Fluid, depth: Floats, datum_depth: float, datum_pressure: float
) -> InitialState:
    """Oil that holds the table's least gas, with connate water, at each `depth`."""
    column = Equilibration(fluid, datum_depth, datum_pressure)
    _, pressure, _ = phase_pressures(column, depth, to_contacts=False)
    return InitialState(
        pressure=pressure,
        water_saturation=np.full_like(pressure, fluid.water_oil.saturation[0]),
        gas_saturation=np.zeros_like(pressure),
        dissolved_gas=column.dissolved(depth, pressure),
        composition=column.mixtures(depth),
    )


def phase_pressures(
    column: Equilibration, depth: Floats, to_contacts: bool
) -> tuple[Floats, Floats, Floats]:
    """Of water, oil and gas. Outside its own zone, a phase's is right only `to_contacts`."""
    fluid, datum = column.fluid, column.datum_depth
    marks = np.array([datum, column.water_contact, column.gas_contact])
    reach = np.append(
        marks[np.isfinite(marks)] if to_contacts else datum, [depth.min(), depth.max()]
    )
    marks = np.clip(marks, reach.min(), reach.max())
    levels = np.sort(np.append(np.linspace(reach.min(), reach.max(), _LEVELS), marks))
    middle = (levels[:-1] + levels[1:]) / 2

    def zone(at: Floats) -> Ints:
        return np.where(at > column.water_contact, 0, np.where(at < column.gas_contact, 2, 1))

    def head(density: Floats, start: float) -> Floats:
        total = np.concatenate([[0.0], np.cumsum(GRAVITY * density * np.diff(levels))])
        return np.asarray(total - np.interp(start, levels, total))

    # One profile runs through the three zones, and each phase's is found by how it departs.
    jumps = np.array([-column.water_capillary, 0, column.gas_capillary])
    at_datum = column.datum_pressure - jumps[zone(np.array(datum))]
    pressures = np.full((3, levels.size), at_datum, dtype=np.float64)
    for _ in range(_SWEEPS):
        water, oil, gas = (pressures[:, :-1] + pressures[:, 1:]) / 2
        densities = [
            properties.water_density(fluid, water),
            column.oil_density(middle, oil),
        ]
        if fluid.gas is None:
            densities.append(densities[1])
        else:
            densities.append(properties.gas_density(fluid, gas, column.vaporized(middle, gas)))
        weights = np.maximum(densities, 0)  # far from the reservoir a table's line can cross zero
        filling = np.choose(zone(middle), weights)
        total = np.concatenate([[0.0], np.cumsum(GRAVITY * filling * np.diff(levels))])
        profile = at_datum + total - np.interp(datum, levels, total)
        of_oil = head(weights[1] - filling, marks[1])
        of_gas = head(weights[2] - filling, marks[2]) + np.interp(marks[2], levels, of_oil)
        departures = [head(weights[0] - filling, marks[1]), of_oil, of_gas]
        pressures = profile + np.array(departures) + jumps[:, None]
    water, oil, gas = (np.interp(depth, levels, profile) for profile in pressures)
    return water, oil, gas
