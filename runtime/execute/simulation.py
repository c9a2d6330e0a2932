"""One schedule on every realization, in the user's units."""

from dataclasses import dataclass, field, fields
from functools import partial
from typing import Any

from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.economics import STREAMS
from wagopt.compiler.plan.reservoir import Realization
from wagopt.compiler.plan.schedule import Schedule
from wagopt.dsl.choices import QUANTITIES
from wagopt.dsl.units import System
from wagopt.runtime.display.units import quantity_unit, stream_unit
from wagopt.runtime.execute.evaluate import evaluate
from wagopt.runtime.execute.protocol import Task
from wagopt.runtime.profiles.forecast import Forecast
from wagopt.runtime.simulate.co2 import storage_is_known, stored_by_state
from wagopt.runtime.simulate.valuation import Valuation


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
    co2_purchased: float = 0.0
    co2_recycled: float = 0.0
    co2_utilization: float = 0.0
    co2_in_place: dict[str, float] | None = field(default=None, hash=False)  # tonnes by state
    weight: float = 1.0  # as the study gives it


@dataclass(frozen=True)
class Simulation:
    """What `wag simulate` reports."""

    units: System
    realizations: tuple[Totals, ...]


def simulate_all(
    plan: Plan, schedule: Schedule, workers: int | None = None, profiles: bool = False
) -> tuple[Simulation, Forecast]:
    """The forecast has wells and pressures if `profiles` are wanted."""
    # Only the built-in simulator's detail tells where the CO2 is.
    in_place = plan.execution.simulator == "builtin" and plan.economics.co2 is not None
    members = range(len(plan.realizations))
    tasks = [Task(index, schedule, profiles or in_place, profiles) for index in members]
    valuations = evaluate(plan, tasks, workers)
    totals = tuple(map(partial(_totals, plan), plan.realizations, valuations))
    forecast = Forecast.of(plan, [valuation.production for valuation in valuations])
    return Simulation(plan.units, totals), forecast


def _totals(plan: Plan, realization: Realization, valuation: Valuation) -> Totals:
    production, co2 = valuation.production, plan.economics.co2
    values: dict[str, Any] = {
        quantity: float(total) / quantity_unit(quantity, plan.units).size
        for quantity, total in zip(QUANTITIES, valuation.totals, strict=True)
    }
    for stream, volume in zip(STREAMS, production.volumes.sum(0).tolist(), strict=True):
        values[stream] = volume / stream_unit(stream, plan.units).size
    if not storage_is_known(production, co2):
        values["co2_stored"] = None
    return Totals(
        realization.name,
        **{each.name: values[each.name] for each in fields(Totals) if each.name in values},
        co2_in_place=stored_by_state(production, co2),
        weight=realization.weight,
    )
