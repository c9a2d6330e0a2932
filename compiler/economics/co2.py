"""Which of a reservoir's gases is CO2. Only that earns the credit and counts as stored."""

from wagopt.compiler.economics.prices import Steps
from wagopt.compiler.plan.economics import Co2
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.field import Field, Gases
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.diagnostics import Place
from wagopt.dsl.study.economics import EconomicsBlock
from wagopt.dsl.study.objective import ObjectiveBlock
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.study.sweep import SweepBlock

CO2_DENSITY = 1.868  # kg/m3 at 60 °F and 1 atm
_TOLERANCE = 0.1  # covers other standard conditions and impurities; sales gas is under 1.1 kg/m3


def identify_co2(
    field: Field, reservoir: ReservoirBlock, simulator: SimulatorName, problems: Problems
) -> Co2 | None:
    """Black-oil tables do not name their gas, so unless the study does, its density decides."""
    gases, stated = field.gases, reservoir.injected_gas
    if fluid := gases.composition:
        if (co2 := fluid.eos.co2) is None or not fluid.streams[:, co2].any():
            return None
        density = float(fluid.eos.molar_mass[co2]) / fluid.eos.standard_volume
        if simulator == "builtin":
            return Co2(density, is_solvent=True)
        return Co2(density * float(fluid.streams[0, co2]), mixed=True)
    if gases.co2_model:
        if stated == "hydrocarbon":
            message = f"the deck has {gases.co2_model}, so what it injects is CO2"
            problems.error(reservoir.place("injected_gas"), message)
        return Co2(CO2_DENSITY, is_solvent=gases.co2_model == "CO2SOL")
    if stated == "hydrocarbon":
        return None
    solvent = gases.solvent_density
    if solvent is not None and (stated or _like_co2(solvent)):
        return Co2(solvent if _like_co2(solvent) else CO2_DENSITY, is_solvent=True)
    if stated or _like_co2(gases.density):
        density = gases.density if _like_co2(gases.density) else CO2_DENSITY
        return Co2(density, mixed=_starts_with_gas(field))
    return None


def co2_uses(
    economics: EconomicsBlock,
    prices: dict[str, Steps],
    objective: ObjectiveBlock,
    sweep: SweepBlock | None,
) -> list[Place]:
    """Where a credit, an objective or a sweep's score depends on stored CO2."""
    measures = [*objective.measures, sweep.score if sweep else None]
    places = [each.place() for each in measures if each and each.quantity.startswith("co2_")]
    credited = any(price for _, price in prices["co2_credit"])
    return [economics.place("co2_credit"), *places] if credited else places


def warn_of_co2(
    co2: Co2 | None,
    gases: Gases,
    injects_gas: bool,
    reservoir: ReservoirBlock,
    uses: list[Place],
    problems: Problems,
) -> None:
    """That it cannot be known, or that there is none where one of `uses` counts on it."""
    if injects_gas and co2 and co2.mixed:
        problems.warn(
            uses[0] if uses else reservoir.place("deck" if reservoir.deck else "fluid"),
            "stored CO2 cannot be known, as black oil cannot tell it from the oil's own gas; "
            "credits and objectives use the least that can be stored, "
            "counting all produced gas as CO2 while any remains",
            "the built-in simulator tracks each component"
            if gases.composition
            else "inject the CO2 as a SOLVENT, on Flow, to track it"
            if reservoir.deck
            else "the oil starts with the first Rs of PVTO; if it has no gas, make that 0",
        )
        return
    help = None
    if not injects_gas:
        reason = "no gas is injected"
    elif co2:
        return
    elif gases.composition:
        reason = "the injected gas has no component named `CO2`"
    elif reservoir.injected_gas:
        reason = "the injected gas is `hydrocarbon`"
    else:
        density = gases.density if gases.solvent_density is None else gases.solvent_density
        reason = (
            f"the injected gas weighs {density:.3g} kg/m3 at the surface, "
            f"and CO2 weighs {CO2_DENSITY:.3g}"
        )
        help = "if it is CO2, write `reservoir { injected_gas = co2 }`"
    for place in uses:
        problems.warn(place, f"no CO2 is stored: {reason}", help)


def _starts_with_gas(field: Field) -> bool:
    return field.gases.in_place or any(
        (model.grid.active & (model.initial.dissolved_gas + model.initial.gas_saturation > 0)).any()
        for realization in field.realizations
        if (model := realization.reservoir)
    )


def _like_co2(density: float) -> bool:
    return abs(density / CO2_DENSITY - 1) <= _TOLERANCE
