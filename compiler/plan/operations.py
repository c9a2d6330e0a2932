"""What a deck's schedule has each well do, as arrays for the built-in simulator."""

from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.schedule import Mode
from wagopt.compiler.plan.wells import Well


class Status(IntEnum):
    SHUT = 0
    STOP = 1  # closed at the surface only: fluid may still cross between its connections
    OPEN = 2


class EconomicLimit(IntEnum):
    """A producer's lowest rates while on stream, then its highest ratios."""

    OIL_RATE = 0
    GAS_RATE = 1
    WATER_CUT = 2
    GAS_OIL_RATIO = 3
    WATER_GAS_RATIO = 4


class GroupLimits(NamedTuple):
    """A group has one entry for its production, and one for each fluid that it injects.

    Those for production come first. No well is limited by two of a deck's at once. Each limit is
    infinite where there is none.
    """

    injects: Flags  # (groups,), like the next
    gas: Flags
    members: Flags  # (periods, groups, wells): producers and injectors alike
    limits: Floats  # (periods, groups, modes)
    reinjection: Floats  # (periods, groups): a share of its production of that fluid
    voidage_replacement: Floats  # a share of the reservoir volume that it produces
    purchase: Floats  # what it may inject beyond its reinjection
    is_plant: Flags  # (groups,): it stands for the study's `facilities`, after the deck's groups


@dataclass(frozen=True, eq=False)
class Operations:
    """Periods within which the deck changes nothing. Arrays are by period, then by well.

    Where a Schedule's mode is FOLLOW, the well has `status`, `injector`, `injects_gas` and
    `limits`, and flows as fast as its limits allow. Under any other mode it is open in the role of
    its `Well`, and has `kept_limits` with the Schedule's target in place of that mode's. A rate
    target of 0 shuts it. The remaining arrays hold in both cases.

    A set of limits is indexed by `Mode`. The pressure is a producer's lowest or an injector's
    highest. Rates are at the surface while the well is on stream, and infinite where there is none.

    A well that follows its deck is closed once it cannot flow at its pressure limit, and stays
    closed until it is `retried` or its `retest` falls due. One that an economic limit closes
    stays so until it is `retried`, and for good under any other mode.
    """

    days: Floats  # (periods + 1,): from 0 to the lifetime
    status: Ints
    injector: Flags
    injects_gas: Flags
    stream: Ints  # of a compositional fluid: which gas it injects, whoever sets its target
    limits: Floats  # (periods, wells, modes)
    kept_limits: Floats  # likewise
    efficiency: Floats  # the share of the time on stream
    crossflow: Flags
    reference_depth: Floats  # of the bottom-hole pressure
    well_index: tuple[Floats, ...]  # per well: (periods, connections), 0 while shut or undrilled
    retried: Flags  # a well that was closed is tried again as the period begins
    retest: Floats  # days between tries of a well that could not flow; infinite for never
    auto_stop: Flags  # such a well is stopped, and not shut
    observed: Floats  # (periods, wells, 3): water, oil and gas whose reservoir volume is a limit
    economic_limits: Floats  # (periods, wells, EconomicLimit): 0 where there is none
    workover: Flags  # past a ratio it loses its worst connection, and is not closed
    connection_order: tuple[Ints, ...]  # per well: its connections from the heel on
    groups: GroupLimits


@dataclass(frozen=True, eq=False)
class History:
    """What a deck does before day 0, with wells of its own. They all follow it."""

    wells: tuple[Well, ...]
    operations: Operations  # its days end at 0


def idle_operations(days: Floats, wells: tuple[Well, ...]) -> Operations:
    """To be filled in: every well shut, with no limit but its own on pressure."""
    shape = days.size - 1, len(wells)
    limits = np.full((*shape, len(Mode)), np.inf)
    limits[..., Mode.BHP] = [well.bhp_limit for well in wells]
    return Operations(
        days=days,
        status=np.full(shape, int(Status.SHUT)),
        injector=np.tile([well.injector for well in wells], (shape[0], 1)),
        injects_gas=np.zeros(shape, dtype=np.bool_),
        stream=np.zeros(shape, dtype=np.int64),
        limits=limits,
        kept_limits=limits.copy(),
        efficiency=np.ones(shape),
        crossflow=np.zeros(shape, dtype=np.bool_),
        reference_depth=np.zeros(shape),
        well_index=tuple(np.zeros((shape[0], len(well.cells))) for well in wells),
        retried=np.zeros(shape, dtype=np.bool_),
        retest=np.full(shape, np.inf),
        auto_stop=np.zeros(shape, dtype=np.bool_),
        observed=np.zeros((*shape, 3)),
        economic_limits=np.zeros((*shape, len(EconomicLimit))),
        workover=np.zeros(shape, dtype=np.bool_),
        connection_order=tuple(np.arange(len(well.cells)) for well in wells),
        groups=unlimited_groups(shape[0], 0, shape[1]),
    )


def unlimited_groups(periods: int, groups: int, wells: int) -> GroupLimits:
    """To be filled in."""
    return GroupLimits(
        injects=np.zeros(groups, dtype=np.bool_),
        gas=np.zeros(groups, dtype=np.bool_),
        members=np.zeros((periods, groups, wells), dtype=np.bool_),
        limits=np.full((periods, groups, len(Mode)), np.inf),
        reinjection=np.full((periods, groups), np.inf),
        voidage_replacement=np.full((periods, groups), np.inf),
        purchase=np.zeros((periods, groups)),
        is_plant=np.zeros(groups, dtype=np.bool_),
    )
