"""A fluid described by an equation of state. Amounts are in kmol, and temperatures in kelvin.

Mole fractions run along the last axis of an array.
"""

from dataclasses import dataclass
from typing import NamedTuple

from wagopt.compiler.arrays import Floats

GAS_CONSTANT = 0.0831446262  # bar·m3/(kmol·K)


class Conditions(NamedTuple):
    temperature: float
    pressure: float


@dataclass(frozen=True, eq=False)
class EquationOfState:
    """Peng–Robinson's constants for each component, and those of its viscosity."""

    names: tuple[str, ...]
    molar_mass: Floats
    critical_temperature: Floats
    critical_pressure: Floats
    critical_volume: Floats  # for viscosity, and for telling oil from gas
    acentric_factor: Floats
    interaction: Floats  # symmetric, with 0 on its diagonal
    volume_shift: Floats  # as a share of the covolume
    omega_a: Floats
    omega_b: Floats
    corrected: bool  # as in 1978, for heavy components
    viscosity_coefficients: Floats  # Lohrenz, Bray and Clark's five
    temperature: float  # the reservoir's
    separators: tuple[Conditions, ...]  # the liquid passes through each; the last is the stock tank
    standard: Conditions

    @property
    def co2(self) -> int | None:
        """Which component it is."""
        names = [name.upper() for name in self.names]
        return names.index("CO2") if "CO2" in names else None

    @property
    def standard_volume(self) -> float:
        """Of a kmol of gas, which is ideal at the surface."""
        return GAS_CONSTANT * self.standard.temperature / self.standard.pressure


@dataclass(frozen=True, eq=False)
class CompositionalFluid:
    """An equation of state, with the mixtures that a study starts with and injects."""

    eos: EquationOfState
    oil: Floats  # at the datum
    streams: Floats  # (streams, components); a well injects the first unless its deck names another
    salinity: float | None = None  # by mass, of water that dissolves CO2; None if it does not
    has_stream: bool = True  # if not, nothing says what gas to inject, and `streams` is a stand-in
