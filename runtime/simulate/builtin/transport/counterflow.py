"""The stiffness of counterflow, as gravity and capillarity part the phases.

It is great in thin cells and on steep capillary curves, but only where two phases are mobile. So
each cell takes the substeps that its state needs as a step starts, up to a limit. Where they prove
too few, the counterflow is slowed to what is stable, much as an implicit step would slow it. A
reservoir at equilibrium stays so.

A face's *stiffness* for a cell is the share of a change in its saturation that the face undoes.
"""

from wagopt.runtime.simulate.builtin.fluid.phases import TINY
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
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
    Four,
    Singles,
    Three,
    Where,
    add,
    listed,
    load,
    store,
)
from wagopt.runtime.simulate.builtin.pressure.faces import both_weights

_STABLE = 0.9  # the most stiffness that a face may have in a substep
_FEW = 14.0  # a cell takes all the substeps that it needs, up to these
_SHARE, _MOST = 0.25, 1000.0  # and past them this share, up to these
_IMMOBILE = 1e-3  # per cP


@inlined
def _pair(
    lead: Lanes, before: Four, after: Four, first: Four, second: Four, phase: int, other: int
) -> tuple[Lanes, Lanes]:
    """Two phases, the first of which is pulled forward by `lead` more than the other."""
    forward = lead > 0.0
    going = where(forward, before[phase], before[other])
    coming = where(forward, after[other], after[phase])
    per_total = absolute(lead) / (going + coming + _IMMOBILE)
    return (
        where(forward, first[phase], first[other]) * coming * per_total,
        where(forward, second[other], second[phase]) * going * per_total,
    )


@inlined
def drift_stiffness(
    tables: Tables, pulls: Three, before: Four, after: Four, first: Four, second: Four
) -> tuple[Lanes, Lanes]:
    """Through the mobilities `before` and `after` a face, which rise by `first` and `second`."""
    here, there = _pair(pulls[0] - pulls[1], before, after, first, second, 0, 1)
    if tables.has_gas:
        water = _pair(pulls[0] - pulls[2], before, after, first, second, 0, 2)
        oil = _pair(pulls[1] - pulls[2], before, after, first, second, 1, 2)
        here = maximum(here, maximum(water[0], oil[0]))
        there = maximum(there, maximum(water[1], oil[1]))
    return here, there


@inlined
def capillary_stiffness(
    rock: Lanes, before: Four, after: Four, first: Four, second: Four
) -> tuple[Lanes, Lanes]:
    """Through capillary pressure, from the two sides' mobilities and `capillary_state`.

    Diffusion acts through all of a cell's faces at once, so `rock` includes the mesh's `crowding`.
    """
    water, oil = maximum(before[0], after[0]), maximum(before[1], after[1])
    gas = maximum(before[2], after[2])
    per_total = rock / (water + oil + gas + TINY)
    water, gas = water * (oil + gas) * per_total, gas * (oil + water) * per_total
    return first[2] * water + first[3] * gas, second[2] * water + second[3] * gas


@inlined
def _three(fields: Singles, at: Where) -> Four:
    last = load(fields[2], at)
    return load(fields[0], at), load(fields[1], at), last, last


@inlined
def _four(fields: Singles, at: Where) -> Four:
    return load(fields[0], at), load(fields[1], at), load(fields[2], at), load(fields[3], at)


@inlined
def _add_face(
    tables: Tables, mesh: Mesh, cells: Cells, need: Singles, face: int, at: Where, to: Where
) -> None:
    rock = load(mesh.transmissibility, face)
    half = 0.5 * rock * load(mesh.depth_change, face)
    first, second = _four(cells.capillary, at), _four(cells.capillary, to)
    pulls = (
        half * both_weights(tables, cells, 0, at, to) + rock * (first[0] - second[0]),
        half * both_weights(tables, cells, 1, at, to),
        half * both_weights(tables, cells, 2, at, to) + rock * (first[1] - second[1]),
    )
    before, after = _three(cells.mobility, at), _three(cells.mobility, to)
    rises = _three(cells.rise, at), _three(cells.rise, to)
    drift = drift_stiffness(tables, pulls, before, after, rises[0], rises[1])
    capillary = capillary_stiffness(rock * load(mesh.crowding, face), before, after, first, second)
    add(need, at, drift[0] + capillary[0])
    add(need, to, drift[1] + capillary[1])


@kernel
def count_counterflow_substeps(
    tables: Tables, mesh: Mesh, cells: Cells, need: Singles, days: float
) -> None:
    """The substeps that each cell takes for the sum of its faces' stiffness."""
    size = cells.pressure.size
    for at in mesh.blocks:
        store(need, at, 0.0)
    for axis in range(3):
        for at in mesh.blocks:
            _add_face(tables, mesh, cells, need, axis * size + at, at, at + mesh.stride[axis])
    for nnc in range(0, mesh.nncs.shape[1], WIDTH):
        before, after = listed(mesh.nncs[0], nnc), listed(mesh.nncs[1], nnc)
        _add_face(tables, mesh, cells, need, 3 * size + nnc, before, after)
    for at in mesh.blocks:
        wanted = load(need, at) * (days / _STABLE)
        least = minimum(wanted * _SHARE, _MOST)
        store(need, at, maximum(minimum(wanted, _FEW), least))


@inlined
def damping(stiffness: Lanes, days: Lanes) -> Lanes:
    """The factor on the pulls of a face, from its stiffness times the `days` of its substep."""
    stable = _STABLE * days + TINY
    return stable / maximum(stiffness, stable)
