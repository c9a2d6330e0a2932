"""The bottom-hole pressure at which one well flows as fast as all of its limits allow."""

import numpy as np

from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import (
    BHP,
    LIMITS,
)
from wagopt.runtime.simulate.builtin.wells.crossflow import drive_with_crossflow, net_rates
from wagopt.runtime.simulate.builtin.wells.state import WellFlows


@kernel
def solve_well(wells: Wells, flows: WellFlows, well: int) -> None:
    """From its limits and its connections' `capacity` and `threshold` to its rates."""
    first, end, limit = wells.first[well], wells.first[well + 1], flows.limits[well, BHP]
    for c in range(first, end):
        flows.conductance[c] = flows.capacity[c]
    drive = _drive_without_crossflow(wells, flows, well, limit)
    crossing = flows.stopped[well] = False
    if flows.may_cross[well]:
        for c in range(first, end):
            crossing |= flows.conductance[c] > 0 and drive < flows.threshold[c]
        if crossing:
            drive = drive_with_crossflow(wells, flows, well, limit)
    flows.crossing[well], flows.drive[well] = crossing, drive

    conductance = flow = most = 0.0
    for c in range(first, end):
        most += flows.conductance[c] * max(limit - flows.threshold[c], 0.0)
        if drive <= flows.threshold[c] and not crossing:
            flows.conductance[c] = 0.0
        flows.rate[c] = flows.conductance[c] * (drive - flows.threshold[c])
        conductance += flows.conductance[c]
        flow += max(flows.rate[c], 0.0)
    flows.rate_conductance[well] = conductance if drive != limit else 0.0
    flows.headroom[well] = most / (flow + 1e-30)
    if wells.of_deck:
        rates = net_rates(wells, flows, well, drive)[0]
        for component in range(3):
            rate = 0.0 if flows.stopped[well] else max(rates[component], 0.0)
            flows.surface_rate[well, component] = rate


@inlined
def counted_share(flows: WellFlows, well: int, c: int, limit: int) -> float:
    """What a reservoir m3 counts towards a rate, when it flows in the well's own direction."""
    weights, stream, volume = flows.counted[well, limit], flows.injected[c], 1.0
    if flows.sign[well] < 0:
        stream, volume = flows.drawn[c], flows.mobility[c] + 1e-30
    count: float = weights[0] * stream[0] + weights[1] * stream[1] + weights[2] * stream[2]
    return count / volume


@inlined
def _drive_without_crossflow(wells: Wells, flows: WellFlows, well: int, limit: float) -> float:
    """The signed BHP within all of a well's limits, if each connection is a check valve.

    A rate is then convex and piecewise linear in it, so Newton's method from above closes at
    least one connection each time.
    """
    first, end, drive = wells.first[well], wells.first[well + 1], limit
    for rate in range(BHP + 1, LIMITS):
        target = flows.limits[well, rate]
        for _ in range(end - first + 1 if target < np.inf else 0):
            slope = offset = 0.0
            for c in range(first, end):
                if drive > flows.threshold[c]:
                    part = flows.conductance[c] * counted_share(flows, well, c, rate)
                    slope, offset = slope + part, offset + part * flows.threshold[c]
            if slope > 0 and target <= 0:
                for c in range(first, end):
                    if flows.conductance[c] > 0:
                        drive = min(drive, flows.threshold[c])
                return drive
            if slope == 0 or (target + offset) / slope >= drive:
                break
            drive = (target + offset) / slope
    return drive
