"""A run as a store lists it."""

from dataclasses import dataclass
from datetime import datetime

from wagopt.runtime.result import Status


@dataclass(frozen=True)
class RunInfo:
    """What MLflow holds of a run, with the last value of each metric."""

    run_id: str
    name: str
    experiment: str
    status: Status  # `interrupted` too if its process was killed
    started: datetime
    params: dict[str, str]
    metrics: dict[str, float]
    tags: dict[str, str]

    @property
    def kind(self) -> str:
        """`run`, `sweep` or `trial`."""
        return self.tags.get("wag.kind", "run")
