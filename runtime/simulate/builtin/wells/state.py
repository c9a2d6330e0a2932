"""The wells of a realization, what they are asked to do, and what they do."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.builtin.grid.mesh import PaddedBox


class WellControls(NamedTuple):
    """A schedule, averaged over each time step."""

    days: Floats  # (steps + 1,)
    mode: Ints  # (steps, wells); all injection by rate is WATER_RATE
    target: Floats
    gas_share: Floats  # of the injection: by surface volume on a rate, by time on a pressure
    valves: Floats  # (steps, wells, zones + 1): the last is open, for connections without one


class Wells(NamedTuple):
    """Pressures are signed so that more means more flow: a producer's are negated."""

    first: Ints  # (wells + 1,): each well's run of connections
    sign: Floats  # 1 for an injector, -1 for a producer
    limit: Floats  # absolute and unsigned
    water_cut_limit: Floats
    cell: Ints  # per connection, like all below
    zone: Ints
    index_: Floats
    depth_change: Floats  # from the connection above, or from the reference depth


class WellFlows(NamedTuple):
    """What the wells do at the latest pressures."""

    bhp: Floats  # per well, like the next four
    rate_conductance: Floats  # the sum of `conductance` while on a rate, else 0
    headroom: Floats  # the flow at the pressure limit over the flow now
    openness: Floats  # falls to 0 when the well is shut in
    water_cut: Floats
    rate: Floats  # per connection, like the rest: reservoir m3/day, never negative
    conductance: Floats  # the slope of `rate` with pressure
    threshold: Floats  # the signed BHP at which it starts to flow
    yield_: Floats  # what a reservoir m3 counts towards the target
    rank: Ints  # it takes 2^rank substeps
    slot: Ints  # its place among the transport's level faces


def connect(wells: tuple[Well, ...], reservoir: Reservoir) -> Wells:
    """The wells of one realization, without their connections to inactive cells."""
    positions = PaddedBox(*reservoir.pore_volume.shape).positions()
    cell, depth_change, index = [], [], []
    for well, well_index in zip(wells, reservoir.well_index, strict=True):
        at = tuple(well.cells.T[::-1])
        depth = reservoir.grid.depth[at]
        reference = depth[0] if well.reference_depth is None else well.reference_depth
        cell.append(positions[at])
        depth_change.append(np.diff(depth, prepend=reference))
        index.append(np.where(reservoir.pore_volume[at] > 0, well_index, 0.0))
    cuts = [np.inf if well.shut_in_water_cut is None else well.shut_in_water_cut for well in wells]
    return Wells(
        first=np.cumsum([0, *map(len, cell)]),
        sign=np.array([1.0 if well.injector else -1.0 for well in wells]),
        limit=np.array([well.bhp_limit for well in wells], float),
        water_cut_limit=np.array(cuts, float),
        cell=np.concatenate(cell),
        zone=np.concatenate([well.valve for well in wells]).astype(np.int64),
        index_=np.concatenate(index),
        depth_change=np.concatenate(depth_change),
    )


def idle_flows(wells: Wells) -> WellFlows:
    """Before the first step."""
    by_well, by_connection = np.zeros((5, wells.sign.size)), np.zeros((4, wells.cell.size))
    flows = WellFlows(*by_well, *by_connection, *np.zeros((2, wells.cell.size), np.int64))
    flows.openness[:] = 1.0
    return flows
