"""What stays on each Dask worker for the length of a run."""

import asyncio
from importlib.metadata import version
from socket import gethostname
from threading import Event, Lock

import distributed

from wagopt.compiler.plan import Plan
from wagopt.runtime.errors import UsageError
from wagopt.runtime.execute.protocol import Outcome, Task
from wagopt.runtime.execute.worker import Worker
from wagopt.runtime.simulate.protocol import SimulationError

# Seconds. A queue that ends a job signals Flow and its worker alike, and Flow may go first.
_LAST_WORD = 2.0


class Resident(distributed.WorkerPlugin):
    """The scheduler hands a plugin once to each worker, also to those that join later."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._version = version("wagopt")

    def setup(self, worker: distributed.Worker) -> None:
        self._worker: Worker | None = None
        self._lock = Lock()
        self._cancel = Event()
        self._running: set[Task] = set()

    async def teardown(self, worker: distributed.Worker) -> None:
        self._cancel.set()
        while self._running:
            await asyncio.sleep(0.02)

    def perform(self, task: Task) -> Outcome:
        self._running.add(task)
        try:
            outcome = self._built().perform(task, self._cancel)
        finally:
            self._running.discard(task)
        if self._cancel.wait(_LAST_WORD if isinstance(outcome, SimulationError) else 0):
            raise distributed.Reschedule  # the worker is retiring: no fault of the simulation's
        return outcome

    def _built(self) -> Worker:
        """Built by the first task, so that an error reaches the user and not a worker's log."""
        with self._lock:
            if self._worker is None:
                if (here := version("wagopt")) != self._version:
                    raise UsageError(f"a worker has wagopt {here}, but this is {self._version}")
                try:
                    self._worker = Worker(self._plan)
                except UsageError as error:
                    raise UsageError(f"on the Dask worker at {gethostname()}, {error}") from None
            return self._worker


def perform(task: Task, resident: str) -> Outcome:
    plugin = distributed.get_worker().plugins[resident]
    assert isinstance(plugin, Resident)
    return plugin.perform(task)
