"""What a run tells its listener. A listener is called on the thread that drives the run."""

from collections.abc import Callable
from dataclasses import dataclass

from wagopt.runtime.result import Result


@dataclass(frozen=True)
class Simulated:
    """One more simulation has ended."""

    simulations: int  # of the whole run so far


@dataclass(frozen=True)
class BaselineSimulated:
    """One more simulation has ended in the search for the best constant controls."""

    simulations: int  # of that search so far
    budget: int


@dataclass(frozen=True)
class Advanced:
    """The run has started, or has checkpointed a new iteration or the end of a stage."""

    result: Result


@dataclass(frozen=True)
class Notice:
    """Something that the user should hear of, though the run goes on."""

    message: str


Event = Simulated | BaselineSimulated | Advanced | Notice
Listener = Callable[[Event], None]


class Prune(Exception):
    """Raised by a listener to end the run early. Its Result then has the status `pruned`."""
