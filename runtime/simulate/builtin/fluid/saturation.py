"""Relative permeability and capillary pressure, by each cell's region and end points."""

from wagopt.runtime.simulate.builtin.fluid.lookup import look_up_pair, look_up_region
from wagopt.runtime.simulate.builtin.fluid.phases import TINY, Phases
from wagopt.runtime.simulate.builtin.fluid.tables import (
    KROG,
    KROW,
    PCOG,
    PCOW,
    SATURATION_INTERVALS,
    Tables,
)
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    broadcast,
    maximum,
    minimum,
    power,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Four, Singles, Slots, Three, gather


@inlined
def scale(rows: Singles, slots: Slots, saturation: Lanes) -> Three:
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
def look_up_curve(
    tables: Tables, slots: Slots, curve: int, saturation: Lanes
) -> tuple[Lanes, Lanes]:
    """A curve's value and its steepness."""
    slope = factor = broadcast(1.0)
    if tables.has_scaling:
        saturation, slope, factor = scale(tables.scaling[curve], slots, saturation)
    region = look_up_region(tables, slots)[0]
    value, steepness = look_up_pair(tables.curves[curve], region, saturation, SATURATION_INTERVALS)
    return factor * value, factor * slope * steepness


@kernel
def stone(tables: Tables, slots: Slots, sw: Lanes, sg: Lanes, krw: Lanes, krg: Lanes) -> Lanes:
    """Oil's relative permeability by Stone's first or second model, as Flow has them."""
    _, _, connate, exponent = look_up_region(tables, slots)
    most = look_up_curve(tables, slots, KROW, connate)[0] + TINY
    in_water = look_up_curve(tables, slots, KROW, sw)[0] / most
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
