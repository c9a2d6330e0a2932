"""The best controls that do not change with time: what a run's schedule has to beat."""

from itertools import count

import numpy as np

from wagopt.compiler.controls.write import format_controls
from wagopt.compiler.plan import Plan
from wagopt.runtime.execute.protocol import Executor, Task
from wagopt.runtime.optimize import Optimizer, Point
from wagopt.runtime.optimize.constant import constant_space, constant_stage
from wagopt.runtime.result import Result, StageResult
from wagopt.runtime.run.batches import collect, stage_result, tell
from wagopt.runtime.run.events import BaselineSimulated, Listener
from wagopt.runtime.run.failures import FailureLog
from wagopt.runtime.tracking.folder import BASELINE, RunFolder
from wagopt.runtime.tracking.formats import Checkpoint, read_checkpoint


def best_constant(
    plan: Plan,
    result: Result,
    folder: RunFolder,
    executor: Executor,
    failure_log: FailureLog,
    listener: Listener,
) -> StageResult:
    """By the first stage's measure and within its constraints. It has a checkpoint of its own."""
    realizations, path = len(result.realizations), folder.baseline_checkpoint
    space, spread = constant_space(plan.controls)
    stage = constant_stage(plan.stages[0], realizations)
    snapshot = read_checkpoint(path).optimizer if path.exists() else None
    optimizer = Optimizer(space, [stage], realizations, snapshot, plan.probabilities())
    spent = count(optimizer.simulations + 1)

    def announce() -> None:
        listener(BaselineSimulated(next(spent), stage.budget))

    while not optimizer.finished:
        tasks = [Task(ask.realization, ask.logits[spread]) for ask in optimizer.ask()]
        outcomes = collect(executor, tasks, executor.run(tasks), failure_log, announce)
        if tell(optimizer, outcomes, plan, failure_log):
            folder.write(path, Checkpoint(result, optimizer.snapshot()).to_bytes())
    assert optimizer.initial is not None
    (done,) = optimizer.results
    logits = done.best.logits[spread]
    folder.write_artifact(BASELINE, format_controls(plan, plan.controls.schedule(logits)))
    found = stage_result(plan, done, optimizer.initial, optimizer.initial)
    return found.model_copy(update={"logits": tuple(logits.tolist())})


def point_of(stage: StageResult) -> Point:
    columns = [stage.values.of(quantity) for quantity in stage.values.quantities]
    return Point(np.array(stage.logits), np.column_stack(columns))
