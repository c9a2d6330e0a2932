"""Relative permeability and capillary pressure, by each cell's region and end points."""

from wagopt.runtime.simulate.builtin.fluid.lookup import look_up_pair, look_up_region
from wagopt.runtime.simulate.builtin.fluid.phases import TINY, Phases
from wagopt.runtime.simulate.builtin.fluid.tables import SATURATION_INTERVALS, Tables
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    broadcast,
    maximum,
    minimum,
    power,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Four, Singles, Slots, gather

KRW, KRG, KROW, KROG, PCOW, PCOG = range(6)  # the curves, in the order of `Tables.scaling`


@inlined
def scale(rows: Singles, slots: Slots, saturation: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The table's saturation for the cell's, its slope, and the factor on the table's value."""
    middle, table_middle, below, above = gather(rows[0], slots)
    least, most, factor, _ = gather(rows[1], slots)
    slope = where(saturation < middle, below, above)
    return (
        minimum(maximum(table_middle + (saturation - middle) * slope, least), most),
        slope,
        factor,
    )


@inlined
def relative_permeability(tables: Tables, slots: Slots, curve: int, saturation: Lanes) -> Lanes:
    """One curve. Oil's two are both by the saturation of all that is not oil."""
    factor = broadcast(1.0)
    if tables.has_scaling:
        saturation, _, factor = scale(tables.scaling[curve], slots, saturation)
    table = tables.flowing if curve < KROW else tables.oil_flowing
    pair = look_up_pair(table, look_up_region(tables, slots)[0], saturation, SATURATION_INTERVALS)
    return factor * pair[curve % 2]


@kernel
def stone(tables: Tables, slots: Slots, sw: Lanes, sg: Lanes, krw: Lanes, krg: Lanes) -> Lanes:
    """Oil's relative permeability by Stone's first or second model, as Flow has them."""
    _, _, connate, exponent = look_up_region(tables, slots)
    most = relative_permeability(tables, slots, KROW, connate) + TINY
    in_water = relative_permeability(tables, slots, KROW, sw) / most
    in_gas = relative_permeability(tables, slots, KROG, connate + sg) / most
    if tables.has_stone_2:
        return most * maximum((in_water + krw) * (in_gas + krg) - krw - krg, 0.0)
    water, gas = maximum(sw - connate, 0.0) / (1.0 - connate), sg / (1.0 - connate)
    share = maximum(1.0 - water - gas, 0.0) / maximum((1.0 - water) * (1.0 - gas), 1e-6)
    return most * in_water * in_gas * power(share, exponent)


@inlined
def _capillary(tables: Tables, slots: Slots, curve: int, saturation: Lanes) -> tuple[Lanes, Lanes]:
    slope = factor = broadcast(1.0)
    if tables.has_scaling:
        saturation, slope, factor = scale(tables.scaling[curve], slots, saturation)
    table, region = tables.capillary[curve - PCOW], look_up_region(tables, slots)[0]
    pressure, steepness = look_up_pair(table, region, saturation, SATURATION_INTERVALS)
    return factor * pressure, factor * slope * steepness


@inlined
def capillary_state(tables: Tables, slots: Slots, phases: Phases, days: Lanes) -> Four:
    """How far water's and gas's pressures are above oil's; then, for each of the two, the most
    by which that rises if the phase enters at 1 m3/day for `days`."""
    per_volume = 1.0 / phases.volume
    water, water_steepness = _capillary(tables, slots, PCOW, phases.water * per_volume)
    gas = gas_steepness = broadcast(0.0)
    if tables.has_gas:
        gas, gas_steepness = _capillary(tables, slots, PCOG, phases.gas * per_volume)
    per_rate = days * minimum(per_volume, 1e9)
    return 0.0 - water, gas, water_steepness * per_rate, gas_steepness * per_rate
