"""The built-in simulator behind the Simulator protocol."""

from threading import Event, Lock
from time import monotonic

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.reservoir import Realization
from wagopt.runtime.simulate.builtin.fluid.tables import Tables
from wagopt.runtime.simulate.builtin.gauge import Gauge
from wagopt.runtime.simulate.builtin.history import after_history, start_history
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
        self._preparing = [Lock() for _ in plan.realizations]

    def simulate(self, job: Job, cancel: Event) -> Production:
        """Run one job to the end of the field's life."""
        simulation = self.start(job, cancel)
        gauged = job.detail and job.mean_pressure
        gauge = Gauge(simulation, self._plan.composition) if gauged else None
        self._finish(simulation, cancel, gauge)
        production = simulation.production(job.detail)
        return gauge.added_to(production) if gauge else production

    def start(self, job: Job, cancel: Event | None = None) -> SimulationState:
        """A job on day 0."""
        # One thread runs a realization's history, while others may run other realizations'.
        with self._preparing[job.realization]:
            if job.realization not in self._models:
                realization = self._plan.realizations[job.realization]
                self._models[job.realization] = self._on_day_0(realization, cancel or Event())
        model = self._models[job.realization]
        controls = discretize(self._plan, model.operations, job.schedule, self._fast)
        return SimulationState(model, controls)

    def _finish(
        self, simulation: SimulationState, cancel: Event, gauge: Gauge | None = None
    ) -> None:
        limit = self._plan.execution.time_limit
        if limit is not None:
            simulation.advance(0)  # compiling is no part of a simulation's time
        started = monotonic()
        while simulation.step < simulation.steps:
            if cancel.is_set():
                raise SimulationError("cancelled")
            if limit is not None and monotonic() - started > limit:
                raise SimulationError(f"still running at the time limit of {limit:g} s")
            if gauge:
                simulation.advance(1)
                gauge.read()
            else:
                simulation.advance(1 + _CELL_STEPS_PER_CALL // simulation.model.box.size)

    def _on_day_0(self, realization: Realization, cancel: Event) -> Model:
        plan, reservoir, history = self._plan, realization.reservoir, realization.history
        if reservoir is None:
            raise SimulationError(f"only Flow can run the deck of {realization.name}")
        with self._lock:
            bounds = pressure_range(plan, realization)
            # The lean build's tables hold nothing of the cells, so realizations share them.
            by_cell = needs_full_build(reservoir) or reservoir.fluid.hysteresis
            key = reservoir if by_cell else reservoir.fluid, bounds
            if key not in self._tables:
                self._tables[key] = build_tables(plan, reservoir, bounds, self._fast)
            model = build_model(plan, realization, self._tables[key])
        if history is None:
            return model
        past = start_history(plan, reservoir, history, model)
        self._finish(past, cancel)
        return after_history(plan, history, model, past)
