"""Time steps one after another: pressure, then transport, then the wells' books."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.economics import STREAMS
from wagopt.runtime.simulate.builtin.cells import Cells
from wagopt.runtime.simulate.builtin.jit import entry, inlined
from wagopt.runtime.simulate.builtin.mesh import Mesh
from wagopt.runtime.simulate.builtin.multigrid import Matrix
from wagopt.runtime.simulate.builtin.pressure import solve_pressure
from wagopt.runtime.simulate.builtin.substeps import RANKS, Substeps, count_substeps, sort_by_rank
from wagopt.runtime.simulate.builtin.tables import Tables
from wagopt.runtime.simulate.builtin.timeline import Controls
from wagopt.runtime.simulate.builtin.transport import transport
from wagopt.runtime.simulate.builtin.wells import Flows, Wells, shut_in_watered_out

# By component (water, oil, gas), the stream that it is booked to.
_PRODUCED = tuple(STREAMS.index(f"{name}_produced") for name in ("water", "oil", "gas"))
_WATER_INJECTED, _GAS_INJECTED = STREAMS.index("water_injected"), STREAMS.index("gas_injected")


class Books(NamedTuple):
    """What a simulation records."""

    well_volumes: Floats  # (steps, wells, streams)
    bhp: Floats  # (steps, wells)
    connection_volumes: Floats  # (connections, streams)
    effort: Ints  # (steps, 3): pressure evaluations, multigrid cycles, cell updates


def empty_books(steps: int, wells: Wells) -> Books:
    """Before the first step."""
    return Books(
        np.zeros((steps, wells.sign.size, len(STREAMS))),
        np.zeros((steps, wells.sign.size)),
        np.zeros((wells.cell.size, len(STREAMS))),
        np.zeros((steps, 3), np.int64),
    )


@inlined
def _book(books: Books, step: int, well: int, connection: int, stream: int, volume: float) -> None:
    books.well_volumes[step, well, stream] += volume
    books.connection_volumes[connection, stream] += volume


@entry
def march(
    tables: Tables,
    mesh: Mesh,
    wells: Wells,
    controls: Controls,
    cells: Cells,
    flows: Flows,
    matrix: Matrix,
    work: Substeps,
    books: Books,
    first: int,
    end: int,
) -> int:
    """Take the steps from `first` to `end`. Returns the step reached: `end` if all is well."""
    for step in range(first, end):
        days = controls.days[step + 1] - controls.days[step]
        evaluations, cycles = solve_pressure(
            tables, mesh, wells, controls, step, cells, flows, matrix
        )
        count_substeps(tables, mesh, wells, flows, cells, work.courant, days)
        highest = sort_by_rank(mesh, wells, flows, cells, work, days)
        if highest == RANKS:
            return step
        updates = transport(tables, wells, controls, step, flows, cells, work, highest)
        shut_in_watered_out(wells, cells.stream, flows)

        effort = books.effort[step]
        effort[0], effort[1], effort[2] = evaluations, cycles, updates
        for well in range(wells.sign.size):
            books.bhp[step, well] = flows.bhp[well]
            for c in range(wells.first[well], wells.first[well + 1]):
                wellbore, volume = cells.pressure.size + c, flows.rate[c] * days
                if wells.sign[well] > 0:
                    _book(books, step, well, c, _WATER_INJECTED, volume * cells.stream[wellbore, 0])
                    _book(books, step, well, c, _GAS_INJECTED, volume * cells.stream[wellbore, 2])
                else:
                    for component in range(3):
                        produced = cells.mass[wellbore, component]
                        _book(books, step, well, c, _PRODUCED[component], produced)
                        cells.mass[wellbore, component] = 0.0
    return end
