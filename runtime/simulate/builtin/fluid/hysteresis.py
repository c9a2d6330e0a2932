"""Relative permeability that remembers: gas and oil are trapped as they are displaced.

Below the highest saturation that a cell has had, a phase follows a *scanning curve*. It is renewed
as each time step starts, and holds through the step. A new curve passes through the cell's latest
state, so nothing jumps.
"""

from wagopt.runtime.simulate.builtin.fluid.lookup import look_up_curve, look_up_region
from wagopt.runtime.simulate.builtin.fluid.phases import Phases
from wagopt.runtime.simulate.builtin.fluid.tables import (
    FALLING,
    GAS,
    IMBIBITION,
    KRG,
    KROW,
    OIL,
    RISING,
    Tables,
)
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    broadcast,
    maximum,
    minimum,
    power,
    square_root,
    total,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Four, Slots, gather, scatter

_SMALL = 1e-6  # of a saturation or a relative permeability
_BISECTIONS = 9  # down to the spacing of the tables
_STEEPEST = 4.0  # the most stretch that counts for stability; past it a curve is a sliver
_REVERSAL = 0.002  # gas has begun to imbibe once it has fallen by this
_ONSET = 0.01  # of water saturation, over which a cell passes from two phases to three


@inlined
def _share(value: Lanes) -> Lanes:
    return minimum(maximum(value, 0.0), 1.0)


@kernel
def _bounding(
    tables: Tables, slots: Slots, phase: int, imbibing: bool, saturation: Lanes
) -> tuple[Lanes, Lanes]:
    """A phase's drainage or imbibition curve at its own saturation, and the steepness."""
    curve = IMBIBITION + phase if imbibing else KRG if phase == GAS else KROW
    saturation = _share(saturation)
    return look_up_curve(tables, slots, curve, saturation if phase == GAS else 1.0 - saturation)


@kernel
def scanning_curve(
    tables: Tables, slots: Slots, phase: int, saturation: Lanes
) -> tuple[Lanes, Lanes]:
    """The relative permeability of gas, or of oil in water, and its steepness."""
    row = gather(tables.scanning[phase], slots)
    drained, steepness = _bounding(tables, slots, phase, False, saturation)
    if tables.larsen_skauge and phase == GAS:
        return _three_phase(tables, slots, row, saturation, drained, steepness)
    peak, offset, stretch, weight = row
    imbibed, rise = _bounding(tables, slots, phase, True, offset + stretch * saturation)
    below, rise = saturation < peak, weight * minimum(stretch, _STEEPEST) * rise
    return where(below, weight * imbibed, drained), where(below, rise, steepness)


@kernel
def renew_scanning_curves(tables: Tables, slots: Slots, phases: Phases) -> None:
    """From the phases that eight cells have as a step starts."""
    sw, sg = phases.water / phases.volume, phases.gas / phases.volume
    oil = 1.0 - maximum(sw, look_up_region(tables, slots)[2]) - sg
    if tables.has_stone_1 or tables.has_stone_2:
        oil = 1.0 - sw  # they read oil's curve at the water's saturation
    _renew(tables, slots, OIL, oil)
    if tables.larsen_skauge:
        _renew_three_phase(tables, slots, sw, sg, oil)
    elif tables.has_gas:
        _renew(tables, slots, GAS, sg)


@kernel
def _renew(tables: Tables, slots: Slots, phase: int, saturation: Lanes) -> None:
    """Both models move the imbibition curve: Carlson shifts it, and Killough scales it."""
    peak = gather(tables.scanning[phase], slots)[0]
    if total(where(saturation > peak, 1.0, 0.0)) == 0:
        return
    peak, one = maximum(peak, saturation), broadcast(1.0)
    critical, residual, most, last = gather(tables.hysteresis_ends[phase], slots)
    reached = _bounding(tables, slots, phase, False, peak)[0]
    if tables.killough:
        land = 1.0 / maximum(residual - critical, _SMALL) - 1.0 / maximum(most - critical, _SMALL)
        trapped = _trapped(tables, peak, critical, most, land)
        stretch = (most - residual) / maximum(peak - trapped, _SMALL)
        weight = reached / (_bounding(tables, slots, phase, False, most)[0] + _SMALL**2)
        row = peak, residual - stretch * trapped, stretch, weight
    else:
        row = peak, _imbibing_at(tables, slots, phase, reached, residual, last) - peak, one, one
    scatter(tables.scanning[phase], slots, row)


