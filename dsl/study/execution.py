"""The `execution` block."""

from typing import Annotated, Literal, get_args

from wagopt.dsl.choices import BatchSystem, SimulatorName
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import Node, setting
from wagopt.dsl.units import Dimension

# These reach a job script, so they may hold nothing that a shell would interpret.
_PLAIN = r"[A-Za-z0-9_][A-Za-z0-9_.@:+-]*"


class Scheduler(Node):
    """A Dask scheduler that is already running."""

    address: Annotated[
        str, k.Text('"tcp://head-node:8786"', r"(?:(?:tcp|tls)://)?[\w.:\[\]-]+:\d+")
    ] = setting("The scheduler's address.")


class JobQueue(Node):
    """Dask workers started as jobs of a batch system."""

    system: BatchSystem
    jobs: Annotated[int, k.Whole(at_most=10_000)] = setting("Jobs to submit.", 1)
    cores: Annotated[int, k.Whole(at_most=10_000)] = setting("Cores for each job.", 1)
    memory: Annotated[float, k.Amount(Dimension.MEMORY, above=0)] = setting(
        "Memory for each job.", 4e9
    )
    walltime: Annotated[float, k.DURATION] = setting("How long each job may run.", 1 / 24)
    queue: Annotated[str | None, k.Text('"normal"', _PLAIN)] = setting(
        "The queue or partition.", None, "the system's default"
    )
    account: Annotated[str | None, k.Text('"field-dev"', _PLAIN)] = setting(
        "The account or project to charge.", None, "the system's default"
    )


class ExecutionBlock(Node):
    """Which simulator runs, and where."""

    simulator: Annotated[SimulatorName, k.Word(get_args(SimulatorName))] = setting(
        "The built-in simulator, or OPM Flow. `--simulator` overrides it.", "builtin"
    )
    time_step: Annotated[float | None, k.DURATION] = setting(
        "The simulator's longest time step.", None, "chosen by the simulator"
    )
    history: Annotated[Literal["restart", "rerun"] | None, k.Word(("restart", "rerun"))] = setting(
        "Whether Flow starts each simulation from a restart file of day 0, or runs a deck's "
        "history again. The built-in simulator always runs it once.",
        None,
        "`rerun`",
    )
    time_limit: Annotated[float | None, k.OneOf(k.DURATION, k.Off())] = setting(
        "A simulation that takes longer than this by the clock has failed.", None
    )
    failure_share: Annotated[float, k.PERCENTAGE] = setting(
        "A run stops, and can be resumed, once more than this share of simulations has failed.", 0.2
    )
    executor: Annotated[
        Literal["threads", "dask"] | Scheduler | JobQueue,
        k.OneOf(
            k.Word(("threads", "dask")),
            k.Call("scheduler", Scheduler, 1),
            *(k.Call(name, JobQueue, 0, (("system", name),)) for name in get_args(BatchSystem)),
        ),
    ] = setting("Threads or Dask processes on this machine, or a cluster.", "threads")
