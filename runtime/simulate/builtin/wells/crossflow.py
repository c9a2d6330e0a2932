"""A wellbore that takes fluid from some cells and gives it to others.

As in Flow's standard well, all that enters is mixed, and what leaves is that mixture. A
connection's reservoir rate is linear in the BHP, whichever way it flows.
"""

import numpy as np

from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.controls import (
    BHP,
    LIMITS,
)
from wagopt.runtime.simulate.builtin.wells.state import (
    Components,
    ConnectionFlow,
    Connections,
    WellFlow,
    added,
    counted,
)

_PRECISION = 1e-9  # bar


@inlined
def _room_for(connection: ConnectionFlow, amounts: Components) -> float:
    """The reservoir volume of components that enter a connection's cell."""
    (water, oil, gas), factor = amounts, connection.volume_factor
    # Oil that lacks the cell's dissolved gas is smaller, but a straight line must not reach 0.
    return float(factor[0] * water + max(factor[1] * oil + factor[2] * gas, 0.5 * oil) + 1e-30)


@inlined
def _into_cell(well: WellFlow, connection: ConnectionFlow, drive: float) -> float:
    rate = connection.capacity * (drive - connection.threshold)
    return well.sign * (rate if well.crossing else max(rate, 0.0))


@kernel
def net_rates(well: WellFlow, connections: Connections, drive: float) -> tuple[Components, float]:
    """Surface rates at a signed BHP, and a reservoir rate that is 0 where they are."""
    entered = fresh = nothing = 0.0, 0.0, 0.0
    entering = leaving = 0.0
    for connection in connections:
        rate = _into_cell(well, connection, drive)
        if rate < 0:
            entered = added(entered, connection.drawn, -rate / connection.mobility)
        entering, leaving = entering + max(-rate, 0.0), leaving + max(rate, 0.0)
    if (leaving if well.sign > 0 else entering) == 0:
        return nothing, -entering - leaving

    kept, filled = 1.0, 0.0
    for connection in connections:
        rate = _into_cell(well, connection, drive)
        if rate > 0:
            room = _room_for(connection, entered)
            kept -= rate / room
            # An injector's connections share what entered, and fill up from the surface.
            spare = rate * (1 - room / leaving)
            fresh, filled = added(fresh, connection.injected, spare), filled + spare
    if well.sign > 0:
        return fresh, filled
    return (kept * entered[0], kept * entered[1], kept * entered[2]), kept * entering


@inlined
def _excess(well: WellFlow, connections: Connections, limit: int, drive: float) -> float:
    """Over a limit on a rate. For `BHP`, the net flow."""
    rates, net = net_rates(well, connections, drive)
    return net if limit == BHP else float(counted(well, limit, rates) - well.limits[limit])


@inlined
def _root(well: WellFlow, connections: Connections, limit: int, low: float, high: float) -> float:
    """The signed BHP between two others at which an excess is 0, by the Illinois method."""
    under, over = _excess(well, connections, limit, low), _excess(well, connections, limit, high)
    if under >= 0 or over <= 0:
        return low if under >= 0 else high
    drive, side = low, 0
    for _ in range(100):
        last, drive = drive, (low * over - high * under) / (over - under)
        excess = _excess(well, connections, limit, drive)
        if excess == 0 or (side != 0 and abs(drive - last) < _PRECISION):
            break
        if excess > 0:
            high, over, under, side = drive, excess, under * (0.5 if side > 0 else 1.0), 1
        else:
            low, under, over, side = drive, excess, over * (0.5 if side < 0 else 1.0), -1
    return drive


@inlined
def drive_with_crossflow(well: WellFlow, connections: Connections) -> float:
    """The signed BHP within all of a well's limits. If that would reverse it, the well stops."""
    lowest, highest = np.inf, -np.inf
    for connection in connections:
        if connection.capacity > 0:
            lowest, highest = min(lowest, connection.threshold), max(highest, connection.threshold)
    drive: float = well.limits[BHP]
    rates, net = net_rates(well, connections, drive)
    well.stopped = net <= 0
    for limit in range(BHP + 1, LIMITS):
        well.stopped |= well.limits[limit] <= 0 < counted(well, limit, rates)
    if well.stopped:
        return _root(well, connections, BHP, lowest, highest)
    for limit in range(BHP + 1, LIMITS):
        if counted(well, limit, rates) > well.limits[limit]:
            drive = _root(well, connections, limit, lowest, drive)
            rates = net_rates(well, connections, drive)[0]
    return drive


@kernel
def mix_wellbore(
    well: WellFlow,
    connections: Connections,
    streams: Singles,
    mixture: Components,
    surfactant: float,
) -> float:
    """Set the `streams` of the connections that flow into their cells, from all that enters.

    Returns the share of it that they would take to fill their volumes. They never take more
    than all, and they take all unless the well produces.
    """
    returned = 0.0
    for connection in connections:
        returned += max(well.sign * connection.rate, 0.0) / _room_for(connection, mixture)
    takes_all = well.sign > 0 or well.stopped or returned > 1
    for at, connection in enumerate(connections):
        if well.sign * connection.rate > 0:
            scale = 1 / (_room_for(connection, mixture) * (returned if takes_all else 1.0))
            for component in range(3):
                streams[at, component] = scale * mixture[component]
            streams[at, 3], connection.of_mixture = scale * surfactant, scale
    return returned
