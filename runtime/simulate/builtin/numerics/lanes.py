"""Eight single-precision numbers as one value in compiled code.

These are LLVM's portable vectors: one AVX register, or two on SSE and NEON. Writing them out
keeps table look-ups and index lists vectorized, which the automatic vectorizer gives up on.
A plain number mixes with them freely and stands for eight copies of itself.
"""

import operator
from collections.abc import Callable
from typing import Any, Protocol

from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import lower_builtin, models, register_model, type_callable

WIDTH = 8
VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
INTEGERS = ir.VectorType(ir.IntType(32), WIDTH)


class Mask(Protocol):
    """The outcome of a comparison in each lane."""


class Lanes(Protocol):
    """A number in each lane."""

    def __add__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __sub__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __mul__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __truediv__(self, other: "Lanes | float", /) -> "Lanes": ...
    def __radd__(self, other: float, /) -> "Lanes": ...
    def __rsub__(self, other: float, /) -> "Lanes": ...
    def __rmul__(self, other: float, /) -> "Lanes": ...
    def __rtruediv__(self, other: float, /) -> "Lanes": ...
    def __gt__(self, other: "Lanes | float", /) -> Mask: ...
    def __lt__(self, other: "Lanes | float", /) -> Mask: ...


class _VectorType(types.Type):  # type: ignore[misc, unused-ignore]
    """Lanes or a Mask, as numba types them."""


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        element = ir.FloatType() if numba_type == LANES else ir.IntType(1)
        super().__init__(manager, numba_type, ir.VectorType(element, WIDTH))


LANES = _VectorType("Lanes")
MASK = _VectorType("Mask")


def shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    """Emit a vector of the given elements of two others, counted through both."""
    picks = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(first, second, picks)


def as_vector(context: Any, builder: Any, value: Any, numba_type: Any, width: int = WIDTH) -> Any:
    """Emit a number in every lane; a vector passes as it is."""
    if isinstance(numba_type, _VectorType):
        return value
    single = context.cast(builder, value, numba_type, types.float32)
    seed = builder.insert_element(ir.Constant(VECTOR, None), single, ir.IntType(32)(0))
    return shuffle(builder, seed, seed, [0] * width)


def primitive(result: Any, arity: int, lower: Callable[..., Any]) -> Any:
    """A function for compiled code, made by `lower(context, builder, signature, arguments)`."""

    def function(*arguments: object) -> None:
        raise TypeError("this function exists only in compiled code")

    # Numba reads the number of arguments from the typer's signature.
    typers: list[Callable[..., Any]] = [
        lambda a: result,
        lambda a, b: result,
        lambda a, b, c: result,
    ]
    type_callable(function)(lambda _: typers[arity - 1])
    lower_builtin(function, *[types.Any] * arity)(lower)
    return function


def _on_vectors(emit: Callable[..., Any]) -> Callable[..., Any]:
    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        typed = zip(arguments, signature.args, strict=True)
        return emit(builder, *(as_vector(context, builder, *each) for each in typed))

    return lower


def _operator(operation: Any, result: Any, emit: Callable[..., Any]) -> None:
    def typer(left: Any, right: Any) -> Any:
        known = all(side == LANES or isinstance(side, types.Number) for side in (left, right))
        return result if known and LANES in (left, right) else None

    type_callable(operation)(lambda _: typer)
    for sides in (_VectorType,) * 2, (_VectorType, types.Number), (types.Number, _VectorType):
        lower_builtin(operation, *sides)(_on_vectors(emit))


def _llvm(name: str) -> Callable[..., Any]:
    def emit(builder: Any, *values: Any) -> Any:
        signature = ir.FunctionType(VECTOR, [VECTOR] * len(values))
        function = cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.v8f32")
        return builder.call(function, values)

    return emit


def _pick(comparison: str) -> Callable[..., Any]:
    # A NaN on the left gives the right, so a bound on the right also keeps indices in range.
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(comparison, a, b), a, b)


def _total(builder: Any, value: Any) -> Any:
    for half in 4, 2, 1:
        rotated = shuffle(builder, value, value, [(k + half) % WIDTH for k in range(WIDTH)])
        value = builder.fadd(value, rotated)
    return builder.fpext(builder.extract_element(value, ir.IntType(32)(0)), ir.DoubleType())


def _lanewise(emit: Callable[..., Any], arity: int, result: Any = LANES) -> Any:
    return primitive(result, arity, _on_vectors(emit))


def _reorder(order: list[int]) -> Any:
    return _lanewise(lambda builder, a, b: shuffle(builder, a, b, order), 2)


_FUSE = ("contract",)
_operator(operator.add, LANES, lambda builder, a, b: builder.fadd(a, b, flags=_FUSE))
_operator(operator.sub, LANES, lambda builder, a, b: builder.fsub(a, b, flags=_FUSE))
_operator(operator.mul, LANES, lambda builder, a, b: builder.fmul(a, b, flags=_FUSE))
_operator(operator.truediv, LANES, lambda builder, a, b: builder.fdiv(a, b))
_operator(operator.gt, MASK, lambda builder, a, b: builder.fcmp_ordered(">", a, b))
_operator(operator.lt, MASK, lambda builder, a, b: builder.fcmp_ordered("<", a, b))

_Unary = Callable[[Lanes], Lanes]
_Binary = Callable[[Lanes, Lanes | float], Lanes]

broadcast: Callable[[float], Lanes] = _lanewise(lambda builder, value: value, 1)
where: Callable[[Mask, Lanes | float, Lanes | float], Lanes] = _lanewise(
    lambda builder, mask, a, b: builder.select(mask, a, b), 3
)
maximum: _Binary = _lanewise(_pick(">"), 2)
minimum: _Binary = _lanewise(_pick("<"), 2)
# A product that is never fused into a sum. Of two products, LLVM would choose either to fuse.
rounded_product: _Binary = _lanewise(lambda builder, a, b: builder.fmul(a, b), 2)
power: _Binary = _lanewise(_llvm("pow"), 2)
absolute: _Unary = _lanewise(_llvm("fabs"), 1)
square_root: _Unary = _lanewise(_llvm("sqrt"), 1)
truncate: _Unary = _lanewise(_llvm("trunc"), 1)
total: Callable[[Lanes], float] = _lanewise(_total, 1, types.float64)
# True in the first `count` lanes.
leading: Callable[[int], Mask] = _lanewise(
    lambda builder, count: builder.fcmp_ordered("<", VECTOR([*map(float, range(WIDTH))]), count),
    1,
    MASK,
)
# Every other element of two vectors laid end to end.
evens: _Binary = _reorder(list(range(0, 2 * WIDTH, 2)))
odds: _Binary = _reorder(list(range(1, 2 * WIDTH, 2)))
# Each of the first four elements twice.
doubled: _Unary = _lanewise(
    lambda builder, a: shuffle(builder, a, a, [k // 2 for k in range(WIDTH)]), 1
)
