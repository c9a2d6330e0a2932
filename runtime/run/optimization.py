"""Drives the optimizer: ask, simulate, tell, checkpoint."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count

import numpy as np

from wagopt.compiler.controls.write import format_controls
from wagopt.compiler.plan import Plan
from wagopt.compiler.run import REVISION
from wagopt.dsl.choices import QUANTITIES
from wagopt.runtime.display.wording import objective_of
from wagopt.runtime.errors import RunError, UsageError
from wagopt.runtime.execute.evaluate import all_or_fail, retry_failed
from wagopt.runtime.execute.protocol import Executor, Outcome, Task
from wagopt.runtime.optimize import IterationDone, Optimizer, StageDone, StartError
from wagopt.runtime.optimize.measures import evaluate
from wagopt.runtime.result import Iteration, Result, StageResult, Values, deck_caveat
from wagopt.runtime.run.baseline import deck_values
from wagopt.runtime.run.events import Listener, Notice, Simulated
from wagopt.runtime.run.failures import FailureLog
from wagopt.runtime.run.revaluation import revaluation_note, revalued
from wagopt.runtime.simulate.valuation import Valuation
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
            snapshot = stored.optimizer if stored else None
            self._optimizer = Optimizer(
                plan.controls, plan.stages, len(result.realizations), snapshot
            )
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
        if self._plan.on_deck and self._state.result.deck is None:
            self._simulate_deck(executor, listener)
        simulations = count(self.saved.simulations + 1)
        while not self._optimizer.finished:
            tasks = [Task(ask.realization, ask.logits) for ask in self._optimizer.ask()]
            arriving = executor.run(tasks)
            self.save()  # while the cores are busy
            on_saved()
            outcomes = []
            for outcome in arriving:
                outcomes.append(outcome)
                listener(Simulated(next(simulations)))
            outcomes = retry_failed(executor, tasks, outcomes, self.failure_log.record)
            self.failure_log.judge(outcomes)  # before telling: a resume tries this batch again
            if events := self._tell(outcomes):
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
            realizations = len(result.realizations)
            self._optimizer = Optimizer(plan.controls, plan.stages, realizations, snapshot)
            *earlier, last = result.history
            best, measure = self._optimizer.best, plan.stages[last.stage].measure
            assert best is not None
            value = evaluate(measure, best.of(measure.quantity))
            last = last.model_copy(update={"value": value, "values": Values.from_rows(best.values)})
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

    def _tell(self, outcomes: Sequence[Outcome]) -> Sequence[IterationDone | StageDone]:
        steps = self._plan.controls.step_days.size - 1
        lost = np.full((len(QUANTITIES), steps), np.nan)
        increments = np.array(
            [o.increments if isinstance(o, Valuation) else lost for o in outcomes]
        )
        try:
            return self._optimizer.tell(increments.sum(axis=2), increments)
        except StartError as error:
            names = ", ".join(self._plan.realizations[i].name for i in error.realizations)
            reason = self.failure_log.failures[-1].reason
            raise RunError(f"the starting controls failed twice on {names}: {reason}") from None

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
                values=Values.from_rows(event.best.values),
            )
            for event in events
            if isinstance(event, IterationDone)
        )
        starts = [optimizer.initial, *(done.best for done in optimizer.results)]
        stages = tuple(
            StageResult(
                objective=objective_of(stage),
                quantity=stage.measure.quantity,
                start_value=evaluate(stage.measure, start.of(stage.measure.quantity)),
                value=done.value,
                simulations=done.simulations,
                stop_reason=done.stop_reason,
                message=done.message,
                feasible=done.feasible,
                improved=done.improved,
                values=Values.from_rows(done.best.values),
                logits=tuple(done.best.logits.tolist()),
            )
            for done, stage, start in zip(
                optimizer.results, self._plan.stages, starts, strict=False
            )
        )
        co2 = self._plan.economics.co2
        changes = {
            "simulations": optimizer.simulations,
            "initial": Values.from_rows(optimizer.initial.values),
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
        settings=plan.settings,
        realizations=tuple(realization.name for realization in optimized),
        logits=tuple(plan.controls.start.tolist()),
    )
