"""From a cell's moles and pressure to its liquid and its vapor, and the CO2 in its water."""

from typing import NamedTuple

from wagopt.compiler.fluids.eos.solubility import DISSOLVED_VOLUME
from wagopt.runtime.simulate.builtin.composition.cubic import Root, fugacity_terms, root_slopes
from wagopt.runtime.simulate.builtin.composition.flash import FAILURES, Equilibrium, equilibrate
from wagopt.runtime.simulate.builtin.composition.scratch import (
    FEED,
    LIQUID,
    LIQUID_PULL,
    VAPOR,
    VAPOR_PULL,
    put,
    take,
)
from wagopt.runtime.simulate.builtin.fluid.eos_tables import (
    COVOLUME,
    DILUTE,
    MASS,
    OIL,
    PRESSURE,
    ROOT_MASS,
    SHIFT,
    STREAM_INTERVALS,
    TEMPERATURE,
    VOLUME,
    EosTables,
)
from wagopt.runtime.simulate.builtin.fluid.lookup import look_up_pair
from wagopt.runtime.simulate.builtin.grid.mixtures import Mixtures
from wagopt.runtime.simulate.builtin.numerics.elementary import exponential, in_any_lane, logarithm
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    broadcast,
    maximum,
    minimum,
    square_root,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, Slots, gather, scatter

TRACE = 1e-15  # the least mole fraction
_FIRST_MOLES = 1e-5  # in a m3 of water: less than this is made up with the initial oil


class Hydrocarbon(NamedTuple):
    """All that is not water. Its phases' mole fractions are in the scratch memory."""

    moles: Lanes
    equilibrium: Equilibrium
    liquid_volume: Lanes  # of a kmol, like the next
    vapor_volume: Lanes
    volume: Lanes
    dissolved: Lanes  # kmol of CO2 in a surface m3 of water


class PhaseProperties(NamedTuple):
    density: Lanes
    fluidity: Lanes
    oiliness: Lanes  # its pseudo-critical temperature: 0 or less for gas, 1 or more for oil


@inlined
def molar_volumes(
    eos: EosTables, stage: int, scratch: Singles, found: Equilibrium, pressure: Lanes
) -> tuple[Lanes, Lanes]:
    """Of the liquid and the vapor."""
    ideal = eos.rt[stage] / pressure
    liquid, vapor = found.liquid.z * ideal, found.vapor.z * ideal
    for i in range(eos.components):
        shift = eos.isotherms[stage, SHIFT, i]
        liquid = liquid - shift * take(scratch, LIQUID, i)
        vapor = vapor - shift * take(scratch, VAPOR, i)
    return liquid, vapor


@inlined
def _solubility(eos: EosTables, pressure: Lanes) -> tuple[Lanes, Lanes]:
    share = (pressure - eos.lowest) * eos.per_bar
    return look_up_pair(eos.solubility, broadcast(0.0), share, STREAM_INTERVALS)


@kernel
def flash_moles(
    eos: EosTables,
    mixtures: Mixtures,
    kind: int,
    slots: Slots,
    water: Lanes,
    pressure: Lanes,
    tolerance: float,
) -> Hydrocarbon:
    """The moles in `FEED`, beside a surface volume of `water`, at an absolute pressure."""
    scratch, count, water = mixtures.scratch, eos.components, maximum(water, 0.0)
    moles = dissolved = broadcast(0.0)
    for i in range(count):
        moles = moles + maximum(take(scratch, FEED, i), 0.0)
    lacking = _FIRST_MOLES * water + 1e-12
    if eos.dissolves:
        # By Henry's law the water holds `capacity` times the mole fraction that is left free.
        co2 = maximum(take(scratch, FEED, eos.co2), 0.0)
        each = _solubility(eos, pressure)[0] * gather(mixtures.in_water, slots)[0]
        others, capacity = maximum(moles - co2, lacking), each * water
        excess = others + capacity - co2
        root = square_root(excess * excess + 4.0 * co2 * others)
        free = where(excess > 0.0, 2.0 * co2 * others / (root + excess), 0.5 * (root - excess))
        put(scratch, FEED, eos.co2, free)
        lacking = lacking + free
        moles, dissolved = maximum(moles - co2, 0.0) + free, each * free / (free + others)
    lacking = maximum(lacking - moles, 0.0)
    per_mole = 1.0 / (moles + lacking)
    critical = by_volume = broadcast(0.0)
    for i in range(count):
        own = maximum(take(scratch, FEED, i), 0.0) + lacking * eos.constants[OIL, i]
        put(scratch, FEED, i, maximum(own * per_mole, TRACE))
        own = own * eos.constants[VOLUME, i]
        critical, by_volume = critical + own, by_volume + own * eos.constants[TEMPERATURE, i]
    oiliness = (by_volume / critical - eos.gas_temperature) * eos.per_kelvin
    side = where(oiliness > 1.0, 1.0, where(oiliness < 0.0, -1.0, 0.0))
    memory = mixtures.equilibria[kind]
    found = equilibrate(eos.isotherms[0], mixtures, memory, slots, pressure, side, tolerance)
    liquid, vapor = molar_volumes(eos, 0, scratch, found, pressure)
    volume = moles * (liquid + found.vapor_fraction * (vapor - liquid))
    if in_any_lane(where(volume < 1e30, 0.0, 1.0) > 0.0):  # not a number
        mixtures.counts[FAILURES] += 1
    return Hydrocarbon(moles, found, liquid, vapor, volume, dissolved)


