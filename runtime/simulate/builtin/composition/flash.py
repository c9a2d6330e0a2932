"""The flash and the stability test of eight mixtures at once, each from where it last stood.

One loop of successive substitution does both: with the vapor fraction held at 0 or 1, it is
Michelsen's stability test. So a single phase follows its incipient phase for as long as there is
one. Where there is none, it is tested afresh only once it has moved by a share of its distance
from the spinodal, much as Rasmussen and others (2006) do.
"""

from typing import NamedTuple

from wagopt.runtime.simulate.builtin.composition.cubic import Root, fugacity_terms, solve_cubic
from wagopt.runtime.simulate.builtin.composition.scratch import (
    FEED,
    LIQUID,
    LIQUID_PULL,
    LOG_K,
    STEP,
    TESTED,
    VAPOR,
    VAPOR_PULL,
    K,
    fetch,
    put,
    take,
    write_back,
)
from wagopt.runtime.simulate.builtin.fluid.eos_tables import ATTRACTION, COVOLUME, WILSON
from wagopt.runtime.simulate.builtin.grid.mixtures import Mixtures
from wagopt.runtime.simulate.builtin.numerics.elementary import exponential, in_any_lane, logarithm
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    absolute,
    broadcast,
    maximum,
    minimum,
    square_root,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, Slots, gather, scatter

ITERATIONS, FAILURES = range(2)  # in `Mixtures.counts`
_MOST_ITERATIONS = 1000
_LONGEST = 20.0  # jump, in steps of substitution
_UNCONVERGED = 3e-3  # in ln K: a flash that ends with a larger step has failed
_ALIKE = 1e-3  # Σ (y − x)·ln K, below which two phases are one
_CLOSING = 0.05
_REACH = 0.15  # how far a stable mixture may move, over its distance from the spinodal
_FOLLOWING = -1.0  # in place of that reach: the mixture has K-values


class Equilibrium(NamedTuple):
    """The two phases' mole fractions are in the scratch memory. One phase is both."""

    vapor_fraction: Lanes
    liquid: Root
    vapor: Root


@inlined
def _divide(scratch: Singles, count: int, share: Lanes) -> tuple[Lanes, Lanes]:
    """Rachford and Rice's equation, from a guess. Sets the phases' mole fractions.

    Returns the vapor fraction, and how far outside its boundary a single phase lies.
    """
    bubble = dew = broadcast(0.0)
    most = least = broadcast(1.0)
    for i in range(count):
        k, z = exponential(take(scratch, LOG_K, i)), take(scratch, FEED, i)
        put(scratch, K, i, k)
        bubble, dew = bubble + z * (k - 1.0), dew + z * (1.0 - k) / k
        most, least = maximum(most, k), minimum(least, k)
    inside = minimum(bubble, dew)
    share = where(inside > 0.0, share, where(bubble < dew, 0.0, 1.0))
    low, high, going = broadcast(0.0), broadcast(1.0), inside
    for _ in range(40):
        if not in_any_lane(going > 0.0):
            break
        value = slope = broadcast(0.0)
        rest = 1.0 - share
        for i in range(count):
            k = take(scratch, K, i)
            term = (k - 1.0) / (rest + share * k)
            part = take(scratch, FEED, i) * term
            value, slope = value + part, slope + part * term
        low, high = where(value > 0.0, share, low), where(value > 0.0, high, share)
        # Multiplied by the distances to both poles, the function is nearly straight.
        poles = (most - 1.0) / (rest + share * most) + (least - 1.0) / (rest + share * least)
        step = value / (slope - value * poles)
        within = minimum(share + step - low, high - share - step) > -1e-7
        step = where(going > 0.0, where(within, step, 0.5 * (low + high) - share), 0.0)
        share = minimum(maximum(share + step, 0.0), 1.0)
        going = absolute(step) - where(within, 3e-3 * share * (1.0 - share), 0.0) - 2e-7
    liquid = vapor = broadcast(0.0)
    for i in range(count):
        k = take(scratch, K, i)
        x = take(scratch, FEED, i) / (1.0 - share + share * k)
        put(scratch, LIQUID, i, x)
        put(scratch, VAPOR, i, x * k)
        liquid, vapor = liquid + x, vapor + x * k
    liquid, vapor = 1.0 / liquid, 1.0 / vapor
    for i in range(count):
        put(scratch, LIQUID, i, liquid * take(scratch, LIQUID, i))
        put(scratch, VAPOR, i, vapor * take(scratch, VAPOR, i))
    return share, maximum(0.0 - inside, 0.0)


