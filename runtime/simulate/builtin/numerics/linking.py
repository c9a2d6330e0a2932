"""Turns the simulator into machine code in one piece.

Numba would optimize each function with a copy of all that it calls, and make machine code of that
too, though only Python's entries are ever run. Here a function is only translated, and an entry
gathers what it needs and optimizes it once.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary


class _NoEnvironments:
    """A code generator that hands no Python objects to code that will never run."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def set_env(self, name: str, environment: object) -> None:
        pass

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class KernelLibrary(_Library):
    """Of a function that only compiled functions call."""

    @property
    def codegen(self) -> Any:
        return _NoEnvironments(self._codegen)

    def finalize(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        return 0


class EntryLibrary(_Library):
    """Of a function that Python calls."""

    def finalize(self) -> None:
        self._linking_libraries = _callers_first(self)
        self._own = {function.name for function in self.get_defined_functions()}
        super().finalize()

    def _optimize_final_module(self) -> None:
        for function in self.get_defined_functions():
            if function.name not in self._own:
                function.linkage = llvm.Linkage.internal
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


def _callers_first(entry: Any) -> list[Any]:
    """The linker takes from a library only what is wanted by then."""
    order: dict[Any, None] = {}

    def visit(library: Any) -> None:
        for callee in library._linking_libraries:
            if callee not in order:
                if isinstance(callee, KernelLibrary):
                    visit(callee)
                order[callee] = None

    visit(entry)
    return list(order)[::-1]
