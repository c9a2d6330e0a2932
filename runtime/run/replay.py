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
    members: tuple[int, ...] = ()  # the realizations of `before` and `after`


def replay(plan: Plan, result: Result, executor: Executor, failure_log: FailureLog) -> Replay:
    optimized = len(result.realizations)
    distinct = dict.fromkeys([tuple(plan.controls.start.tolist()), result.logits])
    schedules = [plan.controls.schedule(np.array(logits)) for logits in distinct]
    tasks = [
        Task(index, schedule, detail=index < optimized)
        for index in range(len(plan.realizations))
        for schedule in schedules
    ]
    outcomes = retry_failed(executor, tasks, list(executor.run(tasks)), failure_log.record)
    failure_log.judge(outcomes)
    each = len(schedules)
    both = zip(outcomes[::each], outcomes[each - 1 :: each], strict=True)
    pairs = {
        index: (first, final)
        for index, (first, final) in enumerate(both)
        if isinstance(first, Valuation) and isinstance(final, Valuation)
    }
    unseen = {index: pairs.pop(index) for index in list(pairs) if index >= optimized}
    held_out = None
    if unseen:
        weights = plan.probabilities(unseen)
        held_out = HeldOut(
            realizations=tuple(plan.realizations[index].name for index in unseen),
            initial=Values.from_rows((first.totals for first, _ in unseen.values()), weights),
            final=Values.from_rows((final.totals for _, final in unseen.values()), weights),
        )
    before = tuple(first.production for first, _ in pairs.values())
    after = tuple(final.production for _, final in pairs.values())
    return Replay(before, after, held_out, tuple(pairs))
