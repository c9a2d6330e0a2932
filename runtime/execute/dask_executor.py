"""Simulations on the workers of a Dask cluster."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from uuid import uuid4

from distributed import Future, KilledWorker

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.execution import Cluster
from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.execute.dask_clusters import connect
from wagopt.runtime.execute.dask_resident import Resident, perform
from wagopt.runtime.execute.protocol import Outcome, Task
from wagopt.runtime.simulate.protocol import SimulationError

_PATIENCE = 30  # seconds before saying that there are no workers
_log = logging.getLogger(__name__)


class DaskExecutor:
    """Dask gives the tasks of a worker that dies to the others, so a loss changes no result."""

    def __init__(self, plan: Plan, cluster: Cluster, workers: int | None = None) -> None:
        self._name = f"wagopt-{uuid4().hex}"  # several runs may share a scheduler
        self._futures: list[Future[Outcome]] = []
        self._said_no_workers = False
        with ExitStack() as stack:
            self._client = stack.enter_context(connect(cluster, workers))
            stack.callback(self._withdraw)
            try:
                self._client.register_plugin(Resident(plan), name=self._name)
            except (ImportError, AttributeError) as error:
                raise UsageError(
                    f"the cluster's workers cannot load the study ({error}); "
                    "install the same wagopt on them as here"
                ) from error
            self._stack = stack.pop_all()

    def run(self, tasks: Sequence[Task]) -> Iterator[Outcome]:
        if self._client.status != "running":
            raise _lost()
        futures = self._client.map(perform, list(tasks), resident=self._name, pure=False)
        self._futures = [*(future for future in self._futures if not future.done()), *futures]
        return map(self._outcome, futures)

    def close(self) -> None:
        self._stack.close()

    def _outcome(self, future: "Future[Outcome]") -> Outcome:
        while True:
            try:
                return future.result(timeout=_PATIENCE)
            except TimeoutError:
                self._mention_lack_of_workers()
            except KilledWorker as error:
                return SimulationError("each worker that ran it died", str(error))
            except (CancelledError, OSError) as error:
                raise _lost() from error

    def _mention_lack_of_workers(self) -> None:
        if self._client.status != "running":
            raise _lost()
        if not self._said_no_workers and not self._client.nthreads():
            self._said_no_workers = True
            _log.warning("waiting for workers: none has joined the Dask scheduler")

    def _withdraw(self) -> None:
        """Leaves nothing of this run on a cluster that outlives it."""
        if self._client.status == "running":
            # KeyError comes from a worker that has only just joined, and has no plugin yet.
            with suppress(OSError, ValueError, KeyError, CancelledError):
                self._client.cancel(self._futures)
                self._client.unregister_worker_plugin(self._name)


def _lost() -> RunError:
    return RunError("the connection to the Dask scheduler was lost")
