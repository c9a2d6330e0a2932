"""A wellbore that takes fluid from some cells and gives it to others.

As in Flow's standard well, all that enters is mixed, and what leaves is that mixture. A
connection's reservoir rate is linear in the BHP, whichever way it flows.
"""

from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import BHP, LIMITS
from wagopt.runtime.simulate.builtin.wells.state import WellFlows

Components = tuple[float, float, float]

_STOPPED = -1  # in place of a limit: the net flow, which is to be 0
_PRECISION = 1e-9  # bar


@inlined
def counted(flows: WellFlows, well: int, limit: int, amounts: Components) -> float:
    """What components count towards a rate."""
    weights = flows.counted[well, limit]
    count: float = weights[0] * amounts[0] + weights[1] * amounts[1] + weights[2] * amounts[2]
    return count


@inlined
def room_for(flows: WellFlows, c: int, amounts: Components) -> float:
    """The reservoir volume of components that enter a connection's cell."""
    factor = flows.volume_factor[c]
    water = factor[0] * amounts[0]
    # Oil that lacks the cell's dissolved gas is smaller, but a straight line must not reach 0.
    rest = max(factor[1] * amounts[1] + factor[2] * amounts[2], 0.5 * amounts[1])
    room: float = water + rest + 1e-30
    return room


@kernel
def net_rates(wells: Wells, flows: WellFlows, well: int, drive: float) -> tuple[Components, float]:
    """Surface rates at a signed BHP, and a reservoir rate that is 0 where they are."""
    first, end, sign = wells.first[well], wells.first[well + 1], flows.sign[well]
    water = oil = gas = entering = leaving = 0.0
    for c in range(first, end):
        into_cell = sign * flows.conductance[c] * (drive - flows.threshold[c])
        if into_cell < 0:
            scale = -into_cell / flows.mobility[c]
            water += scale * flows.drawn[c, 0]
            oil += scale * flows.drawn[c, 1]
            gas += scale * flows.drawn[c, 2]
            entering -= into_cell
        else:
            leaving += into_cell
    if entering == 0 and sign < 0:
        return (0.0, 0.0, 0.0), -leaving
    if leaving == 0 and sign > 0:
        return (0.0, 0.0, 0.0), -entering

    returned = fresh = fresh_water = fresh_gas = 0.0
    for c in range(first, end):
        into_cell = sign * flows.conductance[c] * (drive - flows.threshold[c])
        if into_cell > 0:
            room = room_for(flows, c, (water, oil, gas))
            returned += into_cell / room
            # An injector's connections share what entered, and fill up from the surface.
            spare = into_cell * (1 - room / leaving)
            fresh += spare
            fresh_water += spare * flows.injected[c, 0]
            fresh_gas += spare * flows.injected[c, 2]
    if sign > 0:
        return (fresh_water, 0.0, fresh_gas), fresh
    kept = 1 - returned
    return (kept * water, kept * oil, kept * gas), kept * entering


@inlined
def _excess(wells: Wells, flows: WellFlows, well: int, limit: int, drive: float) -> float:
    rates, net = net_rates(wells, flows, well, drive)
    if limit == _STOPPED:
        return net
    excess: float = counted(flows, well, limit, rates) - flows.limits[well, limit]
    return excess


@kernel
def _root(wells: Wells, flows: WellFlows, well: int, limit: int, low: float, high: float) -> float:
    """The signed BHP between two others that just meets a limit, by the Illinois method."""
    under, over = _excess(wells, flows, well, limit, low), _excess(wells, flows, well, limit, high)
    if under >= 0 or over <= 0:
        return low if under >= 0 else high
    drive, side = low, 0
    for _ in range(100):
        last, drive = drive, (low * over - high * under) / (over - under)
        excess = _excess(wells, flows, well, limit, drive)
        if excess == 0 or (side != 0 and abs(drive - last) < _PRECISION):
            break
        if excess > 0:
            high, over, under, side = drive, excess, under * (0.5 if side > 0 else 1.0), 1
        else:
            low, under, over, side = drive, excess, over * (0.5 if side < 0 else 1.0), -1
    return drive


@kernel
def drive_with_crossflow(wells: Wells, flows: WellFlows, well: int, limit: float) -> float:
    """The signed BHP within all of a well's limits. If that would reverse it, the well stops."""
    lowest, highest = 1e30, -1e30
    for c in range(wells.first[well], wells.first[well + 1]):
        if flows.conductance[c] > 0:
            lowest, highest = min(lowest, flows.threshold[c]), max(highest, flows.threshold[c])
    drive = limit
    rates, net = net_rates(wells, flows, well, drive)
    stopped = net <= 0
    for rate in range(BHP + 1, LIMITS):
        stopped |= flows.limits[well, rate] <= 0 < counted(flows, well, rate, rates)
    flows.stopped[well] = stopped
    if stopped:
        return _root(wells, flows, well, _STOPPED, lowest, highest)
    for rate in range(BHP + 1, LIMITS):
        if counted(flows, well, rate, rates) > flows.limits[well, rate]:
            drive = _root(wells, flows, well, rate, lowest, drive)
            rates = net_rates(wells, flows, well, drive)[0]
    return drive


@kernel
def mix_wellbore(
    wells: Wells,
    flows: WellFlows,
    well: int,
    streams: Singles,
    entered: Components,
    surfactant: float,
) -> float:
    """Set the `streams` of the connections that flow into their cells, from all that `entered`.

    Returns the share of it that they would take to fill their volumes. They never take more
    than all, and they take all unless the well produces.
    """
    first, end, sign = wells.first[well], wells.first[well + 1], flows.sign[well]
    returned = 0.0
    for c in range(first, end):
        if sign * flows.rate[c] > 0:
            returned += sign * flows.rate[c] / room_for(flows, c, entered)
    takes_all = sign > 0 or flows.stopped[well] or returned > 1
    for c in range(first, end):
        if sign * flows.rate[c] > 0:
            stream = streams[c]
            scale = 1 / (room_for(flows, c, entered) * (returned if takes_all else 1.0))
            stream[0], stream[1] = scale * entered[0], scale * entered[1]
            stream[2], stream[3] = scale * entered[2], scale * surfactant
    return returned