@inlined
def water_factor(fluids: Hydrocarbon, pure: Lanes) -> Lanes:
    """Bw with the CO2 that is dissolved."""
    return pure + DISSOLVED_VOLUME * fluids.dissolved


@kernel
def renew_activity(
    eos: EosTables, mixtures: Mixtures, slots: Slots, fluids: Hydrocarbon, pressure: Lanes
) -> None:
    """CO2's fugacity over that of as much pure CO2, for the flashes that follow."""
    scratch, co2, (share, liquid, vapor) = mixtures.scratch, eos.co2, fluids.equilibrium
    gassy = share > 0.5
    a, b = where(gassy, vapor.a, liquid.a), where(gassy, vapor.b, liquid.b)
    terms = fugacity_terms(Root(a, b, where(gassy, vapor.z, liquid.z)), pressure)
    pull = where(gassy, take(scratch, VAPOR_PULL, co2), take(scratch, LIQUID_PULL, co2))
    own = terms[0] + terms[1] * eos.isotherms[0, COVOLUME, co2] + terms[2] * pull
    fraction = where(gassy, take(scratch, VAPOR, co2), take(scratch, LIQUID, co2))
    activity = exponential(own - _solubility(eos, pressure)[1]) * fraction
    activity = activity / take(scratch, FEED, co2)
    scatter(mixtures.in_water, slots, (activity, fluids.dissolved, activity, activity))


@inlined
def phase_properties(
    eos: EosTables, scratch: Singles, phase: int, molar_volume: Lanes
) -> PhaseProperties:
    """Of `LIQUID` or `VAPOR`, with viscosity by Lohrenz, Bray and Clark."""
    mass = temperature = pressure = volume = by_volume = roots = dilute = broadcast(0.0)
    for i in range(eos.components):
        x, constants = take(scratch, phase, i), eos.constants
        mass, pressure = mass + x * constants[MASS, i], pressure + x * constants[PRESSURE, i]
        roots, dilute = roots + x * constants[ROOT_MASS, i], dilute + x * constants[DILUTE, i]
        own = x * constants[TEMPERATURE, i]
        temperature, by_volume = temperature + own, by_volume + own * constants[VOLUME, i]
        volume = volume + x * constants[VOLUME, i]
    per_volume, c, square = 1.0 / molar_volume, eos.viscosity, pressure * pressure
    reduced = volume * per_volume
    dense = c[0] + reduced * (c[1] + reduced * (c[2] + reduced * (c[3] + reduced * c[4])))
    scale = exponential(logarithm(mass * mass * mass * square * square / temperature) * (1 / 6))
    dense = dense * dense
    return PhaseProperties(
        mass * per_volume,
        1.0 / (dilute / roots + (dense * dense - 1e-4) * scale),
        (by_volume / volume - eos.gas_temperature) * eos.per_kelvin,
    )


@inlined
def compression(eos: EosTables, scratch: Singles, fluids: Hydrocarbon, pressure: Lanes) -> Lanes:
    """The volume lost for each bar gained. What changes phase is taken to mix ideally."""
    share, liquid, vapor = fluids.equilibrium
    (liquid_a, liquid_b), (vapor_a, vapor_b) = root_slopes(liquid), root_slopes(vapor)
    of_liquid = liquid.z - liquid_a * liquid.a - liquid_b * liquid.b
    of_vapor = vapor.z - vapor_a * vapor.a - vapor_b * vapor.b
    constant = of_vapor - vapor_a * vapor.a - of_liquid + liquid_a * liquid.a
    first = second = apart = broadcast(0.0)
    for i in range(eos.components):
        # The component's partial volume in the vapor less that in the liquid, over RT/p.
        pulls = vapor_a * take(scratch, VAPOR_PULL, i) - liquid_a * take(scratch, LIQUID_PULL, i)
        gain = 2.0 * pulls + (vapor_b - liquid_b) * eos.isotherms[0, COVOLUME, i]
        gain = constant + pressure * gain
        x, y, per_z = (
            take(scratch, LIQUID, i),
            take(scratch, VAPOR, i),
            1.0 / take(scratch, FEED, i),
        )
        moving = x * per_z * y * gain
        first, second = first + moving, second + moving * gain
        apart = apart + (y - x) * (y - x) * per_z
    both = share * (1.0 - share)
    # Phased in over the first trace of a phase, so that it has no jump at the boundary.
    changing = both * second + minimum(1e3 * both, 1.0) * first * first / (apart + 1e-6)
    lost = of_liquid + share * (of_vapor - of_liquid) + changing
    volume: Lanes = fluids.moles * lost * eos.rt[0] / (pressure * pressure)
    return volume
