"""Well-control optimization under geological uncertainty.

Names load on first use, so that importing the package, and with it `wag`, is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wagopt.api import check, export, frames, load, plan, profiles, resume, run, simulate, sweep
    from wagopt.dsl.diagnostics import StudyError
    from wagopt.runtime.errors import RunError, UsageError
    from wagopt.runtime.execute.simulation import Simulation
    from wagopt.runtime.profiles.frames import Frames
    from wagopt.runtime.result import Result
    from wagopt.runtime.sweep.result import SweepResult

__all__ = [
    "Frames",
    "Result",
    "RunError",
    "Simulation",
    "StudyError",
    "SweepResult",
    "UsageError",
    "check",
    "export",
    "frames",
    "load",
    "plan",
    "profiles",
    "resume",
    "run",
    "simulate",
    "sweep",
]

_HOMES = {
    "Frames": "runtime.profiles.frames",
    "Result": "runtime.result",
    "RunError": "runtime.errors",
    "Simulation": "runtime.execute.simulation",
    "StudyError": "dsl.diagnostics",
    "SweepResult": "runtime.sweep.result",
    "UsageError": "runtime.errors",
}

if not TYPE_CHECKING:  # which would take any misspelt name for one of these

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'wagopt' has no attribute {name!r}")
        return getattr(import_module(f"wagopt.{_HOMES.get(name, 'api')}"), name)

    def __dir__() -> list[str]:
        return __all__
