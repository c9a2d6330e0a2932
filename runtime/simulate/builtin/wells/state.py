"""What one simulation knows about its wells.

A well's pressures are signed so that more means more flow: a producer's are negated.
"""

from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.numerics.records import records
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import INJECTION_RATE, LIMITS

Components = tuple[float, float, float]  # surface volumes of water, oil and gas


class WellFlow:
    """One well at the latest pressures."""

    first: int  # its run of connections
    end: int
    sign: float  # 1 for an injector, -1 for a producer
    injects_gas: bool
    stream: int  # which, of a compositional fluid
    co2_share: float = 1.0  # of its gas, where such a fluid is flooded with CO2
    oil_moles: float  # of such a fluid, in a surface m3 of its oil
    may_cross: bool
    efficiency: float
    limits: Annotated[Floats, np.float64, LIMITS]
    counted: Annotated[Singles, np.float32, (LIMITS, 3)]  # each component towards each rate
    observed_voidage: float  # a further limit on its reservoir volume, unless 0
    drive: float  # the signed BHP
    surface_rate: Annotated[
        Floats, np.float64, 3
    ]  # net, in its own direction; with a deck or groups
    rate_conductance: float  # the sum of `conductance` while on a rate or stopped, else 0
    headroom: float  # the flow at the pressure limit over the flow now
    crossing: bool  # some connection flows against its direction
    stopped: bool  # so much so that nothing passes the wellhead
    group: int = -1  # that cuts it back
    potential: float  # on stream, of the rate that a group is sharing out

    # For the limits of `facilities`.
    on_plant: bool
    uncut_flow: float  # before the plant cuts it back
    offered: float  # that flow, as far as the plant's other limits allow it
    content: float  # of the fluid that is limited, in that flow
    longest_step: float  # so far
    steps_on_plant: int  # that have ended
    most_scale: float  # that its own limits allow in this substep
    passing: Annotated[Floats, np.float64, 3]  # its surface rates in this substep, unscaled
    scale: float
    mean_scale: float = 1.0  # over the step

    # The language's limits on ratios.
    water_cut: float
    gas_oil_ratio: float
    openness: float = 1.0
    # A deck's reasons to close it.
    unable_since: float = np.inf  # to flow at its pressure limit
    closed_on: float = np.inf  # for that
    uneconomic: bool
    paying_share: float = 1.0  # of this step
    last_step: bool  # it is uneconomic once this step ends
    economic_excess: float = np.nan  # the latest factor by which it broke an economic limit
    cutback: Annotated[Floats, np.float64, LIMITS]  # in the step in which it passes one, else 0
    last_rate: Annotated[Floats, np.float64, 3]  # `surface_rate` in the step before


class ConnectionFlow:
    """One connection at the latest pressures."""

    cell: int
    depth: float
    index: float
    valve: float
    plugged: bool  # by a workover
    mobility: Annotated[float, np.float32]  # of all the cell's phases
    drawn: Annotated[Singles, np.float32, 3]  # that mobility, as components
    lately_drawn: Annotated[Floats, np.float64, 3]  # in a reservoir m3, over the last few steps
    now_drawn: Annotated[Floats, np.float64, 3]  # the same of this step, as far as it has come
    held_back: float  # reservoir m3 that the plant has left in its cell, beyond what fits
    injected: Annotated[Singles, np.float32, 3]  # in a reservoir m3 from the surface
    volume_factor: Annotated[Floats, np.float64, 3]  # the room that each takes in the cell
    head: float  # the wellbore's pressure there, less the BHP
    threshold: float  # the signed BHP at which nothing flows
    capacity: float  # reservoir m3/day for each bar past it
    conductance: float  # likewise, but 0 at a closed check valve
    rate: float  # reservoir m3/day in the well's own direction
    of_mixture: float  # under crossflow: the share of the wellbore's in a reservoir m3 that leaves
    rank: int  # it takes 2^rank substeps
    slot: int  # its place among the transport's level faces


Connections = Sequence[ConnectionFlow]


class WellFlows(NamedTuple):
    """All wells of one simulation."""

    wells: Sequence[WellFlow]
    connections: Connections
    group_share: Floats  # per group: of its wells' potentials
    field_average: Floats  # pressure, Rs and Rv as the latest step began


def idle_flows(wells: Wells, groups: int) -> WellFlows:
    """Before the first step."""
    rows, connections = (
        records(WellFlow, wells.first.size - 1),
        records(ConnectionFlow, wells.cell.size),
    )
    rows["first"], rows["end"] = wells.first[:-1], wells.first[1:]
    rows["counted"][:, [Mode.WATER_RATE, Mode.LIQUID_RATE, INJECTION_RATE], 0] = 1
    rows["counted"][:, [Mode.OIL_RATE, Mode.LIQUID_RATE], 1] = 1
    rows["counted"][:, [Mode.GAS_RATE, INJECTION_RATE], 2] = 1
    connections["cell"], connections["depth"] = wells.cell, wells.depth
    return WellFlows(rows, connections, np.zeros(groups), np.zeros(3))


@inlined
def counted(well: WellFlow, limit: int, amounts: Components) -> float:
    """What components count towards one of a well's rates."""
    weights = well.counted[limit]
    return float(weights[0] * amounts[0] + weights[1] * amounts[1] + weights[2] * amounts[2])


@inlined
def components(amounts: Floats | Singles, scale: float) -> Components:
    """The first three of an array, times a number."""
    return scale * amounts[0], scale * amounts[1], scale * amounts[2]


@inlined
def added(total: Components, amounts: Floats | Singles, scale: float) -> Components:
    """A total with those."""
    water, oil, gas = components(amounts, scale)
    return total[0] + water, total[1] + oil, total[2] + gas


@inlined
def is_closed(well: WellFlow) -> bool:
    """Whether it could not flow, or no longer paid."""
    return well.closed_on < np.inf or well.uneconomic
