"""The optimizer. It knows vectors, not reservoirs: it asks for simulations and is told values."""

from wagopt.runtime.optimize.messages import (
    Event,
    IterationDone,
    Point,
    Request,
    StageDone,
    StartError,
)
from wagopt.runtime.optimize.optimizer import Optimizer
from wagopt.runtime.optimize.snapshot import Snapshot

__all__ = [
    "Event",
    "IterationDone",
    "Optimizer",
    "Point",
    "Request",
    "Snapshot",
    "StageDone",
    "StartError",
]
