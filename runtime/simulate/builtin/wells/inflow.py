"""Peaceman wells whose connections are check valves."""

from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.state import WellControls, WellFlows, Wells

_BHP, _LIQUID_RATE = int(Mode.BHP), int(Mode.LIQUID_RATE)


@kernel
def flow_wells(
    tables: Tables, wells: Wells, controls: WellControls, step: int, cells: Cells, flows: WellFlows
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
            flows.threshold[c] = weight * wells.depth_change[c]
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
def _drive_for(flows: WellFlows, first: int, end: int, target: float, limit: float) -> float:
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
def shut_in_watered_out(wells: Wells, stream: Singles, flows: WellFlows) -> None:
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
