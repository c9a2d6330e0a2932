"""Foam and miscibility, and whether the fluid and the simulator can honour the process."""

from wagopt.compiler.plan.fluid import Foam, Miscibility
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl.study import Study
from wagopt.dsl.study.schedule import Sag


def foam(study: Study) -> Foam | None:
    process = study.schedule.injection
    return (
        Foam(**process.model_dump(exclude={"cycles", "first"}))
        if isinstance(process, Sag)
        else None
    )


def miscibility(study: Study) -> Miscibility | None:
    model = study.reservoir.miscibility
    return None if model is None else Miscibility(**model.model_dump())


def check_physics(study: Study, field: Field | None, problems: Problems) -> None:
    injection, mixing = study.schedule.place("injection"), study.reservoir.place("miscibility")
    if field is not None and not field.has_gas:
        help = None if field.deck else "use `fluid = co2_oil`, or tables with PVDG and SGOF"
        if "gas" in study.schedule.fluids:
            problems.error(injection, "gas is injected, but the fluid has no gas", help)
        if miscibility(study):
            problems.error(mixing, "miscibility needs a fluid with gas", help)
    if study.execution.simulator == "flow":
        for name, place, model in (("foam", injection, foam), ("miscibility", mixing, miscibility)):
            if model(study):
                problems.error(place, f"{name} cannot be run on Flow", "use the built-in simulator")
