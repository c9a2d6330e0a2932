"""Peaceman wells whose connections are check valves."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.compiler.plan.schedule import Mode
from wagopt.compiler.plan.wells import Well
from wagopt.runtime.simulate.builtin.cells import Cells
from wagopt.runtime.simulate.builtin.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.memory import Singles
from wagopt.runtime.simulate.builtin.mesh import Layout
from wagopt.runtime.simulate.builtin.tables import Tables
from wagopt.runtime.simulate.builtin.timeline import Controls

_BHP, _LIQUID_RATE = int(Mode.BHP), int(Mode.LIQUID_RATE)


class Wells(NamedTuple):
    """Pressures are signed so that more means more flow: a producer's are negated."""

    first: Ints  # (wells + 1,): each well's run of connections
    sign: Floats  # 1 for an injector, -1 for a producer
    limit: Floats  # absolute and unsigned
    water_cut_limit: Floats
    cell: Ints  # per connection, like all below
    zone: Ints
    index_: Floats
    descent: Floats  # from the connection above, or from the reference depth


class Flows(NamedTuple):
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


def connect(wells: tuple[Well, ...], reservoir: Reservoir) -> Wells:
    """The wells of one realization, without their connections to inactive cells."""
    positions = Layout(*reservoir.pore_volume.shape).positions()
    cell, descent, index = [], [], []
    for well, well_index in zip(wells, reservoir.well_index, strict=True):
        at = tuple(well.cells.T[::-1])
        depth = reservoir.grid.depth[at]
        reference = depth[0] if well.reference_depth is None else well.reference_depth
        cell.append(positions[at])
        descent.append(np.diff(depth, prepend=reference))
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
        descent=np.concatenate(descent),
    )


def idle_flows(wells: Wells) -> Flows:
    """Before the first step."""
    flows = Flows(*np.zeros((5, wells.sign.size)), *np.zeros((4, wells.cell.size)))
    flows.openness[:] = 1.0
    return flows


@kernel
def flow_wells(
    tables: Tables, wells: Wells, controls: Controls, step: int, cells: Cells, flows: Flows
) -> None:
    """Each well's pressure and its connections' rates, given the cells' pressures."""
    for well in range(wells.sign.size):
        first, end, sign = wells.first[well], wells.first[well + 1], wells.sign[well]
        mode, target = controls.mode[step, well], controls.target[step, well]
        # From the bottom up, since a stretch of wellbore holds what enters below it.
        below = below_weight = 0.0
        for c in range(end - 1, first - 1, -1):
            cell = wells.cell[c]
            water, oil, gas = (
                cells.mobility[0, cell],
                cells.mobility[1, cell],
                cells.mobility[2, cell],
            )
            index = wells.index_[c] * controls.valves[step, well, wells.zone[c]]
            flows.conductance[c] = index * flows.openness[well] * (water + oil + gas)
            if sign > 0:
                stream = cells.stream[cells.pressure.size + c]
                share = controls.gas_share[step, well]
                _inject(tables, stream, cells.pvt[cell], share, mode == _BHP)
                flows.yield_[c] = stream[0] + stream[2]
                weight = stream[0] * tables.water_weight + stream[2] * tables.gas_weight
            else:
                counted = oil * cells.content[0, cell]
                if mode == _LIQUID_RATE:
                    counted += water / cells.pvt[cell, 0]
                flows.yield_[c] = counted / (water + oil + gas + 1e-30)
                index += 1e-6 * wells.index_[c]
                for phase in range(3):
                    below += index * cells.mobility[phase, cell]
                    below_weight += index * cells.mobility[phase, cell] * cells.weight[phase, cell]
                weight = below_weight / (below + 1e-30)
            flows.threshold[c] = weight * wells.descent[c]
        head = 0.0
        for c in range(first, end):
            head += flows.threshold[c]
            flows.threshold[c] = sign * (cells.pressure[wells.cell[c]] - head)

        limit = sign * ((target if mode == _BHP else wells.limit[well]) - tables.datum)
        drive = limit
        if mode != _BHP:
            drive = _drive_for(flows, first, end, target * flows.openness[well], limit)
        flows.bhp[well] = sign * drive + tables.datum
        conductance = flow = most = 0.0
        for c in range(first, end):
            most += flows.conductance[c] * max(limit - flows.threshold[c], 0.0)
            if drive <= flows.threshold[c]:
                flows.conductance[c] = 0.0
            flows.rate[c] = flows.conductance[c] * max(drive - flows.threshold[c], 0.0)
            conductance += flows.conductance[c]
            flow += flows.rate[c]
        flows.rate_conductance[well] = conductance if drive < limit else 0.0
        flows.headroom[well] = most / (flow + 1e-30)


@inlined
def _inject(tables: Tables, stream: Singles, pvt: Singles, share: float, by_time: bool) -> None:
    """Set the mass in a reservoir m3 of what a connection injects."""
    if not by_time:
        share = share * pvt[1] / (share * pvt[1] + (1 - share) * pvt[0])
    stream[0] = (1 - share) / pvt[0]
    stream[2] = share / pvt[1]
    stream[3] = stream[0] if tables.foam_strength > 0 else 0.0


@inlined
def _drive_for(flows: Flows, first: int, end: int, target: float, limit: float) -> float:
    """The signed BHP that gives a rate, or the limit. The rate is convex and piecewise linear
    in it, so Newton's method from the limit closes at least one connection each time."""
    drive = limit
    if target <= 0:
        for c in range(first, end):
            if flows.conductance[c] > 0:
                drive = min(drive, flows.threshold[c])
        return drive
    for _ in range(end - first + 1):
        slope = offset = 0.0
        for c in range(first, end):
            if drive > flows.threshold[c]:
                slope += flows.conductance[c] * flows.yield_[c]
                offset += flows.conductance[c] * flows.yield_[c] * flows.threshold[c]
        if slope == 0 or (target + offset) / slope >= drive:
            break
        drive = (target + offset) / slope
    return drive


@kernel
def shut_in_watered_out(wells: Wells, stream: Singles, flows: Flows) -> None:
    """Close producers past their water cut, one step after the moment they passed it.

    That moment falls within a step, so the well is partly open in the next: NPV has no jump.
    """
    for well in range(wells.sign.size):
        water = liquid = 0.0
        for c in range(wells.first[well], wells.first[well + 1]):
            water += flows.rate[c] * stream[wells.cell[c], 0]
            liquid += flows.rate[c] * (stream[wells.cell[c], 0] + stream[wells.cell[c], 1])
        before, limit = flows.water_cut[well], wells.water_cut_limit[well]
        if wells.sign[well] < 0 and liquid > 0:
            flows.water_cut[well] = water / liquid
        if flows.openness[well] < 1:
            flows.openness[well] = 0.0
        elif flows.water_cut[well] > limit:
            flows.openness[well] = (limit - before) / (flows.water_cut[well] - before)
