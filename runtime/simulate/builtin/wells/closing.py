"""Wells that close by themselves: those that cannot flow, and those that water or gas out."""

import numpy as np

from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.grid.cells import Cells
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import BHP, LIMITS, WellControl, WellControls
from wagopt.runtime.simulate.builtin.wells.properties import surface_weight
from wagopt.runtime.simulate.builtin.wells.state import (
    Connections,
    WellFlow,
    WellFlows,
    added,
    is_closed,
)

_UNCERTAIN = 0.05  # bar: a well that has drained its cells to its limit is not closed for noise
_GRACE = 2.0  # days: Flow looks only as its steps end, and they are seldom shorter


@inlined
def reopen_if_due(
    control: WellControl, well: WellFlow, connections: Connections, day: float
) -> None:
    """Let a well that was closed try again, in the step about this day."""
    if control.retried or day - well.closed_on >= control.retest:
        well.closed_on = well.unable_since = np.inf
    if control.retried:
        well.uneconomic = False
        for connection in connections:
            connection.plugged = False


@inlined
def close_wells(
    tables: Tables, wells: Wells, controls: WellControls, step: int, cells: Cells, flows: WellFlows
) -> None:
    """As a step ends."""
    start, end = controls.days[step], controls.days[step + 1]
    for at, well in enumerate(flows.wells):
        connections = flows.connections[well.first : well.end]
        if not wells.of_deck:
            most_water, most_gas = wells.water_cut_limit[at], wells.gas_oil_ratio_limit[at]
            _shut_in(well, connections, cells.stream, most_water, most_gas)
            continue
        if controls.wells[step][at].retest > 0 and not is_closed(well):
            unable = _cannot_flow(tables, well, connections)
            well.unable_since = min(well.unable_since, start) if unable else np.inf
            if end - well.unable_since >= _GRACE:
                well.closed_on = end
        well.uneconomic, well.last_step = well.uneconomic or well.last_step, False
        well.paying_share = 1.0
        for component in range(3):
            well.last_rate[component] = well.surface_rate[component]
        for limit in range(LIMITS):
            well.cutback[limit] = 0.0


@inlined
def _cannot_flow(tables: Tables, well: WellFlow, connections: Connections) -> bool:
    """Flow's test: at its pressure limit, the well's connections together move mass backwards.

    An injector without crossflow passes it if any one connection flows.
    """
    forwards, any_flows = 0.0, False
    for connection in connections:
        rate = connection.capacity * (well.limits[BHP] - connection.threshold + _UNCERTAIN)
        weight = surface_weight(tables, connection.cell, connection.drawn)
        forwards += rate * weight / (connection.mobility + 1e-30)
        any_flows |= rate > 0
    return forwards < 0 and not (well.sign > 0 and not well.may_cross and any_flows)


@inlined
def _shut_in(
    well: WellFlow, connections: Connections, stream: Singles, most_water: float, most_gas: float
) -> None:
    """Close one of the language's producers a step after the moment when it passes a ratio.

    That moment falls within a step, so the well is partly open in the next: NPV has no jump.
    """
    rates = 0.0, 0.0, 0.0
    for connection in connections:
        rates = added(rates, stream[connection.cell], connection.rate)
    water, oil, gas = rates
    cut_before, ratio_before = well.water_cut, well.gas_oil_ratio
    if well.sign < 0 and water + oil + gas > 0:
        well.water_cut, well.gas_oil_ratio = water / (water + oil + 1e-30), gas / (oil + 1e-30)
    if well.openness < 1:
        well.openness = 0.0
        return
    if well.water_cut > most_water:
        well.openness = (most_water - cut_before) / (well.water_cut - cut_before)
    if well.gas_oil_ratio > most_gas:
        share = (most_gas - ratio_before) / (well.gas_oil_ratio - ratio_before)
        well.openness = min(well.openness, share)
