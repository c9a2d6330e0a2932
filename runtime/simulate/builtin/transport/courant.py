"""How many substeps explicit transport needs in each cell."""

from wagopt.runtime.simulate.builtin.aquifers import Aquifers
from wagopt.runtime.simulate.builtin.fluid.lookup import look_up_pair, look_up_region, range_share
from wagopt.runtime.simulate.builtin.fluid.phases import TINY
from wagopt.runtime.simulate.builtin.fluid.tables import SPEED_INTERVALS, SWEPT_INTERVALS, Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    WIDTH,
    Lanes,
    absolute,
    maximum,
    minimum,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Singles,
    add,
    listed,
    load,
    run,
    scatter,
    store,
)
from wagopt.runtime.simulate.builtin.pressure.balance import last_volume
from wagopt.runtime.simulate.builtin.transport.counterflow import count_counterflow_substeps
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.state import WellFlows
from wagopt.runtime.simulate.builtin.wells.streams import add_well_outflow

_DRYING = 0.03  # how far a water saturation may fall within a step


@inlined
def _driest_upstream(mesh: Mesh, cells: Cells, at: int) -> Lanes:
    """The least water saturation in a cell and in those that flow into it."""
    saturation = cells.water_saturation
    driest = load(saturation, at)
    for axis in range(3):
        behind, ahead, flux = at - mesh.stride[axis], at + mesh.stride[axis], cells.flux[axis]
        driest = minimum(driest, where(load(flux, behind) > 0.0, load(saturation, behind), 1.0))
        driest = minimum(driest, where(load(flux, at) < 0.0, load(saturation, ahead), 1.0))
    return driest


@kernel
def count_substeps(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    flows: WellFlows,
    aquifers: Aquifers,
    cells: Cells,
    need: Singles,
    days: float,
) -> None:
    """Each cell's Courant number for the whole step, and the course of its volume."""
    for at in mesh.blocks:
        store(need, at, 0.0)
    add_well_outflow(wells, flows, need)
    if aquifers.has_aquifers:
        for c in range(aquifers.cell.size):
            need[aquifers.cell[c]] += max(-aquifers.rate[c], 0.0)
    if mesh.has_nncs:
        for nnc in range(0, mesh.nncs.shape[1], WIDTH):
            across = load(cells.flux[3], nnc)
            add(need, listed(mesh.nncs[0], nnc), maximum(across, 0.0))
            add(need, listed(mesh.nncs[1], nnc), maximum(0.0 - across, 0.0))
    if tables.has_damping:
        count_counterflow_substeps(
            tables, mesh, cells, cells.image, days
        )  # the solver is done with it
    for at in mesh.blocks:
        leaving = load(need, at)
        for axis in range(3):
            behind, flux = at - mesh.stride[axis], cells.flux[axis]
            leaving = leaving + maximum(load(flux, at), 0.0) - minimum(load(flux, behind), 0.0)
        water, oil = load(cells.weight[0], at), load(cells.weight[1], at)
        contrast = absolute(water - oil)
        if tables.has_gas:
            gas = load(cells.weight[2], at)
            contrast = maximum(contrast, maximum(absolute(water - gas), absolute(oil - gas)))
        pressure, first = load(cells.pressure, at), load(cells.volume, at)
        last = last_volume(tables, mesh, cells, at)
        region = look_up_region(tables, run(at))[0]
        viscous, gravity = look_up_pair(
            tables.speed, region, range_share(tables, pressure), SPEED_INTERVALS
        )
        if not tables.has_gas:
            driest = _driest_upstream(mesh, cells, at) - _DRYING
            viscous = look_up_pair(tables.swept_speed, region, driest, SWEPT_INTERVALS)[0]
        speed = viscous * leaving + gravity * load(mesh.pull, at) * contrast
        if tables.has_scaling:
            speed = speed * load(tables.steepness, at)
        store(need, at, days * speed / (minimum(first, last) + TINY))
        if tables.has_damping:
            add(need, at, load(cells.image, at))
        scatter(cells.course, run(at), (pressure, first, last - first, last))
