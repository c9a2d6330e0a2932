"""The compositional fluid's laws, called from Python."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.runtime.simulate.builtin.composition.flash import FAILURES
from wagopt.runtime.simulate.builtin.composition.flow import oil_share, pair_of
from wagopt.runtime.simulate.builtin.composition.hydrocarbon import flash_moles, renew_activity
from wagopt.runtime.simulate.builtin.composition.scratch import FEED, LIQUID, VAPOR, fetch, take
from wagopt.runtime.simulate.builtin.fluid.eos_tables import EosTables
from wagopt.runtime.simulate.builtin.grid.mixtures import OWN, Mixtures, empty_mixtures
from wagopt.runtime.simulate.builtin.numerics.jit import entry
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, load, run, store, zeros
from wagopt.runtime.simulate.builtin.numerics.reference import by_reference
from wagopt.runtime.simulate.protocol import SimulationError

_TOLERANCE = 1e-5
_ROUNDS = 4  # in which CO2's activity settles


class MixtureSample(NamedTuple):
    """Some cells' fluids at equilibrium."""

    moles: Floats  # that are not in the water
    vapor_fraction: Floats
    volume: Floats  # of liquid and vapor together
    vapor_share: Floats  # of that volume, like the next
    oil_share: Floats
    liquid_viscosity: Floats
    vapor_viscosity: Floats
    liquid_oiliness: Floats
    vapor_oiliness: Floats
    dissolved: Floats  # CO2 in a surface m3 of water
    activity: Floats  # as in `Mixtures.in_water`
    liquid: Floats  # (cells, components), like the next
    vapor: Floats


def in_groups(moles: Floats) -> Floats:
    """From (cells, components) to the rows of a table of `Mixtures`."""
    padded = np.pad(moles, ((0, 0), (0, -moles.shape[1] % 4)))
    return padded.reshape(len(moles), -1, 4).swapaxes(0, 1)


def from_groups(rows: Singles, components: int) -> Floats:
    """The reverse of `in_groups`."""
    return rows.swapaxes(0, 1).reshape(rows.shape[1], -1)[:, :components].astype(float)


def sample_mixtures(
    eos: EosTables, moles: Floats, pressure: Floats, water: Floats | float = 0.0
) -> MixtureSample:
    """`moles` is (cells, components), `pressure` absolute, and `water` a surface volume."""
    count, size = len(moles), len(moles) + -len(moles) % WIDTH
    mixtures, conditions = empty_mixtures(eos.components, size), zeros(2, size)
    mixtures.moles[:, :count] = in_groups(moles)
    conditions[0] = pressure[0]
    conditions[0, :count], conditions[1, :count] = pressure, water
    first = len(MixtureSample._fields) - 3
    results = zeros(first + 2 * eos.components, size)
    for _ in range(_ROUNDS if eos.dissolves else 1):
        _evaluate(eos, mixtures, conditions, results)
    if mixtures.counts[FAILURES]:
        raise SimulationError("a flash did not converge")
    found = results[:, :count].astype(float)
    activity = mixtures.in_water[:count, 0].astype(float)
    return MixtureSample._make(
        [*found[:first], activity, found[first::2].T, found[first + 1 :: 2].T]
    )


@entry
def _evaluate(eos: EosTables, mixtures: Mixtures, conditions: Singles, results: Singles) -> None:
    eos, mixtures = by_reference(eos), by_reference(mixtures)
    scratch, own = mixtures.scratch, np.int64(OWN)
    for at in range(0, conditions.shape[1], WIDTH):
        pressure, water = load(conditions[0], at), load(conditions[1], at)
        fetch(scratch, FEED, mixtures.moles, run(at))
        fluids = flash_moles(eos, mixtures, own, run(at), water, pressure, _TOLERANCE)  # type: ignore[arg-type]
        if eos.dissolves:
            renew_activity(eos, mixtures, run(at), fluids, pressure)
        pair = pair_of(eos, scratch, fluids)
        found = (
            fluids.moles,
            fluids.equilibrium.vapor_fraction,
            fluids.volume,
            pair.vapor_share,
            oil_share(pair),
            1.0 / pair.liquid.fluidity,
            1.0 / pair.vapor.fluidity,
            pair.liquid.oiliness,
            pair.vapor.oiliness,
            fluids.dissolved,
        )
        for row in range(len(found)):
            store(results[row], at, found[row])
        for i in range(eos.components):
            store(results[len(found) + 2 * i], at, take(scratch, LIQUID, i))
            store(results[len(found) + 2 * i + 1], at, take(scratch, VAPOR, i))
