"""The limits of `facilities` in the pressure equation.

The producers that give most of a fluid are cut back to one common rate of it. Shares of potential,
as in a deck's groups, would choke a well for the faintest trace. Injectors do get such shares.

A producer is judged by what its cells gave lately, and not by their mobilities now: cutting back
raises the pressure, which dissolves gas, so that steps would go from choked to open and back.
"""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.bottom_hole import counted_share, solve_well
from wagopt.runtime.simulate.builtin.wells.controls import BHP, INJECTION_RATE, GroupControl
from wagopt.runtime.simulate.builtin.wells.state import (
    Connections,
    WellFlow,
    WellFlows,
    components,
    counted,
)

# The limit on all that an injector takes also serves to throttle a producer.
THROTTLE = INJECTION_RATE
_GAS_RATE = int(Mode.GAS_RATE)
_ROUNDS = 2  # the second knows how cutting back changes the layers' shares
_LATEST = 0.6  # the last step's weight in what a cell gave lately; with more, NPV is rougher
_BREAKTHROUGH = 1.5  # a rise by more than this factor is believed at once
_RELIEF = 1.5  # full steps
_GAS_FACTOR = 0.005  # about: it only makes a producer's phases count alike in its flow


@inlined
def start_on_plant(
    well: WellFlow, connections: Connections, deferred: Singles, days: float
) -> None:
    """As a step begins.

    What a substep held back overfills its cell. That is worked off over a few full steps: at once,
    it would be a surge of pressure.
    """
    well.mean_scale = 1.0
    whole = well.counted[THROTTLE]
    whole[1], whole[2] = (0.0, 1.0) if well.sign > 0 else (1.0, _GAS_FACTOR)
    if not well.on_plant:
        return
    well.steps_on_plant += 1
    weight = _LATEST if well.steps_on_plant > 1 else 1.0
    well.longest_step = max(well.longest_step, days)
    kept = 1 / (1 + days / (_RELIEF * well.longest_step))
    for connection in connections:
        connection.held_back = kept * max(connection.held_back, 0.0)
        if connection.held_back > 0:
            deferred[connection.cell] = max(deferred[connection.cell], connection.held_back)
        lately, now = connection.lately_drawn, connection.now_drawn
        for component in range(3):
            lately[component] += weight * (now[component] - lately[component])
            now[component] = 0.0


@kernel
def limit_plant(plant: GroupControl, number: int, flows: WellFlows) -> None:
    """Cut the producers back, or after them the injectors."""
    produced = 0.0
    for well in flows.wells:
        if well.sign < 0:
            gas = _expected(well, flows.connections[well.first : well.end], _GAS_RATE)
            produced += gas * well.co2_share
        if (well.sign > 0) == plant.injects:
            well.on_plant, well.uncut_flow = True, _flow(well)
    for limit in range(BHP + 1, THROTTLE):
        most = plant_limit(plant, limit, produced, flows.wells)
        if most < np.inf:
            _hold(plant.injects, number, limit, most, flows)


@inlined
def plant_limit(
    plant: GroupControl, limit: int, produced: float, wells: Sequence[WellFlow]
) -> float:
    """On one rate, while so much CO2 is produced. Only the CO2 in injected gas is bought."""
    if not (plant.injects and limit == _GAS_RATE):
        return float(plant.limits[limit])
    purest = 1e-30
    for well in wells:
        if well.sign > 0 and well.surface_rate[2] > 0:
            purest = max(purest, well.co2_share)
    return (plant.purchase + plant.reinjection * produced) / purest


@inlined
def _hold(injects: bool, number: int, limit: int, most: float, flows: WellFlows) -> None:
    for well in flows.wells:
        well.offered = _flow(well) if (well.sign > 0) == injects else 0.0
        well.content, well.potential = 0.0, 1.0
        if injects and well.offered > 0:
            well.potential = _gas_potential(well, flows.connections[well.first : well.end])
    for turn in range(_ROUNDS):
        total = 0.0
        for well in flows.wells:
            if well.offered > 0 and _flow(well) > 0:
                connections = flows.connections[well.first : well.end]
                well.content = _expected(well, connections, limit) / _flow(well)
            total += well.content * well.offered
        if turn == 0 and total <= most:
            return
        share = common_share(flows.wells, most)
        for well in flows.wells:
            if well.content > 0:
                flow = min(share * well.potential / well.content, well.offered)
                if flow < well.offered or well.group == number:
                    well.group, well.limits[THROTTLE] = number, flow
                    solve_well(well, flows.connections[well.first : well.end], well.group >= 0)
        flows.group_share[number] = min(share, 1.0) if injects else 0.0


@inlined
def _gas_potential(well: WellFlow, connections: Connections) -> float:
    potential = 0.0
    for connection in connections:
        rate = connection.capacity * max(well.limits[BHP] - connection.threshold, 0.0)
        potential += rate * counted_share(well, connection, _GAS_RATE) / well.efficiency
    return potential


@inlined
def _flow(well: WellFlow) -> float:
    return counted(well, THROTTLE, components(well.surface_rate, 1.0))


@inlined
def _expected(well: WellFlow, connections: Connections, limit: int) -> float:
    """One of a well's surface rates over the step."""
    now = counted(well, limit, components(well.surface_rate, 1.0))
    if well.sign > 0 or well.steps_on_plant == 0:
        return now
    rate = 0.0
    for connection in connections:
        rate += connection.rate * counted(well, limit, components(connection.lately_drawn, 1.0))
    return max(rate, now / _BREAKTHROUGH)


@inlined
def common_share(wells: Sequence[WellFlow], most: float) -> float:
    """Of the wells' potentials, at which the `content` of what they have `offered` is the most.

    The total is concave in the share, so each round from below frees at least one more well.
    """
    share = 0.0
    for _ in wells:
        slope, left = 0.0, most
        for well in wells:
            if share * well.potential < well.content * well.offered:
                slope += well.potential
            else:
                left -= well.content * well.offered
        if slope == 0 or left / slope <= share:
            break
        share = left / slope
    return share
