"""What one simulation knows about its wells."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.schedule import Mode
from wagopt.runtime.simulate.builtin.numerics.memory import Singles
from wagopt.runtime.simulate.builtin.wells.connections import Wells
from wagopt.runtime.simulate.builtin.wells.controls import INJECTION_RATE, LIMITS


class WellFlows(NamedTuple):
    """Pressures are signed so that more means more flow: a producer's are negated.

    Components are water, oil and gas, as surface volumes.
    """

    field_average: Floats  # pressure, Rs and Rv as the latest step began
    group_share: Floats  # per group: of its wells' potentials
    # Per well.
    sign: Floats  # 1 for an injector, -1 for a producer
    limits: Floats  # (wells, LIMITS)
    counted: Singles  # (wells, LIMITS, 3): what each component counts towards each rate
    may_cross: Flags
    drive: Floats  # the signed BHP
    surface_rate: Floats  # (wells, 3): net, in the well's own direction; for a deck only
    rate_conductance: Floats  # the sum of `conductance` while on a rate or stopped, else 0
    headroom: Floats  # the flow at the pressure limit over the flow now
    crossing: Flags  # some connection flows against the well's direction
    stopped: Flags  # nothing passes the wellhead
    group: Ints  # that cuts it back, or -1
    potential: Floats  # at its pressure limit, of the rate that a group is sharing out
    # Per well, of its closing.
    openness: Floats  # falls to 0 when the well is shut in for its water cut
    water_cut: Floats
    closed_on: Floats  # the day when it was last found unable to flow; infinite while it can
    uneconomic: Flags
    last_step: Flags  # it is uneconomic once this step ends
    economic_excess: Floats  # the latest factor by which it broke an economic limit; or NaN
    cutback: Floats  # (wells, LIMITS): for the step in which it passes one
    last_rate: Floats  # (wells, 3): `surface_rate` in the step before
    # Per connection.
    plugged: Flags  # by a workover
    capacity: Floats  # its index times `mobility`
    rate: Floats  # reservoir m3/day in the well's own direction
    conductance: Floats  # the slope of `rate` with pressure: `capacity`, or 0 at a check valve
    threshold: Floats  # the signed BHP at which nothing flows
    head: Floats  # the wellbore's pressure there, less the BHP
    mobility: Singles  # of all the cell's phases
    drawn: Singles  # (connections, 3): that mobility, as components
    injected: Singles  # (connections, 3): a reservoir m3 of what comes from the surface
    volume_factor: Floats  # (connections, 3): the room that each component takes in the cell
    rank: Ints  # it takes 2^rank substeps
    slot: Ints  # its place among the transport's level faces


def idle_flows(wells: Wells, groups: int) -> WellFlows:
    """Before the first step."""
    count, connections = wells.first.size - 1, wells.cell.size
    counted = np.zeros((LIMITS, 3), np.float32)
    counted[[Mode.WATER_RATE, Mode.LIQUID_RATE, INJECTION_RATE], 0] = 1
    counted[[Mode.OIL_RATE, Mode.LIQUID_RATE], 1] = 1
    counted[[Mode.GAS_RATE, INJECTION_RATE], 2] = 1
    return WellFlows(
        field_average=np.zeros(3),
        group_share=np.zeros(groups),
        sign=np.zeros(count),
        limits=np.zeros((count, LIMITS)),
        counted=np.tile(counted, (count, 1, 1)),
        may_cross=np.zeros(count, bool),
        drive=np.zeros(count),
        surface_rate=np.zeros((count, 3)),
        rate_conductance=np.zeros(count),
        headroom=np.zeros(count),
        crossing=np.zeros(count, bool),
        stopped=np.zeros(count, bool),
        group=np.full(count, -1),
        potential=np.zeros(count),
        openness=np.ones(count),
        water_cut=np.zeros(count),
        closed_on=np.full(count, np.inf),
        uneconomic=np.zeros(count, bool),
        last_step=np.zeros(count, bool),
        economic_excess=np.full(count, np.nan),
        cutback=np.full((count, LIMITS), np.inf),
        last_rate=np.zeros((count, 3)),
        plugged=np.zeros(connections, bool),
        capacity=np.zeros(connections),
        rate=np.zeros(connections),
        conductance=np.zeros(connections),
        threshold=np.zeros(connections),
        head=np.zeros(connections),
        mobility=np.zeros(connections, np.float32),
        drawn=np.zeros((connections, 3), np.float32),
        injected=np.zeros((connections, 3), np.float32),
        volume_factor=np.zeros((connections, 3)),
        rank=np.zeros(connections, np.int64),
        slot=np.zeros(connections, np.int64),
    )
