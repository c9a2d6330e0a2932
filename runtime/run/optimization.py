"""Drives the optimizer: ask, simulate, tell, checkpoint."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from wagopt.compiler.controls.write import format_controls
from wagopt.compiler.plan import Plan
from wagopt.compiler.run import REVISION
from wagopt.runtime.errors import UsageError
from wagopt.runtime.execute.evaluate import all_or_fail
from wagopt.runtime.execute.protocol import Executor, Task
from wagopt.runtime.optimize import IterationDone, Optimizer, Snapshot, StageDone
from wagopt.runtime.optimize.constant import baseline_budget
from wagopt.runtime.result import Iteration, Result, deck_caveat
from wagopt.runtime.run.baseline import deck_values
from wagopt.runtime.run.batches import collect, stage_result, tell, values_at
from wagopt.runtime.run.constant import best_constant, point_of
from wagopt.runtime.run.events import Listener, Notice, Simulated
from wagopt.runtime.run.failures import FailureLog
from wagopt.runtime.run.revaluation import revaluation_note, revalued
from wagopt.runtime.tracking.folder import CONTROLS, RunFolder
from wagopt.runtime.tracking.formats import Checkpoint, read_checkpoint


class Optimization:
    """The optimization of one run, from its checkpoint if it has one."""

    def __init__(self, plan: Plan, folder: RunFolder, run_id: str) -> None:
        self._plan, self._folder = plan, folder
        self._controls_written = False
        stored = read_checkpoint(folder.checkpoint) if folder.checkpoint.exists() else None
        result = stored.result if stored else blank_result(plan, run_id)
        try:
            self._optimizer = self._open(result, stored.optimizer if stored else None)
        except (ValueError, KeyError, TypeError) as error:
            if not stored:
                raise
            raise UsageError(f"{folder.checkpoint} cannot be resumed: {error}") from None
        names = [realization.name for realization in plan.realizations]
        self.failure_log = FailureLog(names, plan.execution.failure_share, folder, result.failures)
        self._state = self._checkpoint(result, [])
        self.saved = self._state.result  # how far the run is on disk

    def run(self, executor: Executor, listener: Listener, on_saved: Callable[[], None]) -> None:
        if self.saved.revision < REVISION:
            self._revalue(executor, listener)
        if self._plan.on_deck and self._plan.controls.series and self._state.result.deck is None:
            self._simulate_deck(executor, listener)
        if baseline_budget(self._plan) and self._state.result.baseline is None:
            self.save()
            self._find_baseline(executor, listener)
        simulations = count(self.saved.simulations + 1)
        while not self._optimizer.finished:
            tasks = [Task(ask.realization, ask.logits) for ask in self._optimizer.ask()]
            arriving = executor.run(tasks)
            self.save()  # while the cores are busy
            on_saved()
            outcomes = collect(
                executor,
                tasks,
                arriving,
                self.failure_log,
                lambda: listener(Simulated(next(simulations))),
            )
            if events := tell(self._optimizer, outcomes, self._plan, self.failure_log):
                self._state = self._checkpoint(self._state.result, events)
        self.save()
        on_saved()

    def save(self) -> None:
        """Writes the state after the last whole iteration, unless that is on disk already."""
        result = self._state.result.model_copy(update={"failures": self.failure_log.failures})
        if self._controls_written and result == self.saved:
            return
        for stages in range(len(self.saved.stages) + 1, len(result.stages) + 1):
            ended = Checkpoint(result, self._optimizer.snapshot(stages))
            self._folder.write(self._folder.stage_end(stages), ended.to_bytes())
        if not self._controls_written or result.logits != self.saved.logits:
            schedule = self._plan.controls.schedule(np.array(result.logits))
            self._folder.write_artifact(CONTROLS, format_controls(self._plan, schedule))
            self._controls_written = True
        checkpoint = Checkpoint(result, self._state.optimizer)
        self._folder.write(self._folder.checkpoint, checkpoint.to_bytes())
        self.saved = result

    def _revalue(self, executor: Executor, listener: Listener) -> None:
        """So that no old value is ever compared with a new one."""
        plan, result = self._plan, self._state.result
        changes: dict[str, object] = {"revision": REVISION, "deck": None}
        if found := revalued(self._state.optimizer, partial(all_or_fail, plan, executor)):
            snapshot, change = found
            self._optimizer = self._open(result, snapshot)
            *earlier, last = result.history
            best, measure = self._optimizer.best, plan.stages[last.stage].measure
            assert best is not None
            values = values_at(plan, best)
            last = last.model_copy(update={"value": values.measure(measure), "values": values})
            note = revaluation_note(change, last.simulations)
            changes |= {"history": (*earlier, last), "notes": (*result.notes, note)}
            listener(Notice(note))
        self._state = self._checkpoint(result.model_copy(update=changes), [])

    def _simulate_deck(self, executor: Executor, listener: Listener) -> None:
        """Outside the budget. The run goes on without it, and a resume tries again."""
        found = deck_values(self._plan, executor, self.failure_log.record)
        deck, error = (None, found) if isinstance(found, str) else (found, None)
        result = self._state.result.model_copy(update={"deck": deck, "deck_error": error})
        self._state = replace(self._state, result=result)
        if caveat := deck_caveat(result):
            listener(Notice(caveat))

    def _find_baseline(self, executor: Executor, listener: Listener) -> None:
        """Outside the budget, and before the first stage, which goes on from it."""
        result = self._state.result
        found = best_constant(
            self._plan, result, self._folder, executor, self.failure_log, listener
        )
        result = result.model_copy(update={"baseline": found})
        self._optimizer = self._open(result, None)
        self._state = self._checkpoint(result, [])
        self.save()
        self._folder.baseline_checkpoint.unlink(missing_ok=True)

    def _open(self, result: Result, snapshot: Snapshot | None) -> Optimizer:
        plan, realizations = self._plan, len(result.realizations)
        head_start = point_of(result.baseline) if result.baseline else None
        return Optimizer(
            plan.controls, plan.stages, realizations, snapshot, plan.probabilities(), head_start
        )

    def _checkpoint(
        self, before: Result, events: Sequence[IterationDone | StageDone]
    ) -> Checkpoint:
        optimizer = self._optimizer
        if optimizer.initial is None or optimizer.best is None:
            return Checkpoint(before, optimizer.snapshot())
        iterations = tuple(
            Iteration(
                stage=event.stage,
                simulations=event.simulations,
                value=event.value,
                quantity=self._plan.stages[event.stage].measure.quantity,
                values=values_at(self._plan, event.best),
            )
            for event in events
            if isinstance(event, IterationDone)
        )
        starts = [optimizer.initial, *(done.best for done in optimizer.results)]
        stages = tuple(
            stage_result(self._plan, done, start, optimizer.initial)
            for done, start in zip(optimizer.results, starts, strict=False)
        )
        co2 = self._plan.economics.co2
        changes = {
            "simulations": optimizer.simulations,
            "format": Result.model_fields["format"].default,
            "initial": values_at(self._plan, optimizer.initial),
            "history": before.history + iterations,
            "stages": stages,
            "co2_lower_bound": bool(co2 and co2.mixed),
            "logits": tuple(optimizer.best.logits.tolist()),
        }
        return Checkpoint(before.model_copy(update=changes), optimizer.snapshot())


def blank_result(plan: Plan, run_id: str) -> Result:
    """A run that has simulated nothing yet."""
    optimized = plan.realizations[: len(plan.realizations) - plan.held_out]
    return Result(
        run_id=run_id,
        status="running",
        revision=REVISION,
        name=plan.name,
        title=plan.title,
        units=plan.units,
        start=plan.start,
        settings=plan.settings,
        realizations=tuple(realization.name for realization in optimized),
        logits=tuple(plan.controls.start.tolist()),
    )
