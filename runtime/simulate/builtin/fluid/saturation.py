"""Relative permeability and capillary pressure, by each cell's region and end points."""

from wagopt.runtime.simulate.builtin.fluid.hysteresis import scanning_curve
from wagopt.runtime.simulate.builtin.fluid.lookup import look_up_curve, look_up_region
from wagopt.runtime.simulate.builtin.fluid.phases import TINY, Phases
from wagopt.runtime.simulate.builtin.fluid.tables import (
    GAS,
    KRG,
    KROG,
    KROW,
    KRW,
    OIL,
    PCOG,
    PCOW,
    Tables,
)
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    broadcast,
    maximum,
    minimum,
    power,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Four, Slots, Three


@inlined
def gas_curve(tables: Tables, slots: Slots, sg: Lanes) -> tuple[Lanes, Lanes]:
    if tables.has_hysteresis:
        return scanning_curve(tables, slots, GAS, sg)
    return look_up_curve(tables, slots, KRG, sg)


@inlined
def oil_in_water(tables: Tables, slots: Slots, without_oil: Lanes) -> tuple[Lanes, Lanes]:
    if tables.has_hysteresis:
        return scanning_curve(tables, slots, OIL, 1.0 - without_oil)
    return look_up_curve(tables, slots, KROW, without_oil)


@inlined
def relative_permeabilities(
    tables: Tables, slots: Slots, sw: Lanes, sg: Lanes
) -> tuple[Three, Three]:
    """Of water, oil and gas; then how steeply each rises with its saturation."""
    connate = look_up_region(tables, slots)[2]
    krw, water_rise = look_up_curve(tables, slots, KRW, sw)
    mobile_water = maximum(sw - connate, 0.0)
    without_oil = connate + mobile_water + sg
    kro, oil_rise = oil_in_water(tables, slots, without_oil)
    krg = gas_rise = broadcast(0.0)
    if tables.has_gas:
        krg, gas_rise = gas_curve(tables, slots, sg)
        in_gas, rise_in_gas = look_up_curve(tables, slots, KROG, without_oil)
        oil_rise = maximum(oil_rise, rise_in_gas)
        if tables.has_stone_1 or tables.has_stone_2:
            kro = stone(tables, slots, sw, sg, krw, krg)
        else:
            # Eclipse's default rule: both oil curves, weighted by the saturations that displace it.
            kro = kro + (in_gas - kro) * (sg / (sg + mobile_water + 1e-7))
    return (krw, kro, krg), (water_rise, oil_rise, gas_rise)


@kernel
def stone(tables: Tables, slots: Slots, sw: Lanes, sg: Lanes, krw: Lanes, krg: Lanes) -> Lanes:
    """Oil's relative permeability by Stone's first or second model, as Flow has them."""
    _, _, connate, exponent = look_up_region(tables, slots)
    most = look_up_curve(tables, slots, KROW, connate)[0] + TINY
    in_water = oil_in_water(tables, slots, sw)[0] / most
    in_gas = look_up_curve(tables, slots, KROG, connate + sg)[0] / most
    if tables.has_stone_2:
        return most * maximum((in_water + krw) * (in_gas + krg) - krw - krg, 0.0)
    water, gas = maximum(sw - connate, 0.0) / (1.0 - connate), sg / (1.0 - connate)
    share = maximum(1.0 - water - gas, 0.0) / maximum((1.0 - water) * (1.0 - gas), 1e-6)
    return most * in_water * in_gas * power(share, exponent)


@inlined
def capillary_state(tables: Tables, slots: Slots, phases: Phases, days: Lanes) -> Four:
    """How far water's and gas's pressures are above oil's; then, for each of the two, the most
    by which that rises if the phase enters at 1 m3/day for `days`."""
    per_volume = 1.0 / phases.volume
    water, water_steepness = look_up_curve(tables, slots, PCOW, phases.water * per_volume)
    gas = gas_steepness = broadcast(0.0)
    if tables.has_gas:
        gas, gas_steepness = look_up_curve(tables, slots, PCOG, phases.gas * per_volume)
    per_rate = days * minimum(per_volume, 1e9)
    return 0.0 - water, gas, water_steepness * per_rate, gas_steepness * per_rate
