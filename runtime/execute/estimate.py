"""How long a study will take, from a trial simulation on this machine."""

import math
import time
from contextlib import closing
from dataclasses import dataclass, replace

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.execution import BatchCluster, RunningCluster
from wagopt.runtime.execute import open_executor
from wagopt.runtime.execute.evaluate import all_or_fail
from wagopt.runtime.execute.protocol import Task
from wagopt.runtime.execute.threads import usable_cores
from wagopt.runtime.optimize.constant import baseline_budget


@dataclass(frozen=True)
class Estimate:
    """If every stage spends its whole budget."""

    seconds_per_simulation: float
    simulations: int
    workers: int
    seconds: float


def estimate(plan: Plan, workers: int | None = None) -> Estimate:
    execution = plan.execution
    here = replace(plan, execution=replace(execution, cluster=None))  # a trial waits in no queue
    trial = [Task(0, plan.controls.start)]
    with closing(open_executor(here, workers=1)) as executor:
        if execution.simulator == "builtin":
            all_or_fail(here, executor, trial)  # loads or compiles its code
        began = time.perf_counter()
        all_or_fail(here, executor, trial)
        each = time.perf_counter() - began
    if isinstance(execution.cluster, BatchCluster):
        workers = workers or execution.cluster.jobs * execution.cluster.cores
    elif not (workers and isinstance(execution.cluster, RunningCluster)):
        workers = min(workers or usable_cores(), usable_cores())  # more only take turns
    replayed = (2 if plan.controls.series else 1) * len(plan.realizations)
    if plan.on_deck and plan.controls.series and not plan.deck_refusal:
        replayed += len(plan.realizations) - plan.held_out
    searched = sum(stage.budget for stage in plan.stages) + baseline_budget(plan)
    simulations = replayed + (searched if plan.controls.series else len(plan.realizations))
    return Estimate(each, simulations, workers, each * math.ceil(simulations / workers))
