"""Foam and miscibility, and whether the fluid and the simulator can honour the process."""

from wagopt.compiler.plan.fluid import Foam, Miscibility
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.study.schedule import Sag, ScheduleBlock


def foam(schedule: ScheduleBlock) -> Foam | None:
    process = schedule.injection
    return (
        Foam(**process.model_dump(exclude={"cycles", "first"}))
        if isinstance(process, Sag)
        else None
    )


def miscibility(reservoir: ReservoirBlock) -> Miscibility | None:
    model = reservoir.miscibility
    return None if model is None else Miscibility(**model.model_dump())


def check_physics(
    reservoir: ReservoirBlock,
    schedule: ScheduleBlock,
    simulator: SimulatorName,
    field: Field | None,
    problems: Problems,
) -> None:
    injection, mixing = schedule.place("injection"), reservoir.place("miscibility")
    if field is not None and not field.has_gas:
        help = None if field.deck else "use `fluid = co2_oil`, or tables with PVDG and SGOF"
        if "gas" in schedule.fluids:
            problems.error(injection, "gas is injected, but the fluid has no gas", help)
        if miscibility(reservoir):
            problems.error(mixing, "miscibility needs a fluid with gas", help)
    if simulator == "flow":
        models = (
            ("foam", injection, foam(schedule)),
            ("miscibility", mixing, miscibility(reservoir)),
        )
        for name, place, model in models:
            if model:
                problems.error(place, f"{name} cannot be run on Flow", "use the built-in simulator")
