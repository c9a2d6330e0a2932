"""How the liquid and the vapor flow, as oil and gas.

Near a critical point neither is plainly oil or gas. So each flows as oil by a share that rises with
its pseudo-critical temperature, and as gas by the rest. As the two come close, their relative
permeabilities turn from the tables' into straight lines. Nothing then jumps where they become one.
"""

from typing import NamedTuple

from wagopt.runtime.simulate.builtin.composition.hydrocarbon import (
    Hydrocarbon,
    PhaseProperties,
    phase_properties,
    water_factor,
)
from wagopt.runtime.simulate.builtin.composition.scratch import (
    IN_GAS,
    IN_OIL,
    LIQUID,
    VAPOR,
    put,
    take,
)
from wagopt.runtime.simulate.builtin.fluid.eos_tables import EosTables
from wagopt.runtime.simulate.builtin.fluid.mobility import foam_divisor
from wagopt.runtime.simulate.builtin.fluid.phases import TINY, Phases, cell_constants
from wagopt.runtime.simulate.builtin.fluid.saturation import (
    gas_curve,
    oil_in_water,
    relative_permeabilities,
)
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.numerics.elementary import in_any_lane
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    absolute,
    broadcast,
    maximum,
    minimum,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Four, Singles, Slots, Three

_IMMOBILE = 1e-7  # per cP


class PhasePair(NamedTuple):
    """The liquid and the vapor of eight cells."""

    liquid: PhaseProperties
    vapor: PhaseProperties
    vapor_share: Lanes  # of their volume


class Mobilities(NamedTuple):
    phases: Four  # as `mobilities` gives them, like the next
    rises: Three
    from_vapor: tuple[Lanes, Lanes]  # the vapor's share of what flows as oil, and as gas


@inlined
def _share(value: Lanes) -> Lanes:
    return minimum(maximum(value, 0.0), 1.0)


@kernel
def pair_of(eos: EosTables, scratch: Singles, fluids: Hydrocarbon) -> PhasePair:
    share, of_liquid, of_vapor = fluids.equilibrium
    liquid = vapor = phase_properties(eos, scratch, LIQUID, fluids.liquid_volume)
    if in_any_lane(absolute(of_liquid.b - of_vapor.b) > 0.0):
        vapor = phase_properties(eos, scratch, VAPOR, fluids.vapor_volume)
    volume = share * fluids.vapor_volume
    return PhasePair(liquid, vapor, volume / (volume + (1.0 - share) * fluids.liquid_volume))


@inlined
def oil_share(pair: PhasePair) -> Lanes:
    """Of the hydrocarbon's volume."""
    liquid, vapor = _share(pair.liquid.oiliness), _share(pair.vapor.oiliness)
    return liquid + pair.vapor_share * (vapor - liquid)


@inlined
def as_phases(fluids: Hydrocarbon, pair: PhasePair, water: Lanes, pure_factor: Lanes) -> Phases:
    """As a black oil whose surface volumes of oil and gas are their reservoir volumes."""
    water = maximum(water, 0.0) * water_factor(fluids, pure_factor)
    oil, none, one = oil_share(pair) * fluids.volume, broadcast(0.0), broadcast(1.0)
    gas, volume = fluids.volume - oil, water + fluids.volume + TINY
    thin, thinner = pair.liquid.fluidity, pair.vapor.fluidity
    return Phases(water, oil, gas, volume, none, one, thin, none, none, none, one, thinner, none)


@kernel
def mixture_mobilities(
    tables: Tables, slots: Slots, pair: PhasePair, phases: Phases, mass: Four, pressure: Lanes
) -> Mobilities:
    (liquid, vapor, share), per_volume = pair, 1.0 / phases.volume
    sw = phases.water * per_volume
    room = maximum(1.0 - sw, 1e-6)
    (krw, kro, krg), steepness = relative_permeabilities(tables, slots, sw, share * room)
    as_oil, as_gas = oil_in_water(tables, slots, sw)[0], gas_curve(tables, slots, room)[0]
    apart = _share(liquid.oiliness - vapor.oiliness)
    kro = apart * kro + (1.0 - apart) * (1.0 - share) * as_oil
    krg = apart * krg + (1.0 - apart) * share * as_gas
    of_liquid, of_vapor = _share(liquid.oiliness), _share(vapor.oiliness)
    liquid_as_oil = of_liquid * kro * liquid.fluidity
    vapor_as_oil = of_vapor * share * as_oil * vapor.fluidity
    liquid_as_gas = (1.0 - of_liquid) * (1.0 - share) * as_gas * liquid.fluidity
    vapor_as_gas = (1.0 - of_vapor) * krg * vapor.fluidity
    oil, gas = liquid_as_oil + vapor_as_oil, liquid_as_gas + vapor_as_gas
    # What cannot move yet is taken to be the phase that is there.
    from_vapor = (
        (vapor_as_oil + _IMMOBILE * share * share) / (oil + _IMMOBILE),
        (vapor_as_gas + _IMMOBILE * minimum(1e3 * share, 1.0)) / (gas + _IMMOBILE),
    )
    water_fluidity, slope, _, _ = cell_constants(tables, slots)
    water_fluidity, surfactant = water_fluidity + slope * pressure, broadcast(0.0)
    if tables.foam_strength > 0:
        surfactant = mass[3] / (mass[0] + TINY)
        surfactant = where(surfactant > 1e-10, surfactant, 0.0)
        gas = gas / foam_divisor(tables, surfactant, sw, phases.oil * per_volume)
    rises = (
        steepness[0] * water_fluidity,
        maximum(steepness[1], as_oil / room) * liquid.fluidity,
        maximum(steepness[2], as_gas / room) * vapor.fluidity,
    )
    return Mobilities((krw * water_fluidity, oil, gas, surfactant), rises, from_vapor)


@inlined
def set_contents(
    eos: EosTables, scratch: Singles, fluids: Hydrocarbon, from_vapor: tuple[Lanes, Lanes]
) -> None:
    """`IN_OIL` and `IN_GAS`."""
    per_liquid, per_vapor = 1.0 / fluids.liquid_volume, 1.0 / fluids.vapor_volume
    for i in range(eos.components):
        liquid, vapor = per_liquid * take(scratch, LIQUID, i), per_vapor * take(scratch, VAPOR, i)
        put(scratch, IN_OIL, i, liquid + from_vapor[0] * (vapor - liquid))
        put(scratch, IN_GAS, i, liquid + from_vapor[1] * (vapor - liquid))
