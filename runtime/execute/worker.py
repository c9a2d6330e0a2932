"""One task, from controls to value: the part of every executor that runs on its workers."""

from threading import Event

import numpy as np

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import Schedule
from wagopt.runtime.execute.protocol import Outcome, Task
from wagopt.runtime.simulate.choice import choose_simulator
from wagopt.runtime.simulate.protocol import Job, SimulationError
from wagopt.runtime.simulate.valuation import value


class Worker:
    """One per process, shared by its threads."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._simulator = choose_simulator(plan)

    def perform(self, task: Task, cancel: Event) -> Outcome:
        space, controls = self._plan.controls, task.controls
        schedule = controls if isinstance(controls, Schedule) else space.schedule(controls)
        try:
            job = Job(task.realization, schedule, task.detail, task.mean_pressure)
            production = self._simulator.simulate(job, cancel)
        except SimulationError as error:
            return error
        if not np.isfinite(production.volumes).all():
            return SimulationError("the simulator gave volumes that are not finite")
        return value(production, self._plan.economics_of(task.realization), space.step_days)
