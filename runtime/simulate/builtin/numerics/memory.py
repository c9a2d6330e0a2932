"""Loads and stores of Lanes, in compiled code. Nothing here checks bounds.

A *field* has one number per cell. Eight neighbours load at once, and any eight others one by one.
A *row table* has four numbers per cell, and any eight rows load as four Lanes.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import types
from numba.core.types.containers import UniTuple
from numpy.typing import ArrayLike, NDArray

from wagopt.runtime.simulate.builtin.numerics.lanes import (
    INTEGERS,
    LANES,
    VECTOR,
    WIDTH,
    Lanes,
    as_vector,
    primitive,
    shuffle,
)

Singles = NDArray[np.float32]
Indices = NDArray[np.uint32]
Slots = tuple[int, ...]  # eight row numbers
Where = int | Slots  # in a field: the first of eight neighbours, or any eight
Three = tuple[Lanes, Lanes, Lanes]
Four = tuple[Lanes, Lanes, Lanes, Lanes]

_ROW = ir.VectorType(ir.FloatType(), 4)
_SLOTS = UniTuple(types.intp, WIDTH)
_FOUR = UniTuple(LANES, 4)
_CACHE_LINE = 64


def zeros(*shape: int) -> Singles:
    """An array that starts on a cache line, so that no aligned load straddles two."""
    size = 4 * int(np.prod(shape))
    raw = np.zeros(size + _CACHE_LINE, np.uint8)
    skip = -raw.ctypes.data % _CACHE_LINE
    return raw[skip : skip + size].view(np.float32).reshape(shape)


def as_rows(values: ArrayLike) -> Singles:
    """A row table of values whose last axis has four."""
    numbers = np.asarray(values)
    rows = zeros(numbers.size // 4, 4)
    rows[:] = numbers.reshape(-1, 4)
    return rows


class _Call:
    """The arguments of a primitive, while its code is emitted."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.builder = context, builder
        self.types, self.values = signature.args, values

    def data(self, position: int) -> Any:
        array = self.context.make_array(self.types[position])
        return array(self.context, self.builder, self.values[position]).data

    def integer(self, position: int) -> Any:
        return self.context.cast(
            self.builder, self.values[position], self.types[position], types.intp
        )

    def vector(self, position: int, width: int = WIDTH) -> Any:
        value, numba_type = self.values[position], self.types[position]
        return as_vector(self.context, self.builder, value, numba_type, width)

    def items(self, position: int) -> list[Any]:
        count = len(self.types[position])
        return [self.builder.extract_value(self.values[position], k) for k in range(count)]

    def field_pointer(self) -> Any:
        element = self.builder.gep(self.data(0), [self.integer(1)])
        return self.builder.bitcast(element, VECTOR.as_pointer())

    def lane_pointers(self) -> list[tuple[Any, Any]]:
        pointers = [self.builder.gep(self.data(0), [slot]) for slot in self.items(1)]
        return [(ir.IntType(32)(lane), pointer) for lane, pointer in enumerate(pointers)]

    def row_pointers(self) -> list[Any]:
        rows = self.builder.bitcast(self.data(0), _ROW.as_pointer())
        slots = self.items(1) if self.types[1] == _SLOTS else [self.integer(1)]
        return [self.builder.gep(rows, [slot]) for slot in slots]

    def read(self, pointer: Any) -> Any:
        return self.builder.load(pointer, align=4)

    def write(self, pointer: Any, value: Any) -> None:
        self.builder.store(value, pointer, align=4)

    def accumulate(self, pointer: Any, value: Any) -> None:
        self.write(pointer, self.builder.fadd(self.read(pointer), value, flags=("contract",)))

    def transpose(self, vectors: list[Any]) -> list[Any]:
        """Transpose the 4×4 block in the low halves, and the one in the high halves."""
        zips = [0, 8, 1, 9, 4, 12, 5, 13], [2, 10, 3, 11, 6, 14, 7, 15]
        pairs = [0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15]
        a, b, c, d = vectors
        zipped = [(shuffle(self.builder, a, b, z), shuffle(self.builder, c, d, z)) for z in zips]
        return [shuffle(self.builder, *two, order) for two in zipped for order in pairs]

    def rows(self, position: int) -> list[Any]:
        both = self.transpose(self.items(position))
        halves = [0, 1, 2, 3], [4, 5, 6, 7]
        return [shuffle(self.builder, two, two, half) for half in halves for two in both]


