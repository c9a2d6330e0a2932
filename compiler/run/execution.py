"""The `execution` block, with times by the clock in seconds."""

from wagopt.compiler.plan.execution import (
    BatchCluster,
    Cluster,
    Execution,
    LocalCluster,
    RunningCluster,
)
from wagopt.dsl.study import execution as written

_SECONDS_PER_DAY = 86400


def build_execution(block: written.ExecutionBlock) -> Execution:
    limit = None if block.time_limit is None else block.time_limit * _SECONDS_PER_DAY
    return Execution(block.simulator, block.time_step, limit, block.failure_share, _cluster(block))


def _cluster(block: written.ExecutionBlock) -> Cluster | None:
    match block.executor:
        case written.Scheduler(address=address):
            return RunningCluster(address)
        case written.JobQueue() as queue:
            walltime = queue.walltime * _SECONDS_PER_DAY
            return BatchCluster(walltime=walltime, **queue.model_dump(exclude={"walltime"}))
        case "dask":
            return LocalCluster()
    return None
