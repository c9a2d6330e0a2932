"""A batch of (realization, controls) on threads or on Dask."""

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.execution import BatchCluster, LocalCluster
from wagopt.runtime.execute.protocol import Executor
from wagopt.runtime.execute.threads import ThreadExecutor
from wagopt.runtime.extras import require_extra
from wagopt.runtime.simulate.choice import choose_simulator


def require_programs(plan: Plan) -> None:
    """Raises UsageError, with the command that installs it, for what this machine lacks."""
    cluster = plan.execution.cluster
    if cluster is not None:
        require_extra("cluster", "distributed", "a cluster")
    if isinstance(cluster, BatchCluster):
        require_extra("cluster", "dask_jobqueue", "a batch queue")
    if cluster is None or isinstance(cluster, LocalCluster):
        choose_simulator(plan)


def open_executor(plan: Plan, workers: int | None = None) -> Executor:
    """The executor that the Plan asks for. Its caller closes it."""
    cluster = plan.execution.cluster
    if cluster is None:
        return ThreadExecutor(plan, workers)
    require_programs(plan)
    from wagopt.runtime.execute.dask_executor import DaskExecutor

    return DaskExecutor(plan, cluster, workers)