@inlined
def _trapped(tables: Tables, peak: Lanes, critical: Lanes, most: Lanes, land: Lanes) -> Lanes:
    """Land's relation, with the modifier that keeps the last of a scanning curve from a cliff."""
    mobile = maximum(peak - critical, 0.0)
    return critical + mobile / (1.0 + tables.trapping_modifier * (most - peak) + land * mobile)


@inlined
def _imbibing_at(
    tables: Tables, slots: Slots, phase: int, wanted: Lanes, low: Lanes, high: Lanes
) -> Lanes:
    """The saturation from `low` to `high` at which the imbibition curve has a value."""
    at_low, at_high = broadcast(0.0), _bounding(tables, slots, phase, True, high)[0]
    for _ in range(_BISECTIONS):
        middle = 0.5 * (low + high)
        value = _bounding(tables, slots, phase, True, middle)[0]
        short = value < wanted
        low, at_low = where(short, middle, low), where(short, value, at_low)
        high, at_high = where(short, high, middle), where(short, at_high, value)
    return low + (high - low) * _share((wanted - at_low) / (at_high - at_low + _SMALL**2))


@kernel
def _land_curve(
    tables: Tables, slots: Slots, row: Four, sg: Lanes, drained: Lanes
) -> tuple[Lanes, Lanes]:
    """The drainage curve at the part of the gas that is free, and how fast that part grows."""
    peak, trapped, curvature, straight = row
    excess = maximum(sg - trapped, straight)  # below this it is a straight line, not a cliff
    chord = 0.5 + 0.5 * square_root(1.0 + curvature / excess)
    free = gather(tables.hysteresis_ends[GAS], slots)[0] + chord * (sg - trapped)
    below = sg < peak
    value = where(below, _bounding(tables, slots, GAS, False, free)[0], drained)
    return value, where(below, minimum(chord, _STEEPEST), 1.0)


@inlined
def _three_phase(
    tables: Tables, slots: Slots, row: Four, sg: Lanes, drained: Lanes, steepness: Lanes
) -> tuple[Lanes, Lanes]:
    """Each way from the step's first saturation, a blend of Land's curve and the drainage curve."""
    start, base, on_land, on_drainage = gather(tables.scanning[RISING], slots)
    off_land, off_drainage, _, _ = gather(tables.scanning[FALLING], slots)
    land, stretch = _land_curve(tables, slots, row, sg, drained)
    rising = base + on_land * land + on_drainage * drained
    value = where(sg < start, off_land * land + off_drainage * drained, rising)
    return maximum(value, 0.0), stretch * steepness


@inlined
def _renew_three_phase(tables: Tables, slots: Slots, sw: Lanes, sg: Lanes, oil: Lanes) -> None:
    """Larsen and Skauge: gas that follows water drains more slowly, the more water there was."""
    now, peak = scanning_curve(tables, slots, GAS, sg)[0], gather(tables.scanning[GAS], slots)[0]
    critical, _, most, _ = gather(tables.hysteresis_ends[GAS], slots)
    land, exponent, threshold, linear = gather(tables.wag_hysteresis, slots)
    connate = look_up_region(tables, slots)[2]
    # The water that a cell starts with beside its oil counts, and what it has as gas imbibes.
    counts = where(peak < 0.0, where(oil > 1e-3, 1.0, 0.0), _share((peak - sg) * (1 / _REVERSAL)))
    water = maximum(gather(tables.scanning[FALLING], slots)[2], counts * (sw - connate))
    three = _share((water - threshold) * (1 / _ONSET))
    reduced = three * power((connate + _SMALL) / (connate + water + _SMALL), exponent)

    peak = maximum(peak, sg)
    trapped = _trapped(tables, peak, critical, most, land)
    span = maximum(peak - trapped, _SMALL)
    curvature = 4.0 * (trapped - critical) * maximum(peak - critical, 0.0) / span
    row = peak, trapped, curvature, maximum(linear * span, _SMALL)
    drained = _bounding(tables, slots, GAS, False, sg)[0]
    on_land = _land_curve(tables, slots, row, sg, drained)[0]
    base = now - (1.0 - three) * on_land - reduced * drained
    # What gas has above Land's curve, after some has dissolved, fades along the drainage curve.
    off_land = minimum(now, on_land) / (on_land + _SMALL**2)
    off_drainage = maximum(now - on_land, 0.0) / (drained + _SMALL**2)
    scatter(tables.scanning[GAS], slots, row)
    scatter(tables.scanning[RISING], slots, (sg, base, 1.0 - three, reduced))
    scatter(tables.scanning[FALLING], slots, (off_land, off_drainage, water, water))
