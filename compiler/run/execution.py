"""The `execution` block, with times by the clock in seconds."""

from wagopt.compiler import limits
from wagopt.compiler.plan.execution import (
    BatchCluster,
    Cluster,
    Execution,
    LocalCluster,
    RunningCluster,
)
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study import execution as written

_SECONDS_PER_DAY = 86400


def check_time_step(block: written.ExecutionBlock, lifetime: float) -> None:
    if block.time_step and (steps := lifetime / block.time_step) > limits.TIME_STEPS:
        raise StudyError.at(
            block.place("time_step"),
            f"this makes {steps:,.0f} time steps, over the limit of {limits.TIME_STEPS:,}",
            "`time_step` is time in the reservoir; `time_limit` is time by the clock",
        )


def build_execution(block: written.ExecutionBlock) -> Execution:
    limit = None if block.time_limit is None else block.time_limit * _SECONDS_PER_DAY
    cluster, restarts = _cluster(block), block.history == "restart"
    return Execution(
        block.simulator, block.time_step, limit, block.failure_share, cluster, restarts
    )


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