@inlined
def _roots(isotherm: Singles, scratch: Singles, pressure: Lanes) -> tuple[Root, Root]:
    """Of the liquid and the vapor. Sets their pulls."""
    count = isotherm.shape[1]
    a_liquid = b_liquid = a_vapor = b_vapor = broadcast(0.0)
    for i in range(count):
        liquid = vapor = broadcast(0.0)
        for j in range(count):
            pair = isotherm[ATTRACTION + i, j]
            liquid = liquid + pair * take(scratch, LIQUID, j)
            vapor = vapor + pair * take(scratch, VAPOR, j)
        put(scratch, LIQUID_PULL, i, liquid)
        put(scratch, VAPOR_PULL, i, vapor)
        x, y, covolume = take(scratch, LIQUID, i), take(scratch, VAPOR, i), isotherm[COVOLUME, i]
        a_liquid, a_vapor = a_liquid + x * liquid, a_vapor + y * vapor
        b_liquid, b_vapor = b_liquid + x * covolume, b_vapor + y * covolume
    return (
        solve_cubic(a_liquid * pressure, b_liquid * pressure),
        solve_cubic(a_vapor * pressure, b_vapor * pressure),
    )


@kernel
def _substitute(
    isotherm: Singles,
    mixtures: Mixtures,
    pressure: Lanes,
    share: Lanes,
    going: Lanes,
    tolerance: float,
) -> tuple[Equilibrium, Lanes]:
    """Iterate in the lanes where `going` is 1. The others' K-values stay as they are.

    Also returns the reach of those whose phases are one, whose K-values it sets to 1.
    """
    scratch, count = mixtures.scratch, isotherm.shape[1]
    reach, last = broadcast(_FOLLOWING), broadcast(0.0)
    for iteration in range(_MOST_ITERATIONS):
        share, outside = _divide(scratch, count, share)
        liquid, vapor = _roots(isotherm, scratch, pressure)
        of_liquid, of_vapor = fugacity_terms(liquid, pressure), fugacity_terms(vapor, pressure)
        constant, by_covolume = of_liquid[0] - of_vapor[0], of_liquid[1] - of_vapor[1]
        error = trend = apart = parting = broadcast(0.0)
        for i in range(count):
            x, y, log_k = take(scratch, LIQUID, i), take(scratch, VAPOR, i), take(scratch, LOG_K, i)
            step = constant + by_covolume * isotherm[COVOLUME, i] - log_k
            step = step + of_liquid[2] * take(scratch, LIQUID_PULL, i)
            step = step - of_vapor[2] * take(scratch, VAPOR_PULL, i)
            weighted = 0.5 * (x + y) * step
            error, trend = error + weighted * step, trend + weighted * take(scratch, STEP, i)
            apart, parting = apart + (y - x) * log_k, parting + (y - x) * step
            put(scratch, STEP, i, step)
        # A stable phase's incipient one matters less, the farther away its boundary is.
        allowed = tolerance + 0.03 * outside
        unsettled = where(error < allowed * allowed, 0.0, 1.0)
        # The faster two phases draw together, the farther off any other equilibrium must be.
        spinodal = minimum(maximum((0.0 - parting) / apart, 0.02), 1.0)
        near = _ALIKE + where(share * (1.0 - share) > 0.0, 0.0, _CLOSING * spinodal * spinodal)
        one = where(apart < near, where(parting < 0.0, 1.0, 1.0 - unsettled), 0.0)
        reach = where(going * one > 0.0, _REACH * spinodal, reach)
        going = going * unsettled * (1.0 - one)
        if not in_any_lane(going > 0.0):
            break
        length = going
        # A jump stirs up what converges fast, so in a hard case more plain steps lie between.
        period = 2 if iteration < 8 else 5 if iteration < 100 else 20
        if iteration % period == period - 1:
            # Jump to where a geometric series of such steps would end, but not far.
            most = minimum(maximum(0.5 * square_root(apart / error), 1.0), _LONGEST)
            length = going * maximum(1.0 / maximum(1.0 - trend / last, 1.0 / most), 0.3)
        last = error
        for i in range(count):
            put(scratch, LOG_K, i, take(scratch, LOG_K, i) + length * take(scratch, STEP, i))
    mixtures.counts[ITERATIONS] += iteration + 1
    if in_any_lane(where(error < _UNCONVERGED**2, 0.0, going) > 0.0):
        mixtures.counts[FAILURES] += 1
    for i in range(count):
        put(scratch, LOG_K, i, where(reach > 0.0, 0.0, take(scratch, LOG_K, i)))
    return Equilibrium(share, liquid, vapor), reach


