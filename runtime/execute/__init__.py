"""A batch of (realization, controls) on threads or on Dask."""

from wagopt.compiler.plan import Plan
from wagopt.runtime.execute.protocol import Executor
from wagopt.runtime.execute.threads import ThreadExecutor


def open_executor(plan: Plan, workers: int | None = None) -> Executor:
    """The executor that the Plan asks for. Its caller closes it."""
    return ThreadExecutor(plan, workers)
