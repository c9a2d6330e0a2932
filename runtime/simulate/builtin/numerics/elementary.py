"""The exponential and the logarithm of Lanes, to single precision. LLVM's go lane by lane."""

from collections.abc import Callable
from math import log
from typing import Any

from llvmlite import ir
from numba.core import types

from wagopt.runtime.simulate.builtin.numerics.jit import inlined
from wagopt.runtime.simulate.builtin.numerics.lanes import (
    INTEGERS,
    LANES,
    VECTOR,
    WIDTH,
    Lanes,
    Mask,
    maximum,
    minimum,
    primitive,
    truncate,
)

_LOG_2 = log(2.0)
_LOG_2_HEAD = 0.693359375  # few enough bits that its multiples are exact
_MANTISSA = INTEGERS([23] * WIDTH)
_ROOT_HALF = INTEGERS([0x3F3504F3] * WIDTH)  # as its bits


def _emit_exponent(_: Any, builder: Any, __: Any, values: Any) -> Any:
    bits = builder.sub(builder.bitcast(values[0], INTEGERS), _ROOT_HALF)
    return builder.sitofp(builder.ashr(bits, _MANTISSA), VECTOR)


def _emit_scaled(_: Any, builder: Any, __: Any, values: Any) -> Any:
    shift = builder.shl(builder.fptosi(values[1], INTEGERS), _MANTISSA)
    return builder.bitcast(builder.add(builder.bitcast(values[0], INTEGERS), shift), VECTOR)


def _emit_any(_: Any, builder: Any, __: Any, values: Any) -> Any:
    bits = builder.bitcast(values[0], ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", bits, bits.type(0))


# The power of 2 that is nearest to a positive number; and a number times a whole power of 2.
_exponent: Callable[[Lanes], Lanes] = primitive(LANES, 1, _emit_exponent)
_scaled: Callable[[Lanes, Lanes], Lanes] = primitive(LANES, 2, _emit_scaled)
in_any_lane: Callable[[Mask], bool] = primitive(types.boolean, 1, _emit_any)


@inlined
def exponential(x: Lanes) -> Lanes:
    """Flat beyond ±40."""
    x = minimum(maximum(x, -40.0), 40.0)
    whole = truncate(x * (1 / _LOG_2) + 64.5) - 64.0
    r = x - whole * _LOG_2_HEAD - whole * (_LOG_2 - _LOG_2_HEAD)
    square = r * r
    tail = (1 / 24 + r * (1 / 120)) + square * (1 / 720 + r * (1 / 5040))
    return _scaled((1.0 + r) + square * ((0.5 + r * (1 / 6)) + square * tail), whole)


@inlined
def logarithm(x: Lanes) -> Lanes:
    """Of positive numbers."""
    whole = _exponent(x)
    rest = _scaled(x, 0.0 - whole)
    r = (rest - 1.0) / (rest + 1.0)
    s = r * r
    return whole * _LOG_2 + r * ((2.0 + s * (2 / 3)) + s * s * (0.4 + s * (2 / 7)))
