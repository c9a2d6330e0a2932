"""Scratch memory in which eight mixtures are worked at once.

Each of its vectors has a number for each component. Row tables hold those in groups of four.
"""

from wagopt.runtime.simulate.builtin.grid.mixtures import SCRATCH_VECTORS
from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH, Lanes
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Four,
    Singles,
    Slots,
    gather,
    load,
    scatter,
    store,
)

(
    FEED,  # the mixture's moles, and then its mole fractions
    LIQUID,
    VAPOR,
    LIQUID_PULL,  # Σj aij·xj
    VAPOR_PULL,
    LOG_K,
    K,
    STEP,  # that substitution would take in ln K
    TESTED,  # the mixture that was last found stable
    IN_OIL,  # in a m3 of what flows as oil
    IN_GAS,
) = range(SCRATCH_VECTORS)


@inlined
def take(scratch: Singles, vector: int, component: int) -> Lanes:
    return load(scratch, (component * SCRATCH_VECTORS + vector) * WIDTH)


@inlined
def put(scratch: Singles, vector: int, component: int, values: Lanes | float) -> None:
    store(scratch, (component * SCRATCH_VECTORS + vector) * WIDTH, values)


@inlined
def take_group(scratch: Singles, vector: int, group: int) -> Four:
    at = 4 * group
    first, second = take(scratch, vector, at), take(scratch, vector, at + 1)
    return first, second, take(scratch, vector, at + 2), take(scratch, vector, at + 3)


@inlined
def fetch(scratch: Singles, vector: int, rows: Singles, slots: Slots) -> None:
    """Fill a vector from row tables (groups, rows, 4)."""
    for group in range(len(rows)):
        first, second, third, fourth = gather(rows[group], slots)
        put(scratch, vector, 4 * group, first)
        put(scratch, vector, 4 * group + 1, second)
        put(scratch, vector, 4 * group + 2, third)
        put(scratch, vector, 4 * group + 3, fourth)


@inlined
def write_back(scratch: Singles, vector: int, rows: Singles, slots: Slots) -> None:
    """The reverse of `fetch`."""
    for group in range(len(rows)):
        scatter(rows[group], slots, take_group(scratch, vector, group))
