"""A compositional fluid's part in the pressure equation."""

import numpy as np

from wagopt.runtime.simulate.builtin.composition.flow import PhasePair, set_contents
from wagopt.runtime.simulate.builtin.composition.hydrocarbon import (
    Hydrocarbon,
    compression,
    flash_moles,
    water_factor,
)
from wagopt.runtime.simulate.builtin.composition.scratch import (
    FEED,
    IN_GAS,
    IN_OIL,
    fetch,
    put,
    take,
)
from wagopt.runtime.simulate.builtin.fluid.phases import Phases
from wagopt.runtime.simulate.builtin.fluid.tables import GRAVITY, Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mixtures import MIXED, OWN, Mixtures
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import Lanes, maximum
from wagopt.runtime.simulate.builtin.numerics.memory import Where, add, gather, load, run, store

_TOLERANCE = 1e-4  # in ln K
_ABSENT = 1e-5  # the saturation below which a phase has no say in its weight at a face


@inlined
def flash_own(tables: Tables, cells: Cells, at: int, water: Lanes, pressure: Lanes) -> Hydrocarbon:
    """What eight cells start the step with."""
    mixtures, absolute = cells.mixtures, pressure + tables.datum
    fetch(mixtures.scratch, FEED, mixtures.moles, run(at))
    return flash_moles(tables.eos, mixtures, np.int64(OWN), run(at), water, absolute, _TOLERANCE)  # type: ignore[arg-type]


@inlined
def start_mixtures(
    mixtures: Mixtures, at: int, phases: Phases, from_vapor: tuple[Lanes, Lanes]
) -> None:
    """Set what holds through the step."""
    store(mixtures.saturation[0], at, phases.oil / phases.volume + _ABSENT)
    store(mixtures.saturation[1], at, phases.gas / phases.volume + _ABSENT)
    store(mixtures.from_vapor[0], at, from_vapor[0])
    store(mixtures.from_vapor[1], at, from_vapor[1])


@kernel
def store_contents(
    tables: Tables, mixtures: Mixtures, at: int, fluids: Hydrocarbon, pair: PhasePair
) -> tuple[Lanes, Lanes]:
    """Set `content` and clear `mixing`. Returns the weights of oil and gas."""
    scratch, liquid, vapor = mixtures.scratch, pair.liquid.density, pair.vapor.density
    in_oil, in_gas = load(mixtures.from_vapor[0], at), load(mixtures.from_vapor[1], at)
    set_contents(tables.eos, scratch, fluids, (in_oil, in_gas))
    for i in range(tables.eos.components):
        store(mixtures.content[0, i], at, take(scratch, IN_OIL, i))
        store(mixtures.content[1, i], at, take(scratch, IN_GAS, i))
        store(mixtures.mixing[i], at, 0.0)
    excess = vapor - liquid
    return GRAVITY * (liquid + in_oil * excess), GRAVITY * (liquid + in_gas * excess)


@inlined
def mix_moles_in(mixtures: Mixtures, origin: Where, to: Where, oil: Lanes, gas: Lanes) -> None:
    """From reservoir rates."""
    for i in range(len(mixtures.mixing)):
        in_oil, in_gas = load(mixtures.content[0, i], origin), load(mixtures.content[1, i], origin)
        add(mixtures.mixing[i], to, oil * in_oil + gas * in_gas)


@kernel
def mixed_volume(tables: Tables, cells: Cells, at: int, days: float) -> tuple[Lanes, Lanes]:
    """Of a cell's fluids with the step's inflow of moles; and what it loses for each bar."""
    eos, mixtures, scratch = tables.eos, cells.mixtures, cells.mixtures.scratch
    fetch(scratch, FEED, mixtures.moles, run(at))
    for i in range(eos.components):
        put(scratch, FEED, i, take(scratch, FEED, i) + days * load(mixtures.mixing[i], at))
    water = maximum(gather(cells.mass, run(at))[0], 0.0)
    pressure = load(cells.pressure, at) + tables.datum
    fluids = flash_moles(eos, mixtures, np.int64(MIXED), run(at), water, pressure, _TOLERANCE)  # type: ignore[arg-type]
    volume = fluids.volume + water * water_factor(fluids, gather(cells.pvt, run(at))[0])
    return volume, compression(eos, scratch, fluids, pressure) - water * load(cells.slopes[0], at)
