"""What a method's class must do, and where the table of methods says that it is."""

from importlib import import_module
from typing import Protocol, Self

from wagopt.compiler.plan.controls import ControlSpace
from wagopt.dsl.choices import METHODS, Method
from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.messages import Point
from wagopt.runtime.optimize.search import Asking, Search


class Algorithm(Protocol):
    """A dataclass of scalars, arrays and Points: all that the method remembers.

    Checkpoints hold its fields, under its name in lower case.
    """

    @classmethod
    def begin(cls, space: ControlSpace, goal: Goal, start: Point) -> Self:
        """At the start of a stage."""
        ...

    def affordable(self, search: Search) -> bool:
        """Whether the budget has room for another iteration."""
        ...

    def iterate(self, search: Search) -> Asking[None]:
        """One iteration. It ends the stage by setting `search.progress.stop_reason`."""
        ...


def algorithm_of(method: Method) -> type[Algorithm]:
    module, _, name = METHODS[method].algorithm.rpartition(".")
    found: type[Algorithm] = getattr(import_module(f"{__package__}.{module}"), name)
    return found
