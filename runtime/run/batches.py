"""Between an optimizer and the simulations: its batches as answers, and its stages as results."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.dsl.choices import QUANTITIES
from wagopt.runtime.display.wording import objective_of
from wagopt.runtime.errors import RunError
from wagopt.runtime.execute.evaluate import retry_failed
from wagopt.runtime.execute.protocol import Executor, Outcome, Task
from wagopt.runtime.optimize import Event, Optimizer, Point, StageDone, StartError
from wagopt.runtime.result import ConstraintResult, StageResult, Values
from wagopt.runtime.run.failures import FailureLog
from wagopt.runtime.simulate.valuation import Valuation


def collect(
    executor: Executor,
    tasks: Sequence[Task],
    arriving: Iterable[Outcome],
    failure_log: FailureLog,
    on_each: Callable[[], None],
) -> list[Outcome]:
    """Raises RunError for too many failures, before any is told: a resume tries the batch again."""
    outcomes = []
    for outcome in arriving:
        outcomes.append(outcome)
        on_each()
    outcomes = retry_failed(executor, tasks, outcomes, failure_log.record)
    failure_log.judge(outcomes)
    return outcomes


def tell(
    optimizer: Optimizer, outcomes: Sequence[Outcome], plan: Plan, failure_log: FailureLog
) -> list[Event]:
    lost = np.full((len(QUANTITIES), plan.controls.step_days.size - 1), np.nan)
    increments = np.array([o.increments if isinstance(o, Valuation) else lost for o in outcomes])
    try:
        return optimizer.tell(increments.sum(axis=2), increments)
    except StartError as error:
        names = ", ".join(plan.realizations[i].name for i in error.realizations)
        reason = failure_log.failures[-1].reason
        raise RunError(f"the starting controls failed twice on {names}: {reason}") from None


def values_at(plan: Plan, point: Point) -> Values:
    return Values.from_rows(point.values, plan.probabilities())


def stage_result(plan: Plan, done: StageDone, start: Point, initial: Point) -> StageResult:
    stage, values = plan.stages[done.stage], values_at(plan, done.best)
    return StageResult(
        objective=objective_of(stage),
        quantity=stage.measure.quantity,
        start_value=values_at(plan, start).measure(stage.measure),
        value=done.value,
        simulations=done.simulations,
        stop_reason=done.stop_reason,
        message=done.message,
        feasible=done.feasible,
        improved=done.improved,
        values=values,
        logits=tuple(done.best.logits.tolist()),
        constraints=tuple(
            ConstraintResult.of(each, values_at(plan, initial), values)
            for each in stage.constraints
        ),
    )
