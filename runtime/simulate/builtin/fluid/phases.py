"""How a cell's water, oil and gas split into phases at a pressure."""

from typing import NamedTuple

from wagopt.runtime.simulate.builtin.fluid.tables import (
    DISSOLVED_GAS_INTERVALS,
    OIL_PRESSURE_INTERVALS,
    PRESSURE_INTERVALS,
    Tables,
)
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.lanes import Lanes, maximum, minimum, truncate, where
from wagopt.runtime.simulate.builtin.numerics.memory import Four, gather, numbered

TINY = 1e-18  # keeps divisions finite in empty and inactive cells
_TRACE = 1e-10  # of dissolved gas: less would decay into denormal numbers, which are slow


class Phases(NamedTuple):
    """Reservoir volumes of the three phases, and the state of the oil."""

    water: Lanes
    oil: Lanes
    gas: Lanes
    volume: Lanes
    dissolved_gas: Lanes
    oil_factor: Lanes  # Bo
    oil_fluidity: Lanes  # 1/µo
    oil_swelling: Lanes  # ∂Bo/∂Rs
    oil_expansion: Lanes  # ∂Bo/∂p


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
def look_up_pvt(tables: Tables, pressure: Lanes) -> tuple[Four, Four]:
    """Bw, Bg, saturated Rs and 1/µg; and their slopes with pressure."""
    interval, part = locate(range_share(tables, pressure), PRESSURE_INTERVALS)
    slots = numbered(interval)
    a, b, c, d = gather(tables.pvt, slots)
    da, db, dc, dd = gather(tables.pvt_rise, slots)
    per_bar = tables.per_bar * PRESSURE_INTERVALS
    return (
        (a + part * da, b + part * db, c + part * dc, d + part * dd),
        (da * per_bar, db * per_bar, dc * per_bar, dd * per_bar),
    )


@inlined
def pore_factor(tables: Tables, pressure: Lanes) -> Lanes:
    """Pore volume over its value at the rock's reference pressure."""
    strain = (pressure - tables.rock_pressure) * tables.rock_compressibility
    return 1.0 + strain * (1.0 + 0.5 * strain)


@inlined
def flash(tables: Tables, mass: Four, pressure: Lanes, pvt: Four) -> Phases:
    """Dissolve what gas the oil can hold. `mass` is surface volumes of water, oil and gas."""
    water_factor, gas_factor, saturated, _ = pvt
    water, oil = maximum(mass[0], 0.0) * water_factor, maximum(mass[1], TINY)
    row, across = locate(range_share(tables, pressure), OIL_PRESSURE_INTERVALS)
    row = row * DISSOLVED_GAS_INTERVALS
    dissolved = along = gas = saturated
    if tables.has_gas:
        dissolved = minimum(mass[2] / oil, saturated)
        dissolved = where(dissolved > _TRACE, dissolved, 0.0)
        gas = maximum(mass[2] - saturated * oil, 0.0) * gas_factor
        column, along = locate(dissolved * tables.per_dissolved_gas, DISSOLVED_GAS_INTERVALS)
        row = row + column
    slots = numbered(row)
    corner, with_gas, with_pressure, with_both = gather(tables.oil_volume, slots)
    swelling = with_gas + across * with_both
    factor = corner + across * with_pressure + along * swelling
    expansion = with_pressure + along * with_both
    corner, with_gas, with_pressure, with_both = gather(tables.oil_fluidity, slots)
    fluidity = corner + across * with_pressure + along * (with_gas + across * with_both)
    oil = oil * factor
    return Phases(
        water,
        oil,
        gas,
        water + oil + gas,
        dissolved,
        factor,
        fluidity,
        swelling * (tables.per_dissolved_gas * DISSOLVED_GAS_INTERVALS),
        expansion * (tables.per_bar * OIL_PRESSURE_INTERVALS),
    )


@inlined
def shrinkage(phases: Phases, pvt: Four, slopes: Four) -> Lanes:
    """The volume that the fluids lose for each bar gained, gas going into solution included."""
    oil = phases.oil / phases.oil_factor
    # Phased in over the first trace of free gas, so that it has no jump at the bubble point.
    saturated = minimum(phases.gas / (1e-3 * phases.volume), 1.0)
    return (
        saturated * oil * slopes[2] * (pvt[1] - phases.oil_swelling)
        - oil * phases.oil_expansion
        - phases.water * slopes[0] / pvt[0]
        - phases.gas * slopes[1] / pvt[1]
    )
