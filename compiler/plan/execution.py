"""Which simulator runs, and where."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Execution:
    """Settings of the simulator and of the executor that calls it."""

    simulator: Literal["builtin", "flow"] = "builtin"
    max_step: float | None = None  # days; None leaves the time step to the simulator
    time_limit: float | None = None  # seconds for one simulation
    failure_share: float = 0.2  # of simulations, past which a run stops
