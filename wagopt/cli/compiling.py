"""A word on the wait while the built-in simulator is compiled, which looks like a hang."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from wagopt.cli.output import say
from wagopt.compiler.plan import Plan


@contextmanager
def compiling_announced(plan: Plan) -> Iterator[None]:
    """To a person at a terminal, if it comes to that. Cached code is loaded in silence."""
    if plan.execution.simulator != "builtin" or not sys.stderr.isatty():
        yield
        return
    from numba.core import event

    class Announcer(event.Listener):  # type: ignore[misc]
        told = False

        def on_start(self, _: object) -> None:
            if not self.told:
                self.told = True
                say("Compiling the simulator for this machine. That is done only once.")

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Announcer()):
        yield
