"""Black-oil tables, and the options that change how gas flows."""

from dataclasses import dataclass
from typing import Literal

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.composition import CompositionalFluid


@dataclass(frozen=True, eq=False)
class PvtCurve:
    """Volume factor and viscosity against rising pressure, at two points or more.

    1/B and 1/(B·viscosity) are linear between the points and beyond the ends.
    """

    pressure: Floats
    volume_factor: Floats
    viscosity: Floats


@dataclass(frozen=True, eq=False)
class WetGas:
    """PVTG on one grid. `Fluid.gas` is the saturated gas, at the same pressures.

    Rv, 1/B and 1/(B·viscosity) are linear between the pressures and beyond the ends. Between two
    pressures, gas is compared at the same fraction of its saturated Rv.
    """

    saturated: Floats  # the most Rv at each pressure
    fraction: Floats  # of that, rising from 0 to 1; the two below are linear in it too
    shrinkage: Floats  # 1/B, by pressure and fraction
    shrinkage_over_viscosity: Floats


@dataclass(frozen=True, eq=False)
class RelativePermeability:
    """A phase's curve and oil's against that phase's rising saturation: SWOF or SGOF."""

    saturation: Floats
    phase: Floats
    oil: Floats
    capillary_pressure: Floats | None = None  # oil's less water's, or gas's less oil's; None if 0


@dataclass(frozen=True)
class WagHysteresis:
    """Larsen and Skauge's model for gas, as in WAGHYSTR."""

    land: float  # Land's constant
    reduction: float  # gas that follows water has (connate Sw / Sw) ** this of its permeability
    linear_fraction: float = 0.1  # of an imbibition curve, at its foot
    threshold: float = 0.001  # the water above connate from which a cell has three phases


@dataclass(frozen=True, eq=False)
class Hysteresis:
    """Gas, and oil in water, leave their drainage curves as their saturations fall."""

    scanning: Literal["carlson", "killough"]
    water_oil: RelativePermeability  # on imbibition; only oil's curve counts
    gas_oil: RelativePermeability | None  # likewise; only gas's
    modifier: float  # lessens what Land's relation traps: EHYSTR's fourth item
    three_phase: WagHysteresis | None = None  # takes the place of the rest for gas


@dataclass(frozen=True, eq=False)
class Fluid:
    """Tables for water, oil and, if `gas` is set, gas. PVTW and PVCDO arrive sampled as curves."""

    water: PvtCurve
    oil: tuple[PvtCurve, ...]  # one per `dissolved_gas`; live oil's start at their bubble points
    dissolved_gas: Floats  # rising Rs; a single value for oil that dissolves no more
    gas: PvtCurve | None
    water_oil: RelativePermeability
    gas_oil: RelativePermeability | None
    oil_density: float  # at the surface, like the two below
    water_density: float
    gas_density: float
    rock_pressure: float  # at which the porosity is stated
    rock_compressibility: float
    wet_gas: WetGas | None = None
    three_phase: Literal["default", "stone1", "stone2"] = "default"  # the rule for oil's curve
    stone_exponent: float = 1.0  # STONE1EX
    has_water: bool = True  # if not, the tables have water from 0 up, and no cell holds any
    hysteresis: Hysteresis | None = None
    # If it is set, the tables of oil and gas are derived from it, and only approximate it.
    composition: CompositionalFluid | None = None


@dataclass(frozen=True)
class Foam:
    """Implicit-texture foam: gas mobility is divided by 1 + strength · Fs · Fw · Fo."""

    strength: float
    concentration: float  # of surfactant in the injected water, as a mass fraction
    critical_concentration: float  # Fs = min(1, c / this)
    dry_out_saturation: float  # Fw = 1/2 + atan(sharpness · (Sw − this)) / π
    dry_out_sharpness: float
    oil_limit: float | None  # Fo = max(0, 1 − So / this); 1 if None


@dataclass(frozen=True)
class Miscibility:
    """Todd–Longstaff mixing of oil and gas, which sets in linearly over `transition`."""

    pressure: float  # the minimum miscibility pressure: fully miscible from here up
    transition: float  # immiscible below `pressure − transition`
    mixing: float
