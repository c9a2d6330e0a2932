"""Batches of simulations on any executor, each failed one tried a second time."""

from collections.abc import Callable, Sequence
from contextlib import closing

from wagopt.compiler.plan import Plan
from wagopt.runtime.errors import RunError
from wagopt.runtime.execute import open_executor
from wagopt.runtime.execute.protocol import Executor, Outcome, Task
from wagopt.runtime.simulate.protocol import SimulationError
from wagopt.runtime.simulate.valuation import Valuation

_LOG_LINES = 15


def retry_failed(
    executor: Executor,
    tasks: Sequence[Task],
    outcomes: Sequence[Outcome],
    on_failure: Callable[[Task, SimulationError, bool], None] = lambda *_: None,
) -> list[Outcome]:
    """The outcomes after a second try. `on_failure` also hears whether that try succeeded."""
    final = list(outcomes)
    failed = {i: first for i, first in enumerate(final) if isinstance(first, SimulationError)}
    if failed:
        again = executor.run([tasks[i] for i in failed])
        for (i, first), second in zip(failed.items(), again, strict=True):
            final[i] = second
            if isinstance(second, SimulationError):
                on_failure(tasks[i], second, False)
            else:
                on_failure(tasks[i], first, True)
    return final


def evaluate(plan: Plan, tasks: Sequence[Task], workers: int | None = None) -> list[Valuation]:
    """One batch outside any run, of which every simulation must succeed."""
    with closing(open_executor(plan, workers)) as executor:
        return all_or_fail(plan, executor, tasks)


def all_or_fail(plan: Plan, executor: Executor, tasks: Sequence[Task]) -> list[Valuation]:
    outcomes = retry_failed(executor, tasks, list(executor.run(tasks)))
    for task, outcome in zip(tasks, outcomes, strict=True):
        if isinstance(outcome, SimulationError):
            name = plan.realizations[task.realization].name
            log = "".join(f"\n  | {line}" for line in outcome.log.splitlines()[-_LOG_LINES:])
            raise RunError(f"the simulation of {name} failed twice: {outcome}{log}")
    return [outcome for outcome in outcomes if isinstance(outcome, Valuation)]
