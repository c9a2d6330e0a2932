"""Foam, miscibility and trapping, and whether the fluid and the simulator can honour them."""

from dataclasses import replace

from wagopt.compiler.fluids.eos.black_oil import APPROXIMATION
from wagopt.compiler.fluids.trapping import with_trapping
from wagopt.compiler.plan.fluid import Foam, Miscibility
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.reservoir import GasMixture, ReservoirBlock
from wagopt.dsl.study.schedule import Sag, ScheduleBlock, Wag


def foam(schedule: ScheduleBlock) -> Foam | None:
    process = schedule.injection
    return (
        Foam(**process.model_dump(exclude=set(Wag.settings())))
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
    schedule_only: bool = False,
) -> None:
    """Any physics has a schedule that can be written for Flow."""
    injection, mixing = schedule.place("injection"), reservoir.place("miscibility")
    if field is not None and not field.has_gas:
        help = None if field.deck else "use `fluid = co2_oil`, or tables with PVDG and SGOF"
        if "gas" in schedule.fluids:
            problems.error(injection, "gas is injected, but the fluid has no gas", help)
        if miscibility(reservoir):
            problems.error(mixing, "miscibility needs a fluid with gas", help)
    if field is not None:
        _check_composition(reservoir, schedule, simulator, field, problems)
    if simulator == "flow" and not schedule_only:
        models = (
            ("foam", injection, foam(schedule)),
            ("miscibility", mixing, miscibility(reservoir)),
        )
        for name, place, model in models:
            if model:
                problems.error(place, f"{name} cannot be run on Flow", "use the built-in simulator")


def _check_composition(
    reservoir: ReservoirBlock,
    schedule: ScheduleBlock,
    simulator: SimulatorName,
    field: Field,
    problems: Problems,
) -> None:
    if (fluid := field.gases.composition) is None:
        asked = {
            "injected_gas": isinstance(reservoir.injected_gas, GasMixture) and "`mixture(...)`",
            "co2_in_water": reservoir.co2_in_water and "`co2_in_water`",
        }
        for name, what in asked.items():
            if what:
                help = "use `fluid = co2_oil_eos`, or an equation of state of your own"
                problems.error(reservoir.place(name), f"{what} needs a compositional fluid", help)
        return
    if miscibility(reservoir):
        message = "an equation of state finds miscibility by itself"
        problems.error(reservoir.place("miscibility"), message, "write `miscibility = off`")
    if "gas" in schedule.fluids and not fluid.has_stream:
        problems.error(
            schedule.place("injection"),
            "gas is injected, but the fluid has no stream, and no component named `CO2`",
            'write `reservoir { injected_gas = mixture(["C1", "C3"], [80%, 20%]) }`',
        )
    if simulator == "flow":
        problems.warn(
            reservoir.place("deck" if reservoir.deck else "fluid"),
            APPROXIMATION,
        )
