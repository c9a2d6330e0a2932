"""The stages of a study, one after another, behind ask and tell."""

from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.compiler.plan.stages import Probabilities, Stage
from wagopt.runtime.optimize.algorithms import Algorithm, algorithm_of
from wagopt.runtime.optimize.covariance import Covariance
from wagopt.runtime.optimize.goal import Goal
from wagopt.runtime.optimize.messages import (
    Event,
    IterationDone,
    Point,
    Request,
    StageDone,
    StartError,
)
from wagopt.runtime.optimize.multiscale import Level
from wagopt.runtime.optimize.search import Asking, Progress, Search
from wagopt.runtime.optimize.snapshot import Snapshot, pack, unpack
from wagopt.runtime.optimize.verdict import verdict


class Optimizer:
    """Asks for batches of simulations until every stage has stopped.

    An iteration works on a copy of the state, so a snapshot always holds whole iterations.
    """

    def __init__(
        self,
        space: ControlSpace,
        stages: Sequence[Stage],
        realizations: int,
        snapshot: Snapshot | None = None,
        probabilities: Probabilities = None,
        head_start: Point | None = None,
    ) -> None:
        """With a snapshot, go on from as much of it as holds for these stages.

        The first stage goes on from `head_start` if that is better than the starting controls.
        """
        self._probabilities, self._head_start = probabilities, head_start
        self._space, self._stages, self._realizations = space, tuple(stages), realizations
        for index, stage in enumerate(stages if space.series else ()):
            if stage.budget < (least := stage.least_budget(realizations, first=index == 0)):
                raise ValueError(f"stage {index + 1} needs a budget of at least {least}")
        self.initial: Point | None = None
        self._begun: list[tuple[Progress, Algorithm]] = []
        self._discarded = 0  # simulations of stages run again because an earlier one went on
        self._events: list[Event] = []
        if snapshot is not None:
            self._restore(snapshot)
        self._steps = self._run()
        self._batch = next(self._steps, [])

    @property
    def finished(self) -> bool:
        """Whether there is nothing more to ask."""
        return not self._batch

    @property
    def best(self) -> Point | None:
        """The best controls of the latest stage so far."""
        return self._begun[-1][0].best if self._begun else None

    @property
    def simulations(self) -> int:
        """Of all finished iterations."""
        return self._discarded + sum(progress.spent for progress, _ in self._begun)

    @property
    def results(self) -> tuple[StageDone, ...]:
        """Of the stages that have stopped."""
        return tuple(
            verdict(index, self._goal(index), progress)
            for index, (progress, _) in enumerate(self._begun)
            if progress.stop_reason
        )

    def ask(self) -> list[Request]:
        """The simulations needed next."""
        return list(self._batch)

    def tell(self, values: Floats, increments: Floats) -> list[Event]:
        """Take each request's quantities, in all and within each control step; NaN if it failed."""
        shape = (len(self._batch), values.shape[-1], self._space.step_days.size - 1)
        if self.finished or values.shape != shape[:2] or increments.shape != shape:
            raise ValueError(f"expected values of shape {shape[:2]} and increments of {shape}")
        if self.initial is not None:  # a run goes without the quantities that are newer than it
            known = self.initial.values.shape[1]
            values, increments = values[:, :known], increments[:, :known]
        elif (failed := ~np.isfinite(values).all(axis=1)).any():
            raise StartError(np.flatnonzero(failed).tolist())
        try:
            self._batch = self._steps.send((values.astype(np.float64), increments))
        except StopIteration:
            self._batch = []
        events, self._events = self._events, []
        return events

    def snapshot(self, stages: int | None = None) -> Snapshot:
        """The state after the last whole iteration; of the first `stages` alone, if given."""
        begun = self._begun[:stages]
        return pack({"initial": self.initial, "stages": begun, "discarded": self._discarded})

    def _restore(self, snapshot: Snapshot) -> None:
        state = unpack(snapshot)
        self.initial, self._discarded = state["initial"], state["discarded"]
        for index, (stage, (progress, method)) in enumerate(
            zip(self._stages, state["stages"], strict=False)
        ):
            more = stage.budget - progress.stage.budget
            if more < 0 or replace(progress.stage, budget=stage.budget) != stage:
                return
            progress.stage = stage
            self._begun.append((progress, method))
            if index == len(state["stages"]) - 1:  # values simulated anew may rank otherwise
                progress.best = max(progress.best, progress.start, key=self._goal(index).rank)
            if more and progress.stop_reason == "budget":
                search = self._search(index, progress, self._covariance(progress))
                if method.affordable(search):
                    progress.stop_reason = None
                    self._discarded += sum(later.spent for later, _ in state["stages"][index + 1 :])
                    return

    def _run(self) -> Asking[None]:
        fresh = self.initial is None
        if self.initial is None:
            start = self._space.start
            values, _ = yield [Request(i, start) for i in range(self._realizations)]
            self.initial = Point(start, values)
        for index in range(len(self._stages)):
            if index == len(self._begun):
                self._begin(index, self.best or self._better_start(self.initial))
                if fresh and index == 0:
                    self._report(index)
            if self._begun[index][0].stop_reason is None:
                yield from self._run_stage(index)

    def _better_start(self, initial: Point) -> Point:
        goal = Goal.of(self._stages[:1], [initial], self._probabilities)
        return max(initial, self._head_start or initial, key=goal.rank)

    def _begin(self, index: int, start: Point) -> None:
        stage = self._stages[index]
        level = Level.begin(self._space, stage.multiscale, start)
        progress = Progress(stage, start, start, level, 0 if index else self._realizations)
        starts = [*(earlier.start for earlier, _ in self._begun), start]
        goal = Goal.of(self._stages[: index + 1], starts, self._probabilities)
        self._begun.append((progress, algorithm_of(stage.method).begin(self._space, goal, start)))

    def _run_stage(self, index: int) -> Asking[None]:
        if not self._space.series:
            self._begun[index][0].stop_reason = "nothing_to_vary"
        covariances: dict[int, Covariance] = {}
        while self._begun[index][0].stop_reason is None:
            progress, method = deepcopy(self._begun[index])
            if progress.level.number not in covariances:
                covariances = {progress.level.number: self._covariance(progress)}
            search = self._search(index, progress, covariances[progress.level.number])
            if method.affordable(search):
                yield from method.iterate(search)
                progress.iteration += 1
                self._begun[index] = progress, method
                self._report(index)
            else:
                self._begun[index][0].stop_reason = "budget"
        self._events.append(self.results[index])

    def _goal(self, index: int) -> Goal:
        starts = [progress.start for progress, _ in self._begun[: index + 1]]
        return Goal.of(self._stages[: index + 1], starts, self._probabilities)

    def _covariance(self, progress: Progress) -> Covariance:
        level = progress.level
        return Covariance(self._space, progress.stage, level.firsts, level.correlation)

    def _search(self, index: int, progress: Progress, covariance: Covariance) -> Search:
        return Search(self._space, index, self._goal(index), covariance, progress)

    def _report(self, index: int) -> None:
        progress = self._begun[index][0]
        value = self._goal(index).objective.value(progress.best.values)
        self._events.append(
            IterationDone(index, progress.iteration, self.simulations, progress.best, value)
        )
