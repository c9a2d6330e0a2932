"""Named tuples passed by reference, in compiled code.

Numba copies a tuple whole at each call and at each look at one of its fields. For tuples of dozens
of arrays, removing those copies is most of the compiler's work.
"""

from collections.abc import Callable
from typing import Any, TypeVar

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.imputils import impl_ret_borrowed
from numba.core.types.containers import BaseNamedTuple
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model

Named = TypeVar("Named")


class Reference(types.Type):  # type: ignore[misc, unused-ignore]
    """The type of a pointer to a named tuple, which has the tuple's fields."""

    def __init__(self, named_tuple: Any) -> None:
        self.named_tuple = named_tuple
        self.members = dict(zip(named_tuple.fields, named_tuple.types, strict=True))
        super().__init__(f"&{named_tuple}")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        return "Reference", (self.named_tuple,)


@register_model(Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Reference) -> None:
        pointer = manager.lookup(numba_type.named_tuple).get_value_type().as_pointer()
        super().__init__(manager, numba_type, pointer)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, field: str) -> Any:
        member = reference.members.get(field)
        return Reference(member) if isinstance(member, BaseNamedTuple) else member


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, field: str) -> Any:
    position = reference.named_tuple.fields.index(field)
    address = cgutils.gep_inbounds(builder, pointer, 0, position)
    if isinstance(reference.members[field], BaseNamedTuple):
        return address
    value = builder.load(address)
    # So that no store to an array's elements makes a loop read its address again.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return impl_ret_borrowed(context, builder, reference.members[field], value)


def _by_reference(_: Any, named_tuple: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = cgutils.alloca_once_value(builder, arguments[0])
        # An empty instruction that no invariant read can be moved ahead of.
        kind = ir.FunctionType(pointer.type, [pointer.type])
        return builder.asm(kind, "", "=r,0,~{memory}", [pointer], side_effect=True)

    return Reference(named_tuple)(named_tuple), emit


# Valid until the calling function returns.
by_reference: Callable[[Named], Named] = intrinsic(_by_reference)
