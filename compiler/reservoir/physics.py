"""Foam, miscibility and trapping, and whether the fluid and the simulator can honour them."""

from dataclasses import replace

from wagopt.compiler.fluids.trapping import with_trapping
from wagopt.compiler.plan.fluid import Foam, Miscibility
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.diagnostics import StudyError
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


def trapping(field: Field, reservoir: ReservoirBlock, simulator: SimulatorName) -> Field:
    """The field with the study's `trapping`."""
    if (land := reservoir.trapping) is None:
        return field
    place, three_phase = reservoir.place("trapping"), land.scanning == "larsen_skauge"
    if not field.has_gas:
        raise StudyError.at(place, "trapping needs a fluid with gas")
    if land.reduction is not None and not three_phase:
        raise StudyError.at(land.place("reduction"), "reduction needs `scanning = larsen_skauge`")
    if simulator == "flow" and (three_phase or reservoir.deck):
        what = "`trapping` beside a deck" if reservoir.deck else "larsen_skauge"
        help = "use the built-in simulator, or a deck with EHYSTR"
        raise StudyError.at(place, f"{what} cannot be run on Flow", help)
    return replace(field, realizations=with_trapping(field.realizations, land))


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