@inlined
def _start_trial(
    isotherm: Singles, scratch: Singles, lanes: Lanes, side: Lanes, pressure: Lanes
) -> None:
    """K-values that hold the mixture at its bubble point (`side` 1) or its dew point (-1)."""
    count, total = isotherm.shape[1], broadcast(0.0)
    spread = minimum(maximum(1.2 - pressure * (1 / 250), 0.4), 1.0)  # Wilson's are for low pressure
    for i in range(count):
        total = total + take(scratch, FEED, i) * exponential(side * spread * isotherm[WILSON, i])
    shift = side * (logarithm(total) + 1e-3)
    for i in range(count):
        trial = spread * isotherm[WILSON, i] - shift
        put(scratch, LOG_K, i, where(lanes > 0.0, trial, take(scratch, LOG_K, i)))


@kernel
def _one_phase(isotherm: Singles, scratch: Singles, pressure: Lanes) -> Equilibrium:
    a = b = broadcast(0.0)
    for i in range(isotherm.shape[1]):
        z, pull = take(scratch, FEED, i), broadcast(0.0)
        for j in range(isotherm.shape[1]):
            pull = pull + isotherm[ATTRACTION + i, j] * take(scratch, FEED, j)
        a, b = a + z * pull, b + z * isotherm[COVOLUME, i]
        put(scratch, LIQUID, i, z)
        put(scratch, VAPOR, i, z)
        put(scratch, LIQUID_PULL, i, pull)
        put(scratch, VAPOR_PULL, i, pull)
    root = solve_cubic(a * pressure, b * pressure)
    return Equilibrium(broadcast(0.0), root, root)


@kernel
def equilibrate(
    isotherm: Singles,
    mixtures: Mixtures,
    memory: Singles,
    slots: Slots,
    pressure: Lanes,
    side: Lanes,
    tolerance: float,
) -> Equilibrium:
    """Flash the mole fractions in `FEED`. `memory` is one of `Mixtures.equilibria`.

    `side` is 1 where one phase could only boil, -1 where it could only condense, and else 0.
    """
    scratch, count, groups = mixtures.scratch, isotherm.shape[1], len(memory) // 2
    fetch(scratch, TESTED, memory[groups:-1], slots)
    share, reach, tested_at, _ = gather(memory[-1], slots)
    moved = absolute(pressure - tested_at) / pressure + 1e-9
    for i in range(count):
        z, tested = take(scratch, FEED, i), take(scratch, TESTED, i)
        moved = moved + absolute(z - tested) / square_root(z + tested)
    if not in_any_lane(where(moved < reach, 0.0, 1.0) > 0.0):
        return _one_phase(isotherm, scratch, pressure)

    fetch(scratch, LOG_K, memory[:groups], slots)
    following = where(reach < 0.0, 1.0, 0.0)
    found = Equilibrium(share, Root(share, share, share), Root(share, share, share))
    if in_any_lane(following > 0.0):
        found, ended = _substitute(isotherm, mixtures, pressure, share, following, tolerance)
        reach = where(ended > 0.0, 0.0, reach)
    if in_any_lane(where(reach < 0.0, 0.0, where(moved < reach, 0.0, 1.0)) > 0.0):
        both = where(reach > 0.0, 1.0 - absolute(side), 1.0)
        trying, side = where(reach < 0.0, 0.0, 1.0), where(both > 0.0, 1.0, side)
        reach, tested_at = where(reach < 0.0, reach, 1.0), pressure
        for _ in range(2):
            _start_trial(isotherm, scratch, trying, side, pressure)
            share = found.vapor_fraction
            found, ended = _substitute(isotherm, mixtures, pressure, share, trying, tolerance)
            reach = where(trying > 0.0, minimum(reach, ended), reach)
            trying, side = where(ended > 0.0, both, 0.0), 0.0 - side
            if not in_any_lane(trying > 0.0):
                break
        write_back(scratch, FEED, memory[groups:-1], slots)
        if in_any_lane(reach < 0.0):
            share, still = found.vapor_fraction, broadcast(0.0)
            found = _substitute(isotherm, mixtures, pressure, share, still, tolerance)[0]
        else:
            found = _one_phase(isotherm, scratch, pressure)
    turned = found.vapor.b > 1.001 * found.liquid.b
    if in_any_lane(turned):
        for i in range(count):
            put(scratch, LOG_K, i, where(turned, -1.0, 1.0) * take(scratch, LOG_K, i))
        share = where(turned, 1.0 - found.vapor_fraction, found.vapor_fraction)
        found = _substitute(isotherm, mixtures, pressure, share, broadcast(0.0), tolerance)[0]
    for i in range(count):
        log_k = take(scratch, LOG_K, i) + take(scratch, STEP, i)
        put(scratch, LOG_K, i, where(reach < 0.0, log_k, 0.0))
    write_back(scratch, LOG_K, memory[:groups], slots)
    scatter(memory[-1], slots, (found.vapor_fraction, reach, tested_at, reach))
    return found
