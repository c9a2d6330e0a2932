"""A compositional fluid's part in the transport: moles go where the phases' volumes do."""

import numpy as np

from wagopt.runtime.simulate.builtin.composition.flow import set_contents
from wagopt.runtime.simulate.builtin.composition.hydrocarbon import (
    Hydrocarbon,
    flash_moles,
    renew_activity,
)
from wagopt.runtime.simulate.builtin.composition.scratch import (
    FEED,
    IN_GAS,
    IN_OIL,
    STEP,
    fetch,
    put,
    take,
    write_back,
)
from wagopt.runtime.simulate.builtin.fluid.eos_tables import EosTables
from wagopt.runtime.simulate.builtin.grid.mixtures import OWN, Mixtures
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import Lanes, maximum, minimum
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Four,
    Slots,
    Three,
    add_row,
    gather,
    scaled_row,
    scatter_add,
)
from wagopt.runtime.simulate.builtin.transport.substeps import Substeps

_TOLERANCE = 2e-3  # in ln K. The next substep's flash goes on from this one's.


@inlined
def flash_substep(
    eos: EosTables, mixtures: Mixtures, slots: Slots, water: Lanes, pressure: Lanes
) -> Hydrocarbon:
    """At an absolute pressure."""
    fetch(mixtures.scratch, FEED, mixtures.moles, slots)
    fluids = flash_moles(eos, mixtures, np.int64(OWN), slots, water, pressure, _TOLERANCE)  # type: ignore[arg-type]
    if eos.dissolves:
        renew_activity(eos, mixtures, slots, fluids, pressure)
    return fluids


@kernel
def set_outflow(
    eos: EosTables,
    mixtures: Mixtures,
    slots: Slots,
    fluids: Hydrocarbon,
    from_vapor: tuple[Lanes, Lanes],
    outflow: Three,
) -> None:
    """A reservoir m3 of `outflow` has a surface volume of water, and volumes of oil and gas."""
    scratch, (water, oil, gas) = mixtures.scratch, outflow
    set_contents(eos, scratch, fluids, from_vapor)
    for i in range(eos.components):
        put(scratch, STEP, i, oil * take(scratch, IN_OIL, i) + gas * take(scratch, IN_GAS, i))
    if eos.dissolves:
        put(scratch, STEP, eos.co2, take(scratch, STEP, eos.co2) + water * fluids.dissolved)
    write_back(scratch, STEP, mixtures.stream, slots)
    write_back(scratch, IN_OIL, mixtures.in_oil, slots)
    write_back(scratch, IN_GAS, mixtures.in_gas, slots)


@inlined
def carry_level(mixtures: Mixtures, work: Substeps, count: int) -> None:
    """Across the first so many level faces."""
    for group in range(len(mixtures.moles)):
        moles, stream = mixtures.moles[group], mixtures.stream[group]
        for face in range(count):
            amount = scaled_row(stream, work.upstream[face], work.volume[face])
            add_row(moles, work.downstream[face], amount)
            add_row(moles, work.upstream[face], -1.0 * amount)


@inlined
def _carried(volume: Lanes, before: Lanes, after: Lanes) -> Lanes:
    return maximum(volume, 0.0) * before + minimum(volume, 0.0) * after


@inlined
def _in_column(column: int, value: Lanes) -> Four:
    first, second = value * (1.0 * (column == 0)), value * (1.0 * (column == 1))
    return first, second, value * (1.0 * (column == 2)), value * (1.0 * (column == 3))


@inlined
def carry_sloped(
    eos: EosTables, mixtures: Mixtures, origin: Slots, target: Slots, crossing: Three
) -> None:
    """Across eight faces. `crossing` is as the `outflow` of `set_outflow`, and signed."""
    water, oil, gas = crossing
    if eos.dissolves:
        in_water = mixtures.in_water
        dissolved = _carried(water, gather(in_water, origin)[1], gather(in_water, target)[1])
        moles, column = mixtures.moles[eos.co2 // 4], eos.co2 % 4
        scatter_add(moles, origin, _in_column(column, 0.0 - dissolved))
        scatter_add(moles, target, _in_column(column, dissolved))
    for group in range(len(mixtures.moles)):
        in_oil, in_gas, moles = (
            mixtures.in_oil[group],
            mixtures.in_gas[group],
            mixtures.moles[group],
        )
        a, b, c, d = (
            gather(in_oil, origin),
            gather(in_oil, target),
            gather(in_gas, origin),
            gather(in_gas, target),
        )
        first = _carried(oil, a[0], b[0]) + _carried(gas, c[0], d[0])
        second = _carried(oil, a[1], b[1]) + _carried(gas, c[1], d[1])
        third = _carried(oil, a[2], b[2]) + _carried(gas, c[2], d[2])
        fourth = _carried(oil, a[3], b[3]) + _carried(gas, c[3], d[3])
        scatter_add(moles, origin, (0.0 - first, 0.0 - second, 0.0 - third, 0.0 - fourth))
        scatter_add(moles, target, (first, second, third, fourth))
