"""Capillary diffusion, which is stiff where its curve is steep and both phases are mobile.

Cells take substeps for it, up to a limit. Where that is not enough, the phases' counterflow is
slowed to what evens the pressures out within a few substeps, as an implicit step would. That is
stable for any curve, and leaves a reservoir at equilibrium as it is.
"""

from wagopt.runtime.simulate.builtin.fluid.phases import TINY
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH, Lanes, maximum, minimum
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Four,
    Singles,
    Where,
    add,
    listed,
    load,
    store,
)

_STABLE = 0.4  # the most stiffness that a face may have in a substep
_MOST_SUBSTEPS = 30.0


@inlined
def _stiffness(before: Four, after: Four, water_rise: Lanes, gas_rise: Lanes) -> Lanes:
    """The share of a difference in capillary pressure that a unit transmissibility removes,
    from the mobilities on its two sides."""
    water, oil = maximum(before[0], after[0]), maximum(before[1], after[1])
    gas = maximum(before[2], after[2])
    parting = water_rise * water * (oil + gas) + gas_rise * gas * (oil + water)
    return parting / (water + oil + gas + TINY)


@inlined
def damping(rock: Lanes, before: Four, after: Four, first: Four, second: Four) -> Lanes:
    """The factor on what parts the phases, from the two sides' mobilities and capillary states."""
    stiffness = rock * _stiffness(before, after, first[2] + second[2], first[3] + second[3])
    return _STABLE / maximum(stiffness, _STABLE)


@inlined
def _mobilities(cells: Cells, at: Where) -> Four:
    mobility = cells.mobility
    gas = load(mobility[2], at)
    return load(mobility[0], at), load(mobility[1], at), gas, gas


@inlined
def _add_face(mesh: Mesh, cells: Cells, need: Singles, face: int, at: Where, to: Where) -> None:
    water_rise = load(cells.capillary[2], at) + load(cells.capillary[2], to)
    gas_rise = load(cells.capillary[3], at) + load(cells.capillary[3], to)
    stiffness = _stiffness(_mobilities(cells, at), _mobilities(cells, to), water_rise, gas_rise)
    stiffness = load(mesh.transmissibility, face) * stiffness
    add(need, at, stiffness)
    add(need, to, stiffness)


@kernel
def count_capillary_substeps(mesh: Mesh, cells: Cells, need: Singles, days: float) -> None:
    """The substeps with which a cell between two like faces is not slowed."""
    size = cells.pressure.size
    for at in mesh.blocks:
        store(need, at, 0.0)
    for axis in range(3):
        for at in mesh.blocks:
            _add_face(mesh, cells, need, axis * size + at, at, at + mesh.stride[axis])
    for nnc in range(0, mesh.nncs.shape[1], WIDTH):
        before, after = listed(mesh.nncs[0], nnc), listed(mesh.nncs[1], nnc)
        _add_face(mesh, cells, need, 3 * size + nnc, before, after)
    for at in mesh.blocks:
        store(need, at, minimum(load(need, at) * (days / (2 * _STABLE)), _MOST_SUBSTEPS))
