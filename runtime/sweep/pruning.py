"""Follows a run's score, to stop it once it falls behind the other trials."""

from collections.abc import Callable, Iterator, Sequence

from wagopt.compiler.plan.stages import Stage
from wagopt.runtime.result import Result, Values

_MILESTONES = 4  # per stage


class Pruning:
    """Judges a run at each quarter of each stage's budget, where trials can be compared.

    It goes by the run's history alone, so a resumed run meets the same verdict.
    """

    def __init__(
        self,
        stages: Sequence[Stage],
        score_of: Callable[[Values], float],
        falls_behind: Callable[[int, float], bool],
    ) -> None:
        self._stages, self._score_of, self._falls_behind = stages, score_of, falls_behind
        self._judged = 0
        self.behind_at: float | None = None  # the score with which the run fell behind

    def follow(self, result: Result) -> bool:
        """Whether to stop the run. One whose stages have all ended is never stopped."""
        for milestone, values in enumerate(self._milestones(result)):
            if milestone >= self._judged:
                self._judged += 1
                score = self._score_of(values)
                if self._falls_behind(milestone, score) and self.behind_at is None:
                    self.behind_at = score
        return self.behind_at is not None and len(result.stages) < len(self._stages)

    def _milestones(self, result: Result) -> Iterator[Values]:
        """The best point at each milestone passed. A stage that has ended has passed them all."""
        for index, stage in enumerate(self._stages):
            begun = sum(done.simulations for done in result.stages[:index])
            own = [iteration for iteration in result.history if iteration.stage == index]
            for part in range(1, _MILESTONES + 1):
                due = begun + stage.budget * part / _MILESTONES
                if passed := next((step for step in own if step.simulations >= due), None):
                    yield passed.values
                elif index < len(result.stages):
                    yield result.stages[index].values
                else:
                    return
