"""The deck's own schedule: the plan that the user has today, and that a run must beat."""

from collections.abc import Callable

from wagopt.compiler.plan import Plan
from wagopt.runtime.execute.evaluate import retry_failed
from wagopt.runtime.execute.protocol import Executor, Task
from wagopt.runtime.result import Values
from wagopt.runtime.simulate.protocol import SimulationError
from wagopt.runtime.simulate.valuation import Valuation


def deck_values(
    plan: Plan, executor: Executor, on_failure: Callable[[Task, SimulationError, bool], None]
) -> Values | str:
    """On the realizations that are optimized, or why they cannot be had."""
    if refusal := plan.deck_refusal:
        return f"{refusal.message} ({refusal.place.file.name}, line {refusal.place.line})"
    schedule = plan.controls.deck_schedule()
    tasks = [Task(index, schedule) for index in range(len(plan.realizations) - plan.held_out)]
    outcomes = retry_failed(executor, tasks, list(executor.run(tasks)), on_failure)
    for realization, outcome in zip(plan.realizations, outcomes, strict=False):
        if isinstance(outcome, SimulationError):
            return f"it failed twice on {realization.name}: {outcome.reason}"
    rows = (each.totals for each in outcomes if isinstance(each, Valuation))
    return Values.from_rows(rows, plan.probabilities())
