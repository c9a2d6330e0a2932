"""A word on the wait while the built-in simulator is compiled, which looks like a hang."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from wagopt.cli.output import say
from wagopt.compiler.plan import Plan

_INTERVAL = 5.0  # seconds between lines


@contextmanager
def compiling_announced(plan: Plan) -> Iterator[None]:
    """If it comes to that. Cached code is loaded in silence."""
    if plan.execution.simulator != "builtin":
        yield
        return
    from numba.core import event

    over = Event()

    class Announcer(event.Listener):  # type: ignore[misc]
        begun = ended = 0  # functions

        def on_start(self, _: object) -> None:
            if not self.begun:
                say("Compiling the simulator for this machine. That is done only once.")
                Thread(target=self.follow, daemon=True).start()
            self.begun += 1

        def on_end(self, _: object) -> None:
            self.ended += 1

        def follow(self) -> None:
            began = time.monotonic()
            while not over.wait(_INTERVAL):
                if self.begun > self.ended:
                    say(f"  {time.monotonic() - began:.0f} s: {self.ended} functions done")

    try:
        with event.install_listener("numba:compile", Announcer()):
            yield
    finally:
        over.set()
