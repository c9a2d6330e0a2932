"""One schedule on every realization, in the user's units."""

from dataclasses import dataclass

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.schedule import Schedule
from wagopt.dsl.units import System
from wagopt.runtime.display.units import stream_unit
from wagopt.runtime.execute.evaluate import evaluate
from wagopt.runtime.execute.protocol import Task


@dataclass(frozen=True)
class Totals:
    """NPV in dollars; volumes in STB and Mscf for field units, else in m3."""

    name: str
    npv: float
    oil_produced: float
    water_produced: float
    gas_produced: float
    water_injected: float
    gas_injected: float


@dataclass(frozen=True)
class Simulation:
    """What `wag simulate` reports."""

    units: System
    realizations: tuple[Totals, ...]


def simulate_all(plan: Plan, schedule: Schedule, workers: int | None = None) -> Simulation:
    tasks = [Task(index, schedule) for index in range(len(plan.realizations))]
    sizes = [stream_unit(stream, plan.units).size for stream in STREAMS]
    totals = []
    for realization, valued in zip(plan.realizations, evaluate(plan, tasks, workers), strict=True):
        volumes = dict(
            zip(STREAMS, (valued.production.volumes.sum(0) / sizes).tolist(), strict=True)
        )
        totals.append(Totals(realization.name, float(valued.totals[0]), **volumes))
    return Simulation(plan.units, tuple(totals))
