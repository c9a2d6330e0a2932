"""Simulations on this machine's cores. Both simulators work without the GIL."""

import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from threading import Event

from wagopt.compiler.plan import Plan
from wagopt.runtime.execute.protocol import Outcome, Task
from wagopt.runtime.execute.worker import Worker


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

    def run(self, tasks: Sequence[Task]) -> Iterator[Outcome]:
        return self._pool.map(lambda task: self._worker.perform(task, self._cancel), tasks)

    def close(self) -> None:
        self._cancel.set()
        self._pool.shutdown(cancel_futures=True)
