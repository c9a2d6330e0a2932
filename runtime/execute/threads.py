"""Simulations on this machine's cores. Both simulators work without the GIL."""

import os
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from threading import Event

from wagopt.compiler.plan import Plan
from wagopt.runtime.execute.protocol import Outcome, Task
from wagopt.runtime.execute.worker import Worker

# Seconds. A thread that is compiling the simulator cannot be stopped, and is not waited for.
_PATIENCE = 3.0


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class ThreadExecutor:
    """The default executor."""

    def __init__(self, plan: Plan, workers: int | None = None) -> None:
        self._worker = Worker(plan)
        self._cancel = Event()
        self._pool = ThreadPoolExecutor(workers or usable_cores(), thread_name_prefix="simulate")
        self._batch: list[Future[Outcome]] = []

    def run(self, tasks: Sequence[Task]) -> Iterator[Outcome]:
        self._batch = []
        for task in tasks:
            self._batch.append(self._pool.submit(self._worker.perform, task, self._cancel))
        return map(_outcome, self._batch)

    def close(self) -> None:
        self._cancel.set()
        self._pool.shutdown(wait=False, cancel_futures=True)
        wait([future for future in self._batch if future.running()], timeout=_PATIENCE)


def _outcome(future: Future[Outcome]) -> Outcome:
    while sys.platform == "win32" and not future.done():  # there a wait does not hear Ctrl-C
        wait([future], timeout=0.2)
    return future.result()
