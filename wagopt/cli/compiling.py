"""A word on the wait while the built-in simulator is compiled, which looks like a hang."""

import sys
from functools import cache

from wagopt.cli.output import say
from wagopt.compiler.plan import Plan


def announce_compiling(plan: Plan) -> None:
    """To a person at a terminal, if it comes to that. Cached code is loaded in silence."""
    if plan.execution.simulator == "builtin" and sys.stderr.isatty():
        _listen()


@cache
def _listen() -> None:
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                say("Compiling the simulator for this machine. That is done only once.")

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Announcer())
