"""Where the wells of one realization meet its cells."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.operations import Operations
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.builtin.grid.mesh import PaddedBox


class Wells(NamedTuple):
    """Connections run from the heel down. Periods are those of the `Operations`."""

    first: Ints  # (wells + 1,): each well's run of connections
    water_cut_limit: Floats  # of wells written in the language, like the next
    gas_oil_ratio_limit: Floats
    reference_depth: Floats  # (periods, wells)
    index_: Floats  # (periods, connections)
    cell: Ints  # per connection, like the next two
    zone: Ints
    depth: Floats
    listed: Ints  # the connections in the order of the Plan's wells
    of_deck: bool


def connect(
    wells: tuple[Well, ...], reservoir: Reservoir, operations: Operations, of_deck: bool
) -> Wells:
    """The wells of one realization. Nothing flows through a connection to an inactive cell."""
    first = np.cumsum([0, *(len(well.cells) for well in wells)])
    order = np.concatenate(
        [at + own for at, own in zip(first[:-1], operations.connection_order, strict=True)]
    )
    at = tuple(np.concatenate([well.cells for well in wells])[order].T[::-1])
    index = np.where(reservoir.pore_volume[at] > 0, np.hstack(operations.well_index)[:, order], 0.0)
    return Wells(
        first=first,
        water_cut_limit=np.array([well.shut_in_water_cut or np.inf for well in wells]),
        gas_oil_ratio_limit=np.array([well.shut_in_gas_oil_ratio or np.inf for well in wells]),
        reference_depth=np.array(operations.reference_depth, float, order="C"),
        index_=np.array(index, float, order="C"),
        cell=PaddedBox(*reservoir.pore_volume.shape).positions()[at],
        zone=np.concatenate([well.valve for well in wells])[order].astype(np.int64),
        depth=np.array(reservoir.grid.depth[at], float),
        listed=np.argsort(order),
        of_deck=of_deck,
    )
