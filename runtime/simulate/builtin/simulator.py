"""The built-in simulator behind the Simulator protocol."""

from threading import Event, Lock
from time import monotonic

from wagopt.compiler.plan import Plan
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.model import (
    Model,
    build_model,
    build_tables,
    needs_full_build,
    pressure_range,
)
from wagopt.runtime.simulate.builtin.simulation import SimulationState
from wagopt.runtime.simulate.builtin.timeline import discretize, floods_fast
from wagopt.runtime.simulate.protocol import Job, Production, SimulationError

_CELL_STEPS_PER_CALL = 500_000  # about a tenth of a second between looks at `cancel`


class BuiltinSimulator:
    """Each simulation runs on the thread that asks for it, without the GIL."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._fast = floods_fast(plan)
        self._models: dict[int, Model] = {}
        self._tables: dict[object, Tables] = {}
        self._lock = Lock()

    def simulate(self, job: Job, cancel: Event) -> Production:
        """Run one job to the end of the field's life."""
        simulation, limit = self.start(job), self._plan.execution.time_limit
        if limit is not None:
            simulation.advance(0)  # compiling is no part of a simulation's time
        started = monotonic()
        while simulation.step < simulation.steps:
            if cancel.is_set():
                raise SimulationError("cancelled")
            if limit is not None and monotonic() - started > limit:
                raise SimulationError(f"still running at the time limit of {limit:g} s")
            simulation.advance(1 + _CELL_STEPS_PER_CALL // simulation.model.box.size)
        return simulation.production(job.detail)

    def start(self, job: Job) -> SimulationState:
        """A job on day 0."""
        model = self._model(job.realization)
        controls = discretize(self._plan, model.operations, job.schedule, self._fast)
        return SimulationState(model, controls)

    def _model(self, index: int) -> Model:
        with self._lock:
            if index not in self._models:
                realization = self._plan.realizations[index]
                reservoir = realization.reservoir
                if reservoir is None:
                    raise SimulationError(f"only Flow can run the deck of {realization.name}")
                bounds = pressure_range(self._plan, realization)
                # The lean build's tables hold nothing of the cells, so realizations share them.
                key = reservoir if needs_full_build(reservoir) else reservoir.fluid, bounds
                if key not in self._tables:
                    self._tables[key] = build_tables(self._plan, reservoir, bounds, self._fast)
                self._models[index] = build_model(self._plan, realization, self._tables[key])
            return self._models[index]
