"""Which simulator runs, and where."""

from dataclasses import dataclass

from wagopt.dsl.choices import BatchSystem, SimulatorName


@dataclass(frozen=True)
class LocalCluster:
    """Dask worker processes on this machine."""


@dataclass(frozen=True)
class RunningCluster:
    """A Dask scheduler that someone else started."""

    address: str


@dataclass(frozen=True)
class BatchCluster:
    """Dask workers submitted to a batch queue, one for each core of each job."""

    system: BatchSystem
    jobs: int
    cores: int  # per job
    memory: float  # bytes per job
    walltime: float  # seconds
    queue: str | None = None
    account: str | None = None


Cluster = LocalCluster | RunningCluster | BatchCluster


@dataclass(frozen=True)
class Execution:
    """Settings of the simulator and of the executor that calls it."""

    simulator: SimulatorName = "builtin"
    max_step: float | None = None  # days; None leaves the time step to the simulator
    time_limit: float | None = None  # seconds for one simulation
    failure_share: float = 0.2  # of simulations, past which a run stops
    cluster: Cluster | None = None  # None for threads in this process
    restarts: bool = False  # whether Flow starts from day 0, and not from the deck's START
