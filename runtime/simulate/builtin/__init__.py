"""The built-in black-oil simulator. Importing it loads numba."""

from wagopt.runtime.simulate.builtin.simulator import BuiltinSimulator

__all__ = ["BuiltinSimulator"]
