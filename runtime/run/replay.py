"""The first and the final controls once more: in detail, and on the held-out realizations."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.runtime.execute.evaluate import retry_failed
from wagopt.runtime.execute.protocol import Executor, Task
from wagopt.runtime.result import HeldOut, Result, Values
from wagopt.runtime.run.failures import FailureLog
from wagopt.runtime.simulate.protocol import Production
from wagopt.runtime.simulate.valuation import Valuation


@dataclass(frozen=True)
class Replay:
    """A realization that failed under either schedule is left out under both."""

    before: tuple[Production, ...] = ()
    after: tuple[Production, ...] = ()
    held_out: HeldOut | None = None


def replay(plan: Plan, result: Result, executor: Executor, failure_log: FailureLog) -> Replay:
    optimized = len(result.realizations)
    schedules = [plan.controls.schedule(x) for x in (plan.controls.start, np.array(result.logits))]
    tasks = [
        Task(index, schedule, detail=index < optimized)
        for index in range(len(plan.realizations))
        for schedule in schedules
    ]
    outcomes = retry_failed(executor, tasks, list(executor.run(tasks)), failure_log.record)
    failure_log.judge(outcomes)
    pairs = {
        index: (first, final)
        for index, (first, final) in enumerate(zip(outcomes[::2], outcomes[1::2], strict=True))
        if isinstance(first, Valuation) and isinstance(final, Valuation)
    }
    unseen = {index: pairs.pop(index) for index in list(pairs) if index >= optimized}
    held_out = None
    if unseen:
        held_out = HeldOut(
            realizations=tuple(plan.realizations[index].name for index in unseen),
            initial=Values.from_rows(first.totals for first, _ in unseen.values()),
            final=Values.from_rows(final.totals for _, final in unseen.values()),
        )
    before = tuple(first.production for first, _ in pairs.values())
    return Replay(before, tuple(final.production for _, final in pairs.values()), held_out)
