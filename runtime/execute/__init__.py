"""A batch of (realization, controls) on threads or on Dask."""

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.execution import BatchCluster
from wagopt.runtime.execute.protocol import Executor
from wagopt.runtime.execute.threads import ThreadExecutor
from wagopt.runtime.extras import require_extra


def open_executor(plan: Plan, workers: int | None = None) -> Executor:
    """The executor that the Plan asks for. Its caller closes it."""
    cluster = plan.execution.cluster
    if cluster is None:
        return ThreadExecutor(plan, workers)
    require_extra("cluster", "distributed", "a cluster")
    if isinstance(cluster, BatchCluster):
        require_extra("cluster", "dask_jobqueue", "a batch queue")
    from wagopt.runtime.execute.dask_executor import DaskExecutor

    return DaskExecutor(plan, cluster, workers)
