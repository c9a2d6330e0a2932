"""The weight of the fluid in a wellbore, between its reference depth and each connection."""

from wagopt.runtime.simulate.builtin.fluid.tables import GRAVITY, Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.properties import (
    mixture_volume,
    phase_weight,
    surface_weight,
)
from wagopt.runtime.simulate.builtin.wells.state import Connections, WellFlow, added

_TRICKLE = 0.02  # bar of drawdown: it fills a stretch of wellbore through which nothing flows


@inlined
def head_of_cell_fluids(
    tables: Tables, cells: Cells, well: WellFlow, connections: Connections, reference_depth: float
) -> None:
    """For written wells and compositional fluids: the cells' phases, mixed by mobility."""
    # From the bottom up, since a stretch of wellbore holds what enters below it.
    below = below_weight = 0.0
    for at in range(len(connections) - 1, -1, -1):
        connection = connections[at]
        if well.sign > 0:
            weight = surface_weight(tables, connection.cell, connection.injected)
            if tables.has_composition:
                heavier = tables.eos.stream_density[well.stream] - tables.eos.stream_density[0]
                weight += GRAVITY * heavier * connection.injected[2]
        else:
            index = connection.index * connection.valve + 1e-6 * connection.index
            for phase in range(3):
                mobility, own_weight = phase_weight(cells, connection.cell, phase)
                below += index * mobility
                below_weight += index * mobility * own_weight
            weight = below_weight / (below + 1e-30)
        above = connections[at - 1].depth if at else reference_depth
        connection.head = weight * (connection.depth - above)
    _add_up(connections)


@inlined
def head_of_wellbore_flow(
    tables: Tables,
    well: WellFlow,
    connections: Connections,
    streams: Singles,
    reference_depth: float,
) -> None:
    """For a deck's wells, as in Flow: what passes each stretch, at the pressure there.

    It goes by the well's latest rates and pressures.
    """
    passing, idle = (0.0, 0.0, 0.0), (1e-12, 0.0, 0.0)
    for at in range(len(connections) - 1, -1, -1):
        connection = connections[at]
        if connection.index == 0:
            connection.head = 0.0
            continue
        entering, trickle = -well.sign * connection.rate, _TRICKLE * connection.index
        if entering < 0:
            passing = added(passing, streams[at], entering)
        else:
            passing = added(passing, connection.drawn, entering / (connection.mobility + 1e-30))
        if well.sign > 0:
            idle = added(idle, connection.injected, trickle * connection.mobility)
        else:
            idle = added(idle, connection.drawn, trickle)

        top, top_head = reference_depth, 0.0
        for above in range(at - 1, -1, -1):
            if connections[above].index > 0:
                top, top_head = connections[above].depth, connections[above].head
                break
        pressure = well.sign * well.drive + (top_head + connection.head) / 2
        mixture = abs(passing[0]) + idle[0], abs(passing[1]) + idle[1], abs(passing[2]) + idle[2]
        weight = surface_weight(tables, connection.cell, mixture)
        weight /= mixture_volume(tables, connection.cell, mixture, pressure)
        connection.head = weight * (connection.depth - top)
    _add_up(connections)


@inlined
def _add_up(connections: Connections) -> None:
    for at in range(1, len(connections)):
        connections[at].head += connections[at - 1].head
