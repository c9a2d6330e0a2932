"""A run's failed simulations: their logs, and the share of them past which it stops."""

from collections import deque
from collections.abc import Sequence

from wagopt.runtime.display.wording import safe_name
from wagopt.runtime.errors import RunError
from wagopt.runtime.execute.protocol import Outcome, Task
from wagopt.runtime.result import Failure
from wagopt.runtime.simulate.protocol import SimulationError
from wagopt.runtime.tracking.folder import RunFolder

# The share is of the latest simulations, so that a long good past does not hide a broken cluster,
# and of no fewer than a minimum, so that one early failure is not taken for a trend.
_WINDOW, _MINIMUM = 100, 20


class FailureLog:
    """Starts its count afresh whenever a run is resumed."""

    def __init__(
        self,
        realizations: Sequence[str],
        share: float,
        folder: RunFolder,
        earlier: Sequence[Failure],
    ) -> None:
        self.failures = tuple(earlier)
        self._realizations, self._allowed = realizations, share
        self._folder = folder
        self._lost: deque[bool] = deque(maxlen=_WINDOW)

    def record(self, task: Task, error: SimulationError, recovered: bool) -> None:
        name = self._realizations[task.realization]
        log = f"failures/{len(self.failures) + 1:04d}-{safe_name(name)}.log"
        self._folder.write_artifact(log, f"{name}: {error.reason}\n\n{error.log}")
        failure = Failure(realization=name, reason=error.reason, recovered=recovered, log=log)
        self.failures += (failure,)

    def judge(self, outcomes: Sequence[Outcome]) -> None:
        """Raises RunError if too many have failed twice."""
        batch = [isinstance(outcome, SimulationError) for outcome in outcomes]
        self._lost.extend(batch)
        recent = batch if len(batch) > _WINDOW else self._lost
        if sum(recent) > self._allowed * max(len(recent), _MINIMUM):
            raise RunError(
                f"{sum(recent)} of the last {len(recent)} simulations failed twice, more than the "
                f"{100 * self._allowed:g}% that the study allows; "
                f"the last: {self.failures[-1].reason}"
            )
