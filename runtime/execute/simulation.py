"""One schedule on every realization, in the user's units."""

from dataclasses import dataclass

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.schedule import Schedule
from wagopt.dsl.choices import QUANTITIES
from wagopt.dsl.units import System
from wagopt.runtime.display.units import stream_unit
from wagopt.runtime.execute.evaluate import evaluate
from wagopt.runtime.execute.protocol import Task
from wagopt.runtime.simulate.co2 import storage_is_known


@dataclass(frozen=True)
class Totals:
    """NPV in dollars and CO2 in tonnes; volumes in STB and Mscf for field units, else in m3."""

    name: str
    npv: float
    oil_produced: float
    water_produced: float
    gas_produced: float
    water_injected: float
    gas_injected: float
    co2_stored: float | None = None  # None if it cannot be told from the oil's own gas


@dataclass(frozen=True)
class Simulation:
    """What `wag simulate` reports."""

    units: System
    realizations: tuple[Totals, ...]


def simulate_all(plan: Plan, schedule: Schedule, workers: int | None = None) -> Simulation:
    tasks = [Task(index, schedule) for index in range(len(plan.realizations))]
    sizes = [stream_unit(stream, plan.units).size for stream in STREAMS]
    totals = []
    for realization, valuation in zip(
        plan.realizations, evaluate(plan, tasks, workers), strict=True
    ):
        production = valuation.production
        volumes = dict(zip(STREAMS, (production.volumes.sum(0) / sizes).tolist(), strict=True))
        values = dict(zip(QUANTITIES, valuation.totals.tolist(), strict=True))
        stored = values["co2_stored"] if storage_is_known(production, plan.economics.co2) else None
        totals.append(Totals(realization.name, values["npv"], **volumes, co2_stored=stored))
    return Simulation(plan.units, tuple(totals))
