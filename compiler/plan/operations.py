"""What a deck's schedule has each well do, as arrays for the built-in simulator."""

from dataclasses import dataclass
from enum import IntEnum

from wagopt.compiler.arrays import Flags, Floats, Ints


class Status(IntEnum):
    SHUT = 0
    STOP = 1  # closed at the surface only: fluid may still cross between its connections
    OPEN = 2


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
    closed until it is `retried` or its `retest` falls due.
    """

    days: Floats  # (periods + 1,): from 0 to the lifetime
    status: Ints
    injector: Flags
    injects_gas: Flags
    limits: Floats  # (periods, wells, modes)
    kept_limits: Floats  # likewise
    efficiency: Floats  # the share of the time on stream
    crossflow: Flags
    reference_depth: Floats  # of the bottom-hole pressure
    well_index: tuple[Floats, ...]  # per well: (periods, connections), 0 while shut or undrilled
    retried: Flags  # a well that was closed is tried again as the period begins
    retest: Floats  # days between tries of a well that could not flow; infinite for never
    auto_stop: Flags  # such a well is stopped, and not shut
