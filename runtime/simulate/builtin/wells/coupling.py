"""The wells' terms in the pressure equation."""

from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.state import WellFlows


@inlined
def add_well_sources(has_gas: bool, wells: Wells, flows: WellFlows, cells: Cells) -> float:
    """Add the connections to their cells' `outflow` and `mixing`. Returns the power dissipated."""
    power = 0.0
    for well in range(flows.sign.size):
        for c in range(wells.first[well], wells.first[well + 1]):
            cell, into_cell = wells.cell[c], flows.sign[well] * flows.rate[c]
            power += into_cell * into_cell / (flows.conductance[c] + 1e-30)
            if into_cell <= 0:
                cells.outflow[cell] -= into_cell
                continue
            stream = cells.stream[cells.pressure.size + c]
            cells.outflow[cell] -= into_cell * stream[0] * flows.volume_factor[c, 0]
            if has_gas:
                cells.mixing[0, cell] += into_cell * stream[1]
                cells.mixing[1, cell] += into_cell * stream[2]
            else:
                cells.outflow[cell] -= into_cell * stream[1] * flows.volume_factor[c, 1]
    return power


@inlined
def add_well_diagonal(wells: Wells, flows: WellFlows, diagonal: Singles) -> None:
    """A well on a pressure holds each of its cells on its own."""
    for well in range(flows.sign.size):
        if flows.rate_conductance[well] == 0:
            for c in range(wells.first[well], wells.first[well + 1]):
                diagonal[wells.cell[c]] += flows.conductance[c]


@inlined
def add_rate_wells(wells: Wells, flows: WellFlows, x: Singles, image: Singles) -> float:
    """A well on a rate evens out its cells' pressures. Returns its part of x·image."""
    energy = 0.0
    for well in range(flows.sign.size):
        if flows.rate_conductance[well] > 0:
            mean = _mean(wells, flows, well, x)
            for c in range(wells.first[well], wells.first[well + 1]):
                excess = x[wells.cell[c]] - mean
                image[wells.cell[c]] += flows.conductance[c] * excess
                energy += flows.conductance[c] * excess * excess
    for group in range(flows.group_share.size):
        energy += _add_group(wells, flows, group, x, image)
    return energy


@inlined
def _mean(wells: Wells, flows: WellFlows, well: int, x: Singles) -> float:
    mean = 0.0
    for c in range(wells.first[well], wells.first[well + 1]):
        mean += flows.conductance[c] * x[wells.cell[c]]
    return float(mean / flows.rate_conductance[well])


@inlined
def _add_group(wells: Wells, flows: WellFlows, group: int, x: Singles, image: Singles) -> float:
    """A group on a rate evens out its wells' pressures, since it shares by their potentials."""
    conductance, mean, energy = 1e-30, 0.0, 0.0
    for well in range(flows.sign.size):
        if flows.group[well] == group and flows.rate_conductance[well] > 0:
            conductance += flows.rate_conductance[well]
            mean += flows.rate_conductance[well] * _mean(wells, flows, well, x)
    for well in range(flows.sign.size):
        if flows.group[well] == group and flows.rate_conductance[well] > 0:
            excess = _mean(wells, flows, well, x) - mean / conductance
            for c in range(wells.first[well], wells.first[well + 1]):
                image[wells.cell[c]] += flows.group_share[group] * flows.conductance[c] * excess
            energy += flows.group_share[group] * flows.rate_conductance[well] * excess * excess
    return energy
