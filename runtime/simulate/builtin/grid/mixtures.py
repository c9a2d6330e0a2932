"""What one simulation of a compositional fluid knows about its cells, beyond `Cells`."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, zeros

SCRATCH_VECTORS = 11
OWN, MIXED = range(2)  # a cell's fluids as they are, and with a step's inflow


class Mixtures(NamedTuple):
    """Amounts are in kmol. Row tables are (groups, rows, 4), with components in groups of four."""

    # The state.
    moles: Singles  # with those that are dissolved in water
    in_water: Singles  # rows: CO2's activity coefficient, and its amount in a surface m3 of water
    # What the next flash starts from: ln K, the mixture last tested, and a row of numbers.
    equilibria: Singles  # (OWN and MIXED, 2 × groups + 1, cells, 4)
    well_equilibria: Singles  # (stages, 2 × groups + 1, wells, 4)
    # Fields of the pressure equation.
    content: Singles  # (oil and gas, components, size): in a reservoir m3
    mixing: Singles  # (components, size): what flows in in a day
    saturation: Singles  # (oil and gas, size), like the next
    from_vapor: Singles  # the vapor's share of what flows as each
    # Row tables of the transport.
    stream: Singles  # in a reservoir m3 of outflow
    in_oil: Singles  # and of each phase
    in_gas: Singles
    exchanged: Floats  # (steps, injected and produced, components)
    counts: Ints  # of the flashes' iterations and failures
    scratch: Singles


def empty_mixtures(
    components: int,
    size: int,
    connections: int = 0,
    wells: int = 0,
    stages: int = 0,
    steps: int = 0,
) -> Mixtures:
    """Room for so many cells, and for a simulation's wells."""
    groups, rows = -(-components // 4), size + connections + 1
    in_water = zeros(rows, 4)
    in_water[:, 0] = 1.0
    return Mixtures(
        moles=zeros(groups, rows, 4),
        in_water=in_water,
        equilibria=zeros(2, 2 * groups + 1, size, 4),
        well_equilibria=zeros(stages, 2 * groups + 1, wells, 4),
        content=zeros(2, components, size),
        mixing=zeros(components, size),
        saturation=zeros(2, size),
        from_vapor=zeros(2, size),
        stream=zeros(groups, rows, 4),
        in_oil=zeros(groups, size, 4),
        in_gas=zeros(groups, size, 4),
        exchanged=np.zeros((steps, 2, components)),
        counts=np.zeros(2, np.int64),
        scratch=zeros(4 * groups * SCRATCH_VECTORS * WIDTH),
    )
