"""How a cell's water, oil and gas split into phases at a pressure."""

from typing import NamedTuple

from wagopt.runtime.simulate.builtin.fluid.lookup import (
    locate,
    look_up_region,
    look_up_surface,
    range_share,
)
from wagopt.runtime.simulate.builtin.fluid.tables import (
    DISSOLVED_GAS_INTERVALS,
    OIL_PRESSURE_INTERVALS,
    PRESSURE_INTERVALS,
    VAPORIZED_OIL_INTERVALS,
    Tables,
)
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.lanes import Lanes, broadcast, maximum, minimum, where
from wagopt.runtime.simulate.builtin.numerics.memory import Four, Slots, Three, gather, numbered

TINY = 1e-18  # keeps divisions finite in empty and inactive cells
_TRACE = 1e-10  # of dissolved gas: less would decay into denormal numbers, which are slow
_FIRST_OIL = 1e-4  # of the water: less oil than this is taken to be nearly saturated


class Phases(NamedTuple):
    """Reservoir volumes of the three phases, and the state of the oil and of the gas."""

    water: Lanes
    oil: Lanes
    gas: Lanes
    volume: Lanes
    dissolved_gas: Lanes
    oil_factor: Lanes  # Bo
    oil_fluidity: Lanes  # 1/µo
    oil_swelling: Lanes  # ∂Bo/∂Rs
    oil_expansion: Lanes  # ∂Bo/∂p
    vaporized_oil: Lanes
    gas_factor: Lanes
    gas_fluidity: Lanes
    vapor_slope: Lanes  # of saturated Rv with pressure


@inlined
def look_up_pvt(tables: Tables, slots: Slots, pressure: Lanes) -> tuple[Four, Four]:
    """Bw, saturated Bg, Rs and 1/µg; and their slopes with pressure."""
    interval, part = locate(range_share(tables, pressure), PRESSURE_INTERVALS)
    rows = numbered(interval + look_up_region(tables, slots)[1] * PRESSURE_INTERVALS)
    a, b, c, d = gather(tables.pvt, rows)
    da, db, dc, dd = gather(tables.pvt_rise, rows)
    per_bar = tables.per_bar * PRESSURE_INTERVALS
    return (
        (a + part * da, b + part * db, c + part * dc, d + part * dd),
        (da * per_bar, db * per_bar, dc * per_bar, dd * per_bar),
    )


@inlined
def limit_dissolution(pvt: Four, slopes: Four, most: Lanes) -> tuple[Four, Four]:
    """The results of `look_up_pvt` for oil that may hold no more gas than `most`."""
    slope = where(most < pvt[2], 0.0, slopes[2])
    return (pvt[0], pvt[1], minimum(pvt[2], most), pvt[3]), (slopes[0], slopes[1], slope, slopes[3])


@inlined
def cell_constants(tables: Tables, slots: Slots) -> Four:
    """1/µw at the datum and its slope; the rock's reference pressure and compressibility."""
    if tables.has_regions:
        return gather(tables.constants, slots)
    return (
        broadcast(tables.water_fluidity),
        broadcast(tables.water_fluidity_slope),
        broadcast(tables.rock_pressure),
        broadcast(tables.rock_compressibility),
    )


@inlined
def pore_factor(tables: Tables, slots: Slots, pressure: Lanes) -> Lanes:
    """Pore volume over its value at the rock's reference pressure."""
    _, _, reference, compressibility = cell_constants(tables, slots)
    strain = (pressure - reference) * compressibility
    return 1.0 + strain * (1.0 + 0.5 * strain)


