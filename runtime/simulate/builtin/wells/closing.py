"""Wells that close by themselves: those that cannot flow, and those that water out."""

import numpy as np

from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import BHP, WellControls
from wagopt.runtime.simulate.builtin.wells.properties import surface_weight
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_UNCERTAIN = 0.05  # bar: a well that has drained its cells to its limit is not closed for noise


@inlined
def reopen_if_due(controls: WellControls, step: int, well: int, flows: WellFlows) -> None:
    """Let a well that could not flow try again."""
    middle = (controls.days[step] + controls.days[step + 1]) / 2
    due = middle - flows.closed_on[well] >= controls.retest[step, well]
    if due or controls.retried[step, well]:
        flows.closed_on[well] = np.inf


@inlined
def close_if_unable(
    tables: Tables,
    wells: Wells,
    controls: WellControls,
    step: int,
    well: int,
    cells: Cells,
    flows: WellFlows,
) -> None:
    """Flow's test: at its pressure limit, the well's connections together move mass backwards."""
    day = controls.days[step]
    if flows.closed_on[well] < day or controls.retest[step, well] < controls.days[step + 1] - day:
        return
    limit, forwards = controls.limits[step, well, BHP] - tables.datum, 0.0
    for c in range(wells.first[well], wells.first[well + 1]):
        cell, drawn = wells.cell[c], flows.drawn[c]
        drive = flows.sign[well] * (limit + flows.head[c] - cells.pressure[cell]) + _UNCERTAIN
        index = wells.index_[controls.period[step], c] * controls.valves[step, well, wells.zone[c]]
        forwards += index * drive * surface_weight(tables, cell, drawn[0], drawn[1], drawn[2])
    if forwards < 0:
        flows.closed_on[well] = day


@kernel
def shut_in_watered_out(wells: Wells, stream: Singles, flows: WellFlows) -> None:
    """Close producers past their water cut, one step after the moment they passed it.

    That moment falls within a step, so the well is partly open in the next: NPV has no jump.
    """
    for well in range(flows.sign.size):
        water = liquid = 0.0
        for c in range(wells.first[well], wells.first[well + 1]):
            rate = 0.0 if flows.stopped[well] else max(flows.rate[c], 0.0)
            water += rate * stream[wells.cell[c], 0]
            liquid += rate * (stream[wells.cell[c], 0] + stream[wells.cell[c], 1])
        before, limit = flows.water_cut[well], wells.water_cut_limit[well]
        if flows.sign[well] < 0 and liquid > 0:
            flows.water_cut[well] = water / liquid
        if flows.openness[well] < 1:
            flows.openness[well] = 0.0
        elif flows.water_cut[well] > limit:
            flows.openness[well] = (limit - before) / (flows.water_cut[well] - before)
