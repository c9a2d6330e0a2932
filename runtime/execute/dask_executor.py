"""Simulations on the workers of a Dask cluster."""

import logging
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from uuid import uuid4

from distributed import Future, KilledWorker

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.execution import Cluster
from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.execute.dask_clusters import connect
from wagopt.runtime.execute.dask_resident import Resident, perform
from wagopt.runtime.execute.protocol import Outcome, Task
from wagopt.runtime.simulate.protocol import SimulationError

_PATIENCE = 10  # seconds before saying that there are no workers
_GLANCE = 1.0  # seconds between looks at the cluster
# Dask gives up a task that several workers died with, but one job that ends takes many workers.
_ROUNDS = 3
_log = logging.getLogger(__name__)


@dataclass
class _Sent:
    task: Task
    future: "Future[Outcome]"
    rounds: int = 1


class DaskExecutor:
    """Dask gives the tasks of a worker that dies to the others, so a loss changes no result."""

    def __init__(self, plan: Plan, cluster: Cluster, workers: int | None = None) -> None:
        self._name = f"wagopt-{uuid4().hex}"  # several runs may share a scheduler
        self._sent: list[_Sent] = []
        self._finished = 0  # of those, at the last look
        self._last_look = self._last_count = time.monotonic()
        self._said: str | None = None  # of the lack of workers
        with ExitStack() as stack:
            self._client, self._jobs = stack.enter_context(connect(cluster, workers))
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
        batch = list(map(_Sent, tasks, self._submit(tasks)))
        self._sent = [*(sent for sent in self._sent if not sent.future.done()), *batch]
        self._finished = 0
        return map(self._outcome, batch)

    def close(self) -> None:
        self._stack.close()

    def _submit(self, tasks: Sequence[Task]) -> "list[Future[Outcome]]":
        return self._client.map(perform, list(tasks), resident=self._name, pure=False)

    def _outcome(self, sent: _Sent) -> Outcome:
        while True:
            if time.monotonic() - self._last_look >= _GLANCE:
                self._look_after_cluster()
            try:
                outcome: Outcome = sent.future.result(timeout=_GLANCE)
            except TimeoutError:
                continue
            except KilledWorker as error:
                if sent.rounds == _ROUNDS:
                    return SimulationError("each worker that ran it died", str(error))
                time.sleep(_GLANCE)  # until the rest of its job's workers are gone
                self._send_again(sent)
                continue
            except (CancelledError, OSError) as error:
                raise _lost() from error
            if self._jobs:
                self._jobs.note_progress()
            return outcome

    def _send_again(self, awaited: _Sent) -> None:
        """With all the others that were given up, so that they run side by side."""
        for sent in [awaited, *self._sent]:
            failed = sent.future.status == "error" and sent.rounds < _ROUNDS
            if failed and isinstance(sent.future.exception(), KilledWorker):
                (sent.future,) = self._submit([sent.task])
                sent.rounds += 1

    def _look_after_cluster(self) -> None:
        if self._client.status != "running":
            raise _lost()
        if self._jobs:
            finished = sum(sent.future.status == "finished" for sent in self._sent)
            if finished > self._finished:  # maybe not the one that is awaited
                self._jobs.note_progress()
            self._finished = finished
            self._jobs.tend()
        self._last_look = time.monotonic()
        if self._last_look - self._last_count > _PATIENCE:
            self._mention_lack_of_workers()

    def _mention_lack_of_workers(self) -> None:
        self._last_count = time.monotonic()
        try:
            if self._client.nthreads():
                self._said = None
                return
        except (CancelledError, OSError) as error:
            raise _lost() from error
        reasons = self._jobs.reasons if self._jobs else []
        why = f"the queue says {', '.join(reasons)}" if reasons else "the Dask scheduler has none"
        if why != self._said:
            self._said = why
            _log.warning("waiting for workers: %s", why)

    def _withdraw(self) -> None:
        """Leaves nothing of this run on a cluster that outlives it."""
        if self._client.status == "running":
            # KeyError comes from a worker that has only just joined, and has no plugin yet.
            with suppress(OSError, ValueError, KeyError, CancelledError):
                self._client.cancel([sent.future for sent in self._sent])
                self._client.unregister_worker_plugin(self._name)


def _lost() -> RunError:
    return RunError("the connection to the Dask scheduler was lost")
