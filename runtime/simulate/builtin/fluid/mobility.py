"""Phase mobilities: relative permeability over viscosity, with foam and miscibility."""

from math import pi

from wagopt.runtime.simulate.builtin.fluid.lookup import look_up_curve
from wagopt.runtime.simulate.builtin.fluid.phases import TINY, Phases, cell_constants
from wagopt.runtime.simulate.builtin.fluid.saturation import relative_permeabilities
from wagopt.runtime.simulate.builtin.fluid.tables import KROW, Tables
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    absolute,
    broadcast,
    maximum,
    minimum,
    power,
    square_root,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Four, Slots, Three


@inlined
def mobilities(
    tables: Tables, slots: Slots, phases: Phases, mass: Four, pressure: Lanes
) -> tuple[Four, Three]:
    """Mobilities of water, oil and gas, and the water's surfactant as a share of the injected.

    Then how steeply each rises with its saturation, without foam or miscibility.
    """
    per_volume = 1.0 / phases.volume
    sw, sg = phases.water * per_volume, phases.gas * per_volume
    (krw, kro, krg), steepness = relative_permeabilities(tables, slots, sw, sg)
    water_fluidity, slope, _, _ = cell_constants(tables, slots)
    water_fluidity = water_fluidity + slope * pressure
    water, oil, surfactant = krw * water_fluidity, kro * phases.oil_fluidity, broadcast(0.0)
    water_rise, oil_rise = steepness[0] * water_fluidity, steepness[1] * phases.oil_fluidity
    if not tables.has_gas:
        return (water, oil, surfactant, surfactant), (water_rise, oil_rise, surfactant)

    gas, gas_rise = krg * phases.gas_fluidity, steepness[2] * phases.gas_fluidity
    if tables.miscible:
        share = (pressure - tables.immiscible_pressure) * tables.per_transition
        share = minimum(maximum(share, 0.0), 1.0)
        hydrocarbon = look_up_curve(tables, slots, KROW, sw)[0]
        solvent = phases.gas / (phases.gas + phases.oil)
        oil_mixed, gas_mixed = _todd_longstaff(
            solvent, phases.oil_fluidity, phases.gas_fluidity, tables.mixing
        )
        oil = oil + share * (hydrocarbon * oil_mixed - oil)
        gas = gas + share * (hydrocarbon * gas_mixed - gas)
    if tables.foam_strength > 0:
        surfactant = mass[3] / (mass[0] + TINY)
        surfactant = where(surfactant > 1e-10, surfactant, 0.0)
        gas = gas / foam_divisor(tables, surfactant, sw, phases.oil * per_volume)
    return (water, oil, gas, surfactant), (water_rise, oil_rise, gas_rise)


@inlined
def foam_divisor(tables: Tables, surfactant: Lanes, sw: Lanes, so: Lanes) -> Lanes:
    """Of the gas's mobility. `surfactant` is a share of the injected concentration."""
    enough = minimum(surfactant * tables.foam_concentration, 1.0)
    wet = 0.5 + _arctangent(tables.dry_out_sharpness * (sw - tables.dry_out_saturation)) / pi
    oil_free = maximum(1.0 - so * tables.per_oil_limit, 0.0)
    return 1.0 + tables.foam_strength * enough * wet * oil_free


@kernel
def _todd_longstaff(
    solvent: Lanes, oil_fluidity: Lanes, gas_fluidity: Lanes, mixing: float
) -> tuple[Lanes, Lanes]:
    """Shares of the hydrocarbon's permeability over effective viscosity, for oil and for gas."""
    oil_root = square_root(square_root(oil_fluidity))
    gas_root = square_root(square_root(gas_fluidity))
    mixed_root = oil_root + solvent * (gas_root - oil_root)
    return (
        (1.0 - solvent) * oil_fluidity * power(mixed_root / oil_root, 4 * mixing),
        solvent * gas_fluidity * power(mixed_root / gas_root, 4 * mixing),
    )


@inlined
def _arctangent(x: Lanes) -> Lanes:
    """Good to 2e-6: two half-angle steps, then the series."""
    tangent = absolute(x)
    for _ in range(2):
        tangent = tangent / (1.0 + square_root(1.0 + tangent * tangent))
    s = tangent * tangent
    series = 1.0 - s * (1 / 3 - s * (1 / 5 - s * (1 / 7 - s * (1 / 9 - s * (1 / 11 - s / 15)))))
    angle = 4.0 * tangent * series
    return where(x > 0.0, angle, 0.0 - angle)