def _primitive(result: Any, arity: int, emit: Callable[[_Call], Any]) -> Any:
    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = emit(_Call(context, builder, signature, values))
        if isinstance(result, UniTuple):
            return context.make_tuple(builder, result, value)
        return context.get_dummy_value() if result == types.none else value

    return primitive(result, arity, lower)


def _load(call: _Call) -> Any:
    if call.types[1] != _SLOTS:
        return call.read(call.field_pointer())
    vector = ir.Constant(VECTOR, None)
    for lane, pointer in call.lane_pointers():
        vector = call.builder.insert_element(vector, call.read(pointer), lane)
    return vector


def _add(call: _Call) -> None:
    vector = call.vector(2)
    if call.types[1] != _SLOTS:
        call.accumulate(call.field_pointer(), vector)
        return
    for lane, pointer in call.lane_pointers():
        call.accumulate(pointer, call.builder.extract_element(vector, lane))


def _gather(call: _Call) -> list[Any]:
    rows = [call.read(pointer) for pointer in call.row_pointers()]
    joined = [shuffle(call.builder, rows[k], rows[k + 4], list(range(WIDTH))) for k in range(4)]
    return call.transpose(joined)


def _scatter(put: Callable[[_Call, Any, Any], None]) -> Callable[[_Call], None]:
    def emit(call: _Call) -> None:
        for pointer, row in zip(call.row_pointers(), call.rows(2), strict=True):
            put(call, pointer, row)

    return emit


def _run(call: _Call) -> list[Any]:
    first = call.integer(0)
    return [call.builder.add(first, first.type(k)) for k in range(WIDTH)]


def _listed(call: _Call) -> list[Any]:
    builder, first = call.builder, call.integer(1)
    pointers = [
        builder.gep(call.data(0), [builder.add(first, first.type(k))]) for k in range(WIDTH)
    ]
    return [builder.zext(builder.load(pointer), first.type) for pointer in pointers]


def _numbered(call: _Call) -> list[Any]:
    builder = call.builder
    whole = builder.fptosi(call.values[0], INTEGERS)
    index = call.context.get_value_type(types.intp)
    lanes = [builder.extract_element(whole, ir.IntType(32)(k)) for k in range(WIDTH)]
    return [builder.zext(lane, index) for lane in lanes]


def _scaled_row(call: _Call) -> Any:
    row = call.builder.fmul(call.read(call.row_pointers()[0]), call.vector(2, 4))
    return shuffle(call.builder, row, row, [0, 1, 2, 3] * 2)


def _add_row(call: _Call) -> None:
    row = shuffle(call.builder, call.values[2], call.values[2], [0, 1, 2, 3])
    call.accumulate(call.row_pointers()[0], row)


_Put = Callable[[Singles, int, Lanes | float], None]
_PutRows = Callable[[Singles, Slots, Four], None]

load: Callable[[Singles, Where], Lanes] = _primitive(LANES, 2, _load)
store: _Put = _primitive(types.none, 3, lambda c: c.write(c.field_pointer(), c.vector(2)))
add: Callable[[Singles, Where, Lanes | float], None] = _primitive(types.none, 3, _add)

# Slots: eight in a run, one eight times, eight from a list, or those that eight whole numbers name.
run: Callable[[int], Slots] = _primitive(_SLOTS, 1, _run)
repeated: Callable[[int], Slots] = _primitive(_SLOTS, 1, lambda c: [c.integer(0)] * WIDTH)
listed: Callable[[Indices, int], Slots] = _primitive(_SLOTS, 2, _listed)
numbered: Callable[[Lanes], Slots] = _primitive(_SLOTS, 1, _numbered)

gather: Callable[[Singles, Slots], Four] = _primitive(_FOUR, 2, _gather)
scatter: _PutRows = _primitive(types.none, 3, _scatter(_Call.write))
# Row by row, so a slot may repeat.
scatter_add: _PutRows = _primitive(types.none, 3, _scatter(_Call.accumulate))

# One row times a number, held in the first four lanes; and those four added to a row.
scaled_row: Callable[[Singles, int, float], Lanes] = _primitive(LANES, 3, _scaled_row)
add_row: Callable[[Singles, int, Lanes], None] = _primitive(types.none, 3, _add_row)
