"""Keeps a number of jobs in a batch queue, and gives up when they can come to nothing.

dask-jobqueue writes, submits and cancels each job. Its own scaling is not used: that never asks
the queue, loses what the queue says, and does not replace a job of several workers.
"""

import logging
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from wagopt.compiler.plan.execution import BatchCluster
from wagopt.runtime.errors import RunError
from wagopt.runtime.execute.batch_queues import job_state

_FIRST_LOOK, _LONGEST_PAUSE = 2.0, 60.0  # seconds; a queue serves many users, so ask it ever less
_SILENCE = 120.0  # seconds after which a job that has lost its workers is taken for dead
_TRIES = 3
_LOG_LINES = 12
_log = logging.getLogger(__name__)


@dataclass
class _Slot:
    """One of the jobs that the study asks for, through all its replacements."""

    job: Any = None  # dask-jobqueue's
    last_seen: float | None = None  # with a worker
    reason: str | None = None  # why the queue holds it back
    pause: float = 0.0
    next_look: float = 0.0

    def look_again(self, soon: bool = False) -> None:
        self.pause = _FIRST_LOOK if soon else min(max(2 * self.pause, _FIRST_LOOK), _LONGEST_PAUSE)
        self.next_look = time.monotonic() + self.pause


class BatchJobs:
    """Does its work in `tend`, on the thread that waits for simulations."""

    def __init__(self, wanted: BatchCluster, cluster: Any, logs: Path) -> None:
        self._system, self._cluster, self._logs = wanted.system, cluster, logs
        self._slots = [_Slot() for _ in range(wanted.jobs)]
        self._numbers = count(1)
        self._ended = 0  # since a simulation last finished
        self._refusals = 0  # in a row

    def submit(self) -> None:
        for slot in self._slots:
            self._submit(slot)

    def note_progress(self) -> None:
        self._ended = 0

    def tend(self) -> None:
        """Replaces the jobs that have ended. Raises RunError if there is no point in waiting."""
        now = time.monotonic()
        workers = list(self._cluster.scheduler.workers.values())
        working = {str(worker.name).partition("-")[0] for worker in workers}
        for slot in self._slots:
            if slot.job and slot.job.name in working:
                slot.last_seen, slot.reason = now, None
                slot.look_again(soon=True)
            elif now >= slot.next_look:
                slot.look_again()
                if slot.job and self._has_ended(slot):
                    self._retire(slot)
                if not slot.job:
                    self._submit_again(slot)

    @property
    def reasons(self) -> list[str]:
        """What the queue says of the jobs that wait."""
        return sorted({slot.reason for slot in self._slots if slot.reason})

    def cancel(self) -> None:
        for slot in self._slots:
            self._cancel(slot)

    def _submit(self, slot: _Slot) -> None:
        cluster = self._cluster
        address = cluster.scheduler.contact_address or cluster.scheduler.address
        name = f"job{next(self._numbers)}"
        job = cluster.job_cls(address, name=name, **cluster.new_spec["options"])
        slot.job, slot.last_seen, slot.reason = job, None, None
        try:
            cluster.sync(job.start)
        except (RuntimeError, ValueError, OSError) as error:
            slot.job = None
            said = " ".join((str(error).partition("stdout:\n")[2] or str(error)).split())
            raise RunError(
                f"`{job.submit_command}` refused the job: {said.replace('stderr:', '').strip()}"
            ) from error
        slot.look_again(soon=True)

    def _submit_again(self, slot: _Slot) -> None:
        """The run goes on with the other jobs, and a queue may be down for a moment."""
        try:
            self._submit(slot)
            self._refusals = 0
        except RunError as error:
            self._refusals += 1
            if self._refusals == 1:
                _log.warning("warning: %s; it will be tried again", error)
            if self._refusals >= _TRIES * len(self._slots) and not any(s.job for s in self._slots):
                raise

    def _has_ended(self, slot: _Slot) -> bool:
        state = job_state(self._system, slot.job.job_id)
        if state.hopeless:
            raise RunError(
                f"the queue will never start job {slot.job.job_id}: {state.reason}\n"
                "  help: see that the executor's walltime, cores, memory and account suit its queue"
            )
        slot.reason = state.reason
        silent = slot.last_seen is not None and time.monotonic() - slot.last_seen > _SILENCE
        return state.ended or silent

    def _retire(self, slot: _Slot) -> None:
        job_id = slot.job.job_id
        self._cancel(slot)
        self._ended += 1
        if self._ended >= _TRIES * len(self._slots):
            cause = (
                "never reached the scheduler"
                if slot.last_seen is None
                else "may need a longer walltime or more memory"
            )
            raise RunError(
                f"{self._ended} jobs in a row ended before any simulation did. "
                f"The last, job {job_id}, {cause}{self._log_of(job_id)}"
            )

    def _cancel(self, slot: _Slot) -> None:
        job, slot.job = slot.job, None
        if job:
            with suppress(OSError):
                self._cluster.sync(job.close)

    def _log_of(self, job_id: str) -> str:
        lines = []
        with suppress(OSError):
            for path in sorted(self._logs.iterdir()):
                if job_id in re.findall(r"\d+", path.name):
                    lines += path.read_text(encoding="utf-8", errors="replace").splitlines()
        return "".join(f"\n  | {line}" for line in lines[-_LOG_LINES:])
