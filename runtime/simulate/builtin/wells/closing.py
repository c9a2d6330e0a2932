"""Wells that close by themselves: those that cannot flow, and those that water out."""

import numpy as np

from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import BHP, LIMITS, WellControls
from wagopt.runtime.simulate.builtin.wells.properties import surface_weight
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

_UNCERTAIN = 0.05  # bar: a well that has drained its cells to its limit is not closed for noise


@inlined
def is_closed(flows: WellFlows, well: int) -> bool:
    """Whether it could not flow, or no longer paid."""
    closed: bool = flows.closed_on[well] < np.inf or flows.uneconomic[well]
    return closed


@inlined
def reopen_if_due(
    wells: Wells, controls: WellControls, step: int, well: int, flows: WellFlows
) -> None:
    """Let a well that was closed try again, as a step starts."""
    middle = (controls.days[step] + controls.days[step + 1]) / 2
    if middle - flows.closed_on[well] >= controls.retest[step, well]:
        flows.closed_on[well] = np.inf
    if controls.retried[step, well]:
        flows.closed_on[well], flows.uneconomic[well] = np.inf, False
        for c in range(wells.first[well], wells.first[well + 1]):
            flows.plugged[c] = False


@inlined
def close_wells(
    tables: Tables, wells: Wells, controls: WellControls, step: int, cells: Cells, flows: WellFlows
) -> None:
    """As a step ends."""
    if not wells.of_deck:
        _shut_in_watered_out(wells, cells.stream, flows)
        return
    for well in range(flows.sign.size):
        watched = controls.retest[step, well] > 0 and not is_closed(flows, well)
        if watched and _cannot_flow(tables, wells, well, flows):
            flows.closed_on[well] = controls.days[step + 1]
        flows.uneconomic[well] |= flows.last_step[well]
        flows.last_step[well] = False
        for component in range(3):
            flows.last_rate[well, component] = flows.surface_rate[well, component]
        for limit in range(LIMITS):
            flows.cutback[well, limit] = np.inf


@inlined
def _cannot_flow(tables: Tables, wells: Wells, well: int, flows: WellFlows) -> bool:
    """Flow's test: at its pressure limit, the well's connections together move mass backwards."""
    forwards = 0.0
    for c in range(wells.first[well], wells.first[well + 1]):
        drive, drawn = flows.limits[well, BHP] - flows.threshold[c] + _UNCERTAIN, flows.drawn[c]
        weight = surface_weight(tables, wells.cell[c], drawn[0], drawn[1], drawn[2])
        forwards += flows.capacity[c] * drive * weight / (flows.mobility[c] + 1e-30)
    return forwards < 0


@inlined
def _shut_in_watered_out(wells: Wells, stream: Singles, flows: WellFlows) -> None:
    """Close the language's producers a step after the moment when they pass their water cut.

    That moment falls within a step, so the well is partly open in the next: NPV has no jump.
    """
    for well in range(flows.sign.size):
        water = liquid = 0.0
        for c in range(wells.first[well], wells.first[well + 1]):
            rate = flows.rate[c]
            water += rate * stream[wells.cell[c], 0]
            liquid += rate * (stream[wells.cell[c], 0] + stream[wells.cell[c], 1])
        before, limit = flows.water_cut[well], wells.water_cut_limit[well]
        if flows.sign[well] < 0 and liquid > 0:
            flows.water_cut[well] = water / liquid
        if flows.openness[well] < 1:
            flows.openness[well] = 0.0
        elif flows.water_cut[well] > limit:
            flows.openness[well] = (limit - before) / (flows.water_cut[well] - before)
