"""What an executor is asked, and what it answers."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.schedule import Schedule
from wagopt.runtime.simulate.protocol import SimulationError
from wagopt.runtime.simulate.valuation import Valuation


@dataclass(frozen=True, eq=False)
class Task:
    """Controls to try on a realization."""

    realization: int
    controls: Floats | Schedule  # logits become a schedule on the worker, in parallel
    detail: bool = False
    mean_pressure: bool = True  # as in a Job


Outcome = Valuation | SimulationError


class Executor(Protocol):
    """Runs the tasks of one Plan. It neither retries nor counts failures."""

    def run(self, tasks: Sequence[Task]) -> Iterator[Outcome]:
        """Starts every task, and yields their outcomes in the tasks' order."""
        ...

    def close(self) -> None:
        """Cancels what is queued or running, and returns once that has stopped."""
        ...
