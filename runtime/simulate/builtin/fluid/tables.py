"""The fluid's tables at uniform spacing, so that a look-up is a multiplication and a load."""

from typing import NamedTuple

from wagopt.runtime.simulate.builtin.fluid.eos_tables import EosTables
from wagopt.runtime.simulate.builtin.numerics.jit import ABSENT
from wagopt.runtime.simulate.builtin.numerics.memory import Singles

SATURATION_INTERVALS = 400
PRESSURE_INTERVALS = 1024
OIL_PRESSURE_INTERVALS = 128
DISSOLVED_GAS_INTERVALS = 96
VAPORIZED_OIL_INTERVALS = 16
SPEED_INTERVALS = 12
SWEPT_INTERVALS = 50
LOWEST_PRESSURE = 0.5  # bar
KRW, KRG, KROW, KROG, PCOW, PCOG = range(6)  # the curves
GAS, OIL = range(2)  # the phases with hysteresis
IMBIBITION = 6  # their further curves follow from here
RISING, FALLING = 2, 3  # the further rows of `scanning`, for gas with three phases
GRAVITY = 9.80665e-5  # bar per m and kg/m3


class Tables(NamedTuple):
    """Row tables whose rises are per interval. Pressures count from `datum`, to keep digits.

    With regions, each region's rows follow those of the one before, and `regions` and the two
    tables after it take the place of the numbers that differ between regions.
    """

    pvt: Singles  # by pressure: Bw, Bg, saturated Rs, 1/µg
    pvt_rise: Singles
    oil_volume: Singles  # by pressure, then Rs: Bo, its rise with Rs, with pressure, with both
    oil_fluidity: Singles  # the same for 1/µo
    # (curves, rows, 4): value, rise, steepness, rise. Oil's are by 1 − So, the rest by Sw or Sg.
    curves: Singles
    speed: Singles  # by pressure: fastest viscous wave, rise, fastest gravity wave, rise
    swept_speed: Singles  # by Sw, without gas: fastest viscous wave at it or above, rise, twice
    datum: float
    lowest: float
    highest: float
    per_bar: float  # of the whole pressure range
    per_dissolved_gas: float  # of the whole Rs range
    water_fluidity: float  # 1/µw at the datum
    water_fluidity_slope: float
    connate_water: float
    water_weight: float  # bar per m at surface density, like the next two
    oil_weight: float
    gas_weight: float
    rock_pressure: float
    rock_compressibility: float
    has_gas: bool
    foam_strength: float  # 0 without foam
    foam_concentration: float  # injected over critical
    dry_out_saturation: float
    dry_out_sharpness: float
    per_oil_limit: float
    miscible: bool
    immiscible_pressure: float
    per_transition: float
    mixing: float
    # The full build's.
    has_regions: bool = ABSENT
    regions: Singles = ABSENT  # by cell: saturation region, PVT region, connate water, STONE1EX
    weights: Singles = ABSENT  # by cell: `water_weight`, `oil_weight`, `gas_weight`, unused
    constants: Singles = ABSENT  # by cell: water's fluidity and slope, rock's pressure and ditto
    has_scaling: bool = ABSENT
    scaling: Singles = ABSENT  # (curves, 2, cells, 4): see `scale`
    steepness: Singles = ABSENT  # field: how much scaling may speed waves up
    has_stone_1: bool = ABSENT
    has_stone_2: bool = ABSENT
    has_damping: bool = ABSENT  # see `transport.counterflow`; always on in the full build
    has_capillarity: bool = ABSENT
    has_wet_gas: bool = ABSENT
    vapor: Singles = ABSENT  # by pressure: saturated Rv, rise, twice
    # By pressure, then Rv as a share of the saturated: Bg and 1/µg over the saturated gas's.
    gas_volume: Singles = ABSENT
    gas_fluidity: Singles = ABSENT
    has_water_zone: bool = ABSENT
    has_dissolution_limit: bool = ABSENT
    dissolution_rate: float = ABSENT
    limits_free_gas_only: bool = ABSENT
    # With hysteresis, in either build.
    has_hysteresis: bool = ABSENT
    killough: bool = ABSENT  # or else Carlson
    larsen_skauge: bool = ABSENT
    trapping_modifier: float = ABSENT
    # By phase and cell: the saturations at which drainage and imbibition start, then end.
    hysteresis_ends: Singles = ABSENT
    wag_hysteresis: Singles = ABSENT  # by cell: Land's constant, reduction, threshold, linear part
    # By phase and cell: the highest saturation so far, and how to scan from it. Each simulation
    # changes a copy of its own.
    scanning: Singles = ABSENT
    # The compositional build's. The tables of oil and gas above then only bound the waves' speeds.
    has_composition: bool = ABSENT
    eos: EosTables = ABSENT
