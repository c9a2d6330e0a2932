"""The bottom-hole pressure at which one well flows as fast as all of its limits allow."""

import numpy as np

from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.wells.controls import BHP, LIMITS
from wagopt.runtime.simulate.builtin.wells.crossflow import drive_with_crossflow, net_rates
from wagopt.runtime.simulate.builtin.wells.state import ConnectionFlow, Connections, WellFlow


@kernel
def solve_well(well: WellFlow, connections: Connections, surface_rates: bool) -> None:
    """From its limits and its connections' `capacity` and `threshold` to its rates."""
    limit = well.limits[BHP]
    drive = _drive_without_crossflow(well, connections)
    well.crossing = well.stopped = False
    if well.may_cross:
        for connection in connections:
            well.crossing |= connection.capacity > 0 and drive < connection.threshold
        if well.crossing:
            drive = drive_with_crossflow(well, connections)

    conductance = flow = most = 0.0
    for connection in connections:
        most += connection.capacity * max(limit - connection.threshold, 0.0)
        flows = drive > connection.threshold or well.crossing
        connection.conductance = connection.capacity if flows else 0.0
        connection.rate = connection.conductance * (drive - connection.threshold)
        conductance += connection.conductance
        flow += max(connection.rate, 0.0)
    well.drive, well.headroom = drive, most / (flow + 1e-30)
    well.rate_conductance = conductance if drive != limit else 0.0
    if surface_rates:
        rates = net_rates(well, connections, drive)[0]
        for component in range(3):
            well.surface_rate[component] = 0.0 if well.stopped else max(rates[component], 0.0)


@inlined
def counted_share(well: WellFlow, connection: ConnectionFlow, limit: int) -> float:
    """What a reservoir m3 counts towards a rate, when it flows in the well's own direction."""
    weights, stream, volume = well.counted[limit], connection.injected, 1.0
    if well.sign < 0:
        stream, volume = connection.drawn, connection.mobility + 1e-30
    count: float = weights[0] * stream[0] + weights[1] * stream[1] + weights[2] * stream[2]
    return count / volume


@inlined
def _drive_without_crossflow(well: WellFlow, connections: Connections) -> float:
    """The signed BHP within all of a well's limits, if each connection is a check valve.

    A rate is then convex and piecewise linear in it, so Newton's method from above closes at
    least one connection each time.
    """
    drive: float = well.limits[BHP]
    for limit in range(BHP + 1, LIMITS):
        target = well.limits[limit]
        for _ in range(len(connections) + 1 if target < np.inf else 0):
            slope = offset = 0.0
            for connection in connections:
                if drive > connection.threshold:
                    part = connection.capacity * counted_share(well, connection, limit)
                    slope, offset = slope + part, offset + part * connection.threshold
            if slope > 0 and target <= 0:
                for connection in connections:
                    if connection.capacity > 0:
                        drive = min(drive, connection.threshold)
                return drive
            if slope == 0 or (target + offset) / slope >= drive:
                break
            drive = (target + offset) / slope
    return drive
