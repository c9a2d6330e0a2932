"""Look-ups in tables of uniform spacing, for eight cells of any regions."""

from wagopt.runtime.simulate.builtin.fluid.tables import SATURATION_INTERVALS, Tables
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    broadcast,
    maximum,
    minimum,
    truncate,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Four,
    Singles,
    Slots,
    Three,
    gather,
    numbered,
)


@inlined
def locate(share: Lanes, intervals: int) -> tuple[Lanes, Lanes]:
    """The interval that holds a share of a table's range, and how far into it the share is."""
    position = share * intervals
    interval = truncate(minimum(maximum(position, 0.0), intervals - 1))
    return interval, position - interval


@inlined
def range_share(tables: Tables, pressure: Lanes) -> Lanes:
    """Where a pressure lies in the tables, from 0 to 1."""
    return (pressure - tables.lowest) * tables.per_bar


@inlined
def look_up_region(tables: Tables, slots: Slots) -> Four:
    """The cells' saturation region, PVT region, connate water and exponent of Stone's model."""
    if tables.has_regions:
        return gather(tables.regions, slots)
    first = broadcast(-0.0)  # unlike 0, adding it compiles to nothing
    return first, first, broadcast(tables.connate_water), broadcast(1.0)


@inlined
def look_up_pair(
    table: Singles, region: Lanes, share: Lanes, intervals: int
) -> tuple[Lanes, Lanes]:
    """Both curves of a table of paired rows."""
    interval, part = locate(share, intervals)
    first, first_rise, second, second_rise = gather(table, numbered(interval + region * intervals))
    return first + part * first_rise, second + part * second_rise


@inlined
def look_up_surface(table: Singles, rows: Slots, across: Lanes, along: Lanes) -> Lanes:
    """A bilinear table, `across` an interval of pressure and `along` one of its other variable."""
    corner, with_other, with_pressure, with_both = gather(table, rows)
    return corner + across * with_pressure + along * (with_other + across * with_both)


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
