"""The wells' terms in the pressure equation."""

from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.state import WellFlows, Wells


@inlined
def add_well_sources(wells: Wells, flows: WellFlows, cells: Cells) -> float:
    """Add the connections to their cells' `outflow` and `mixing`. Returns the power dissipated."""
    power = 0.0
    for well in range(wells.sign.size):
        for c in range(wells.first[well], wells.first[well + 1]):
            cell, rate = wells.cell[c], flows.rate[c]
            power += rate * rate / (flows.conductance[c] + 1e-30)
            if wells.sign[well] < 0:
                cells.outflow[cell] += rate
            else:
                stream = cells.stream[cells.pressure.size + c]
                cells.outflow[cell] -= rate * stream[0] * cells.pvt[cell, 0]
                cells.mixing[1, cell] += rate * stream[2]
    return power


@inlined
def add_well_diagonal(wells: Wells, flows: WellFlows, diagonal: Singles) -> None:
    """A well on a pressure holds each of its cells on its own."""
    for well in range(wells.sign.size):
        if flows.rate_conductance[well] == 0:
            for c in range(wells.first[well], wells.first[well + 1]):
                diagonal[wells.cell[c]] += flows.conductance[c]


@inlined
def add_rate_wells(wells: Wells, flows: WellFlows, x: Singles, image: Singles) -> float:
    """A well on a rate evens out its cells' pressures. Returns its part of x·image."""
    energy = 0.0
    for well in range(wells.sign.size):
        if flows.rate_conductance[well] > 0:
            mean = 0.0
            for c in range(wells.first[well], wells.first[well + 1]):
                mean += flows.conductance[c] * x[wells.cell[c]]
            mean /= flows.rate_conductance[well]
            for c in range(wells.first[well], wells.first[well + 1]):
                excess = x[wells.cell[c]] - mean
                image[wells.cell[c]] += flows.conductance[c] * excess
                energy += flows.conductance[c] * excess * excess
    return energy
