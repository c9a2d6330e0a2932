"""Starting a Dask cluster, or joining one."""

import logging
import math
import shlex
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from multiprocessing import resource_tracker
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import dask
from distributed import Client, LocalCluster, SpecCluster

from wagopt.compiler.plan import execution
from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.execute.batch_jobs import BatchJobs
from wagopt.runtime.execute.dask_keys import make_keys
from wagopt.runtime.execute.threads import usable_cores

_CONNECT_TIMEOUT = 15  # seconds


@contextmanager
def connect(
    cluster: execution.Cluster, workers: int | None
) -> Iterator[tuple[Client, BatchJobs | None]]:
    """A client, and a queue's jobs. On leaving, a cluster that was started here is stopped."""
    with ExitStack() as stack:
        target: str | SpecCluster
        jobs = None
        if isinstance(cluster, execution.RunningCluster):
            target = cluster.address
        elif isinstance(cluster, execution.LocalCluster):
            try:
                target = _local(workers or usable_cores(), stack)
            except RuntimeError as error:
                raise RunError(
                    f"Dask's workers did not start ({error}); a script that starts them must "
                    'keep its work under `if __name__ == "__main__":`'
                ) from error
        else:
            target, jobs = _submit(cluster, stack)
        try:
            client = Client(target, timeout=_CONNECT_TIMEOUT, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            raise RunError(f"no Dask scheduler answers at {target}: {error}") from error
        stack.callback(client.close)
        yield client, jobs


def _local(workers: int, stack: ExitStack) -> LocalCluster:
    scratch = stack.enter_context(TemporaryDirectory(prefix="wag-dask-"))
    with _deaf_to_ctrl_c():
        started = LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False, "local_directory": scratch},
            local_directory=scratch,
            memory_limit=0,
            silence_logs=logging.CRITICAL,
        )
        stack.enter_context(started)
    return started


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """Threads and processes started within never hear it, though a terminal sends it to all.

    Otherwise each worker would die with a traceback, and be restarted while we stop the cluster.
    """
    if sys.platform == "win32":  # has no masks; a new process inherits that Ctrl-C is ignored
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
        return
    resource_tracker.ensure_running()  # started later, it would unblock the signal
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _submit(cluster: execution.BatchCluster, stack: ExitStack) -> tuple[SpecCluster, BatchJobs]:
    import dask_jobqueue

    kind = getattr(dask_jobqueue, f"{cluster.system.upper()}Cluster")
    if not shutil.which(command := kind.job_cls.submit_command):
        raise UsageError(f"`{command}` was not found: start the run on a node that can submit jobs")
    site = dask.config.get(f"jobqueue.{cluster.system}", {})

    def setting(name: str) -> Any:
        return dask.config.get(name, None, site)

    folder = stack.enter_context(_shared_folder(setting("shared-temp-directory")))
    logs = Path(setting("log-directory") or folder / "logs")
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    try:
        started: SpecCluster = kind(
            security=make_keys(folder),
            scheduler_options=scheduler | (setting("scheduler-options") or {}),
            log_directory=str(logs),
            python=setting("python") or shlex.quote(sys.executable),
            silence_logs=logging.CRITICAL,  # a job that ends is no error
            **_job_settings(cluster),
        )
    except (RuntimeError, ValueError) as error:
        raise RunError(f"the jobs could not be submitted: {error}") from error
    stack.enter_context(started)
    jobs = BatchJobs(cluster, started, logs)
    stack.callback(jobs.cancel)
    jobs.submit()
    return started, jobs


@contextmanager
def _shared_folder(shared: str | None) -> Iterator[Path]:
    """For the jobs' keys and logs. Only its owner can read it."""
    parent = Path(shared).expanduser().absolute() if shared else Path.home()
    if shlex.quote(str(parent)) != str(parent):  # dask-jobqueue writes it into a script unquoted
        raise UsageError(
            f"jobs cannot read their keys from {parent}: set `shared-temp-directory` in "
            "dask-jobqueue's configuration to a shared folder with no spaces or quotes in its path"
        )
    with TemporaryDirectory(prefix=".wag-jobs-", dir=parent, ignore_cleanup_errors=True) as folder:
        yield Path(folder)


def _job_settings(cluster: execution.BatchCluster) -> dict[str, object]:
    """What is left out here comes from the site's own dask-jobqueue configuration."""
    hours, minutes = divmod(math.ceil(cluster.walltime / 60), 60)
    lsf = cluster.system == "lsf"
    return {
        "job_name": "wagopt",
        "cores": cluster.cores,
        "processes": cluster.cores,
        "memory": f"{cluster.memory:.0f} B",
        "walltime": f"{hours:02}:{minutes:02}" + ("" if lsf else ":00"),
        "queue": cluster.queue,
        "project" if lsf else "account": cluster.account,
    }
