"""How the simulator's functions are compiled.

There are two builds of one source. The *lean* build runs a box of one rock and one dry gas. The
*full* build adds faults, regions, capillarity and the rest, each behind a flag named `has_...`
in a named tuple. For the lean build those flags and their arrays are left `ABSENT`, and code
under `if argument.has_...` is then dropped before it is compiled. A compositional fluid has
a third build: the full one, with the equation of state in place of black oil's tables.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import ir, types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.targetconfig import TargetConfig
from numba.core.types.containers import BaseNamedTuple
from numba.core.untyped_passes import IRProcessing

from wagopt.runtime.simulate.builtin.numerics.cache import cache_folder
from wagopt.runtime.simulate.builtin.numerics.linking import EntryLibrary, KernelLibrary
from wagopt.runtime.simulate.builtin.numerics.reference import Reference

Function = TypeVar("Function", bound=Callable[..., Any])

ABSENT: Any = None
ALWAYS: Any = np.int8(1)  # for a flag whose `else` is to be dropped
_KNOWN = {types.none: False, types.int8: True}


def _members(kind: Any) -> dict[str, Any]:
    kind = Reference(kind) if isinstance(kind, BaseNamedTuple) else kind
    return kind.members if isinstance(kind, Reference) else {}


@register_pass(mutates_CFG=False, analysis_only=False)
class _AbsentFlagsAreFalse(FunctionPass):  # type: ignore[misc]
    """Numba itself then prunes the branches that they guard."""

    _name = "wagopt_absent_flags_are_false"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        function = state.func_ir
        known = {
            (name, field): _KNOWN[member]
            for name, kind in zip(function.arg_names, state.args, strict=True)
            for field, member in _members(kind).items()
            if field.startswith("has_") and member in _KNOWN
        }
        for block in function.blocks.values():
            for assignment in block.find_insts(ir.Assign):
                value = assignment.value
                reads = isinstance(value, ir.Expr) and value.op == "getattr"
                if reads and (value.value.name, value.attr) in known:
                    assignment.value = ir.Const(known[value.value.name, value.attr], value.loc)
        function._definitions = build_definitions(function.blocks)
        return True


class _Compiler(CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        state = self.state
        kind = KernelLibrary if state.flags.no_cpython_wrapper else EntryLibrary
        state.library = kind(state.targetctx.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.add_pass_after(_AbsentFlagsAreFalse, IRProcessing)
        pipeline.finalize()
        return [pipeline]


def _flag_values(flags: Any) -> dict[str, Any]:
    return {**_default_flags(flags.__class__), **flags._values}


@cache
def _default_flags(kind: Any, /) -> dict[str, Any]:
    return {name: option.default for name, option in kind.options.items()}


# The same values as numba's own method, which takes a tenth of all compiling to look them up.
TargetConfig.values = _flag_values

_OPTIONS = {
    "_nrt": False,  # kernels allocate nothing, and numba's reference counts are atomic
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": _Compiler,
}


def kernel(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    # Unless it is set, `forceinline` is inherited from the first caller.
    compile_ = numba.njit(no_cpython_wrapper=True, forceinline=False, **_OPTIONS)
    return cast(Function, compile_(function))


def inlined(function: Function) -> Function:
    """Compile a function into each of its callers."""
    compile_ = numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)
    return cast(Function, compile_(function))


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL."""
    cached = cache_folder() is not None
    return cast(Function, numba.njit(cache=cached, nogil=True, **_OPTIONS)(function))