@inlined
def flash(tables: Tables, slots: Slots, mass: Four, pressure: Lanes, pvt: Four) -> Phases:
    """Dissolve what gas the oil can hold, and vaporize what oil the gas can.

    `mass` is surface volumes of water, oil and gas.
    """
    water_factor, gas_factor, saturated, gas_fluidity = pvt
    water, oil = maximum(mass[0], 0.0) * water_factor, maximum(mass[1], TINY)
    region, share = look_up_region(tables, slots)[1], range_share(tables, pressure)
    row, across = locate(share, OIL_PRESSURE_INTERVALS)
    row = row + region * OIL_PRESSURE_INTERVALS
    oil_row = row * DISSOLVED_GAS_INTERVALS
    dissolved = along = gas = saturated
    vaporized = vapor_slope = broadcast(0.0)
    if tables.has_gas:
        dissolved = mass[2] / oil
        if tables.has_water_zone:
            # Absent oil still weighs on the faces to it, and must not jump when a trace arrives.
            lacking = maximum(_FIRST_OIL * water - oil, 0.0)
            dissolved = (mass[2] + lacking * saturated) / (oil + lacking)
        dissolved = minimum(dissolved, saturated)
        dissolved = where(dissolved > _TRACE, dissolved, 0.0)
        gas = maximum(mass[2] - saturated * oil, 0.0)
        if tables.has_wet_gas:
            interval, part = locate(share, PRESSURE_INTERVALS)
            most, rise, _, _ = gather(
                tables.vapor, numbered(interval + region * PRESSURE_INTERVALS)
            )
            most, vapor_slope = most + part * rise, rise * (tables.per_bar * PRESSURE_INTERVALS)
            all_gas = maximum(mass[2], TINY)
            gas = minimum(gas / (1.0 - saturated * most), all_gas)
            vaporized, oil = minimum(oil / all_gas, most), maximum(oil - most * gas, TINY)
            column, part = locate(vaporized / (most + TINY), VAPORIZED_OIL_INTERVALS)
            rows = numbered(row * VAPORIZED_OIL_INTERVALS + column)
            gas_factor = gas_factor * look_up_surface(tables.gas_volume, rows, across, part)
            gas_fluidity = gas_fluidity * look_up_surface(tables.gas_fluidity, rows, across, part)
        gas = gas * gas_factor
        column, along = locate(dissolved * tables.per_dissolved_gas, DISSOLVED_GAS_INTERVALS)
        oil_row = oil_row + column
    rows = numbered(oil_row)
    corner, with_gas, with_pressure, with_both = gather(tables.oil_volume, rows)
    swelling = with_gas + across * with_both
    factor = corner + across * with_pressure + along * swelling
    expansion = with_pressure + along * with_both
    oil = oil * factor
    return Phases(
        water,
        oil,
        gas,
        water + oil + gas,
        dissolved,
        factor,
        look_up_surface(tables.oil_fluidity, rows, across, along),
        swelling * (tables.per_dissolved_gas * DISSOLVED_GAS_INTERVALS),
        expansion * (tables.per_bar * OIL_PRESSURE_INTERVALS),
        vaporized,
        gas_factor,
        gas_fluidity,
        vapor_slope,
    )


@inlined
def phase_weights(tables: Tables, slots: Slots, phases: Phases, pvt: Four) -> Three:
    """Of water, oil and gas, in bar per m."""
    water, oil = broadcast(tables.water_weight), broadcast(tables.oil_weight)
    gas = broadcast(tables.gas_weight)
    if tables.has_regions:
        water, oil, gas, _ = gather(tables.weights, slots)
    live_oil = oil + phases.dissolved_gas * gas
    if tables.has_wet_gas:
        gas = gas + phases.vaporized_oil * oil
    return water / pvt[0], live_oil * (1.0 / phases.oil_factor), gas * (1.0 / phases.gas_factor)


@inlined
def shrinkage(tables: Tables, phases: Phases, pvt: Four, slopes: Four) -> Lanes:
    """The volume that the fluids lose for each bar gained, with what passes between phases."""
    oil = phases.oil / phases.oil_factor
    # Phased in over the first trace of free gas, so that it has no jump at the bubble point.
    saturated = minimum(phases.gas / (1e-3 * phases.volume), 1.0)
    lost = (
        saturated * oil * slopes[2] * (pvt[1] - phases.oil_swelling)
        - oil * phases.oil_expansion
        - phases.water * slopes[0] / pvt[0]
        - phases.gas * slopes[1] / pvt[1]
    )
    if tables.has_wet_gas:
        # A surface m3 that changes phase takes with it what was dissolved or vaporized in it.
        rs, rv, bo, bg = pvt[2], phases.vaporized_oil, phases.oil_factor, phases.gas_factor
        dissolving = saturated * oil * slopes[2] * rv
        wet = minimum(phases.oil / (1e-3 * phases.volume), 1.0)
        vaporizing = wet * phases.gas / bg * phases.vapor_slope
        lost = lost + (vaporizing - dissolving) * (bo - rs * bg) / (1.0 - rs * rv)
    return lost
