"""What every well does through the field's life: the input of one simulation."""

from dataclasses import dataclass
from enum import IntEnum

from wagopt.compiler.arrays import Flags, Floats, Ints


class Mode(IntEnum):
    """The quantity that a well holds at its target."""

    BHP = 0
    OIL_RATE = 1
    LIQUID_RATE = 2
    WATER_RATE = 3
    GAS_RATE = 4
    RESERVOIR_RATE = 5  # only a deck sets it


FOLLOW = -1  # in place of a mode: the well does what its deck says


@dataclass(frozen=True, eq=False)
class Schedule:
    """Periods within which nothing changes in any well."""

    days: Floats  # (periods + 1,): strictly rising, from 0 to the lifetime
    mode: Ints  # (periods, wells)
    target: Floats  # (periods, wells)
    injects_gas: Flags  # (periods, wells): else water, or the well produces
    valves: Floats  # (periods, wells, zones): 1 where a well has no valve
