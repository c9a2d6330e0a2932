"""Local time steps: each cell halves the step until explicit transport is stable in it.

A cell of rank r takes 2^r substeps, and a face takes those of its faster cell. Lists are sorted
fastest first, so whatever is due at a substep is the start of each list.
"""

from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import leading_zeros

from wagopt.compiler.arrays import Ints
from wagopt.runtime.simulate.builtin.aquifers import Aquifers, list_aquifers
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.grid.mesh import Mesh
from wagopt.runtime.simulate.builtin.numerics.jit import ABSENT, inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH, absolute, where
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Indices,
    Singles,
    listed,
    load,
    run,
    scatter,
    store,
    zeros,
)
from wagopt.runtime.simulate.builtin.pressure.faces import both_weights
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.state import WellFlows
from wagopt.runtime.simulate.builtin.wells.streams import list_connections, rank_connections

RANKS = 22
CELLS, LEVEL, SLOPED = range(3)
_HALVED = 0.5 ** np.arange(RANKS + 1)


class Substeps(NamedTuple):
    """The work of one step's transport. Volumes are per substep."""

    courant: Singles  # field: the substeps that each cell needs
    rank: Indices  # field
    end: Ints  # (3, RANKS + 1): by list, how many entries have this rank or more
    cursor: Ints  # (RANKS + 1,)
    cell: Indices
    # Level faces, and well connections: all phases go one way.
    upstream: Indices
    downstream: Indices
    volume: Singles
    # Sloped faces.
    face: Indices
    before: Indices
    after: Indices
    length: Singles  # of a substep
    drive: Singles  # rows: the total volume, and gravity's pull on water, oil and gas
    rock: Singles = ABSENT  # transmissibility times `length`, for capillarity
    crowding: Singles = ABSENT


def empty_substeps(mesh: Mesh, connections: int) -> Substeps:
    """Room for one simulation, with so many connections to wells and aquifers."""
    size = mesh.pore_volume.size
    level, sloped = len(mesh.level_faces) + connections, len(mesh.sloped_faces) + WIDTH
    return Substeps(
        zeros(size),
        np.zeros(size, np.uint32),
        np.zeros((3, RANKS + 1), np.int64),
        np.zeros(RANKS + 1, np.int64),
        np.zeros(mesh.cells.size + WIDTH, np.uint32),
        np.zeros(level, np.uint32),
        np.zeros(level, np.uint32),
        zeros(level),
        np.zeros(sloped, np.uint32),
        np.zeros(sloped, np.uint32),
        np.zeros(sloped, np.uint32),
        zeros(sloped),
        zeros(sloped, 4),
        *(() if mesh.has_nncs is ABSENT else zeros(2, sloped)),
    )


@inlined
def _start_cursors(end: Ints, cursor: Ints) -> None:
    """Turn counts by rank into where each rank starts and ends."""
    total = 0
    for rank in range(RANKS, -1, -1):
        cursor[rank] = total
        total += end[rank]
        end[rank] = total


@inlined
def _take(cursor: Ints, rank: int) -> int:
    slot = np.uint32(cursor[rank])
    cursor[rank] += 1
    return slot  # type: ignore[return-value]


@inlined
def _set_drive(tables: Tables, mesh: Mesh, cells: Cells, work: Substeps, at: int) -> None:
    """For eight sloped faces of the sorted list."""
    face, before, after = listed(work.face, at), listed(work.before, at), listed(work.after, at)
    flux, rock, days = (
        load(cells.flux, face),
        load(mesh.transmissibility, face),
        load(work.length, at),
    )
    pull = 0.5 * rock * load(mesh.depth_change, face) * days
    water = pull * both_weights(tables, cells, 0, before, after)
    oil = pull * both_weights(tables, cells, 1, before, after)
    gas = pull * both_weights(tables, cells, 2, before, after)
    if mesh.has_thresholds:
        # A face that holds all phases back stays closed through the step.
        held = where(absolute(flux) > 0.0, 0.0, load(mesh.threshold, face))
        passing = where(held > 0.0, 0.0, 1.0)
        water = passing * (water - rock * days * load(cells.held[0], face))
        oil = passing * (oil - rock * days * load(cells.held[1], face))
        gas = passing * (gas - rock * days * load(cells.held[2], face))
        rock = passing * rock
    scatter(work.drive, run(at), (flux * days, water, oil, gas))
    if tables.has_capillarity:
        store(work.rock, at, rock * days)
        store(work.crowding, at, load(mesh.crowding, face))


@kernel
def sort_by_rank(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    flows: WellFlows,
    aquifers: Aquifers,
    cells: Cells,
    work: Substeps,
    days: float,
) -> int:
    """Fill the lists. Returns the highest rank: RANKS if some cell would need more."""
    rank, end, cursor = work.rank, work.end, work.cursor
    for kind in range(3):
        for r in range(RANKS + 1):
            end[kind, r] = 0
    most = np.float32(2 ** (RANKS - 1))
    for cell in mesh.cells:
        need = work.courant[cell]
        rank[cell] = 32 - leading_zeros(np.uint32(need if need < most else most))
    rank_connections(wells, flows, rank, end[LEVEL])
    if aquifers.has_aquifers:
        for cell in aquifers.cell:
            end[LEVEL, rank[cell]] += 1
    for cell in mesh.cells:
        end[CELLS, rank[cell]] += 1
    for kind, faces in (LEVEL, mesh.level_faces), (SLOPED, mesh.sloped_faces):
        for face in range(len(faces)):
            end[kind, max(rank[faces[face, 1]], rank[faces[face, 2]])] += 1

    _start_cursors(end[CELLS], cursor)
    for cell in mesh.cells:
        work.cell[_take(cursor, rank[cell])] = cell
        if tables.has_damping:
            cells.course[cell, 3] = _HALVED[rank[cell]] * days

    _start_cursors(end[LEVEL], cursor)
    flux, faces = cells.flux.flat, mesh.level_faces
    for face in range(len(faces)):
        number, before, after = faces[face, 0], faces[face, 1], faces[face, 2]
        r = max(rank[before], rank[after])
        slot, forward = _take(cursor, r), flux[number] > 0
        work.upstream[slot] = before if forward else after
        work.downstream[slot] = after if forward else before
        work.volume[slot] = abs(flux[number]) * _HALVED[r] * days
    list_connections(wells, flows, cells, cursor, work.upstream, work.downstream, work.volume, days)
    if aquifers.has_aquifers:
        list_aquifers(
            aquifers, cells, rank, cursor, work.upstream, work.downstream, work.volume, days
        )

    _start_cursors(end[SLOPED], cursor)
    faces = mesh.sloped_faces
    for face in range(len(faces)):
        before, after = faces[face, 1], faces[face, 2]
        r = max(rank[before], rank[after])
        slot = _take(cursor, r)
        work.face[slot], work.before[slot], work.after[slot] = faces[face, 0], before, after
        work.length[slot] = _HALVED[r] * days
    for at in range(0, len(faces), WIDTH):
        _set_drive(tables, mesh, cells, work, at)

    highest = RANKS
    while highest > 0 and end[CELLS, highest] == 0:
        highest -= 1
    return highest
