"""One phase by Peng and Robinson's equation, in eight lanes."""

from math import sqrt
from typing import NamedTuple

from wagopt.runtime.simulate.builtin.numerics.elementary import exponential, in_any_lane, logarithm
from wagopt.runtime.simulate.builtin.numerics.jit import inlined, kernel
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    Lanes,
    absolute,
    maximum,
    minimum,
    square_root,
    where,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Three

_ROOT_2 = sqrt(2.0)


class Root(NamedTuple):
    """A phase's dimensionless attraction and covolume, and its compressibility factor."""

    a: Lanes
    b: Lanes
    z: Lanes


@inlined
def _halley(z: Lanes, second: Lanes, first: Lanes, constant: Lanes) -> Lanes:
    value = ((z + second) * z + first) * z + constant
    slope = (3.0 * z + 2.0 * second) * z + first
    return z - value * slope / maximum(slope * slope - value * (3.0 * z + second), 1e-25)


@inlined
def _attraction_term(root: Root) -> Lanes:
    a, b, z = root
    return a / (2 * _ROOT_2 * b) * logarithm((z + (1 + _ROOT_2) * b) / (z + (1 - _ROOT_2) * b))


@kernel
def _least_gibbs(a: Lanes, b: Lanes, low: Lanes, high: Lanes) -> Lanes:
    low = where(low > b, low, high)
    gain = high - low - logarithm((high - b) / (low - b))
    gain = gain - _attraction_term(Root(a, b, high)) + _attraction_term(Root(a, b, low))
    return where(gain > 0.0, low, high)


@inlined
def solve_cubic(a: Lanes, b: Lanes) -> Root:
    """The root that has the least Gibbs energy."""
    second, first, constant = b - 1.0, a - b * (3.0 * b + 2.0), b * (b * b + b - a)
    third = second * (1 / 3)
    p, q = first - second * third, third * (2.0 * third * third - first) + constant
    # The root that is farthest from the inflection, from a bound beyond it.
    size = absolute(q) + 1e-20
    reach = exponential(logarithm(size) * (1 / 3))
    reach = where(p > 0.0, minimum(reach, size / p), square_root(reach * reach - p))
    z = where(q > 0.0, 0.0 - reach, reach) - third
    z = _halley(_halley(z, second, first, constant), second, first, constant)
    middle = -0.5 * (second + z)
    gap = middle * middle - first - z * (second + z)
    spread = square_root(maximum(gap, 0.0))
    low = where(gap > 0.0, minimum(z, middle - spread), z)
    z = where(gap > 0.0, maximum(z, middle + spread), z)
    if in_any_lane(where(gap > 0.0, low - b, 0.0) > 0.0):
        z = _least_gibbs(a, b, _halley(low, second, first, constant), z)
    return Root(a, b, _halley(z, second, first, constant))


@inlined
def fugacity_terms(root: Root, pressure: Lanes) -> Three:
    """ln φ is the first, plus the next two times a component's covolume and pull."""
    term = _attraction_term(root)
    return (
        0.0 - logarithm(root.z - root.b),
        (root.z - 1.0 + term) * pressure / root.b,
        -2.0 * term * pressure / root.a,
    )


@inlined
def root_slopes(root: Root) -> tuple[Lanes, Lanes]:
    """Of the compressibility factor, with A and with B."""
    a, b, z = root
    per_slope = -1.0 / maximum((3.0 * z + 2.0 * (b - 1.0)) * z + a - b * (3.0 * b + 2.0), 1e-6)
    return (z - b) * per_slope, (z * (z - 6.0 * b - 2.0) + b * (3.0 * b + 2.0) - a) * per_slope
