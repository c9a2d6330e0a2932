"""Which `vary` or `fix` statement governs each thing that a well does."""

from collections.abc import Sequence

from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.wells.completions import select, valve_zones
from wagopt.dsl.diagnostics import joined
from wagopt.dsl.study.controls import ControlsBlock, Fix, Vary

# One well's statements, by what each governs: "production", "gas", "water", "icv" or "half_cycle".
WellControls = dict[str, Vary | Fix]

_PRODUCER = {"bhp": ["production"], "oil_rate": ["production"], "liquid_rate": ["production"]}
_INJECTOR = {
    "bhp": ["gas", "water"],
    "gas_rate": ["gas"],
    "water_rate": ["water"],
    "half_cycle": ["half_cycle"],
}


def misfit(control: str, well: Well) -> str | None:
    """Why this well cannot have this control, if it cannot."""
    if control == "icv":
        return None if valve_zones(well) else f"{well.name} has no valves"
    if control in (_INJECTOR if well.injector else _PRODUCER):
        return None
    role, other = ("an injector", "producers") if well.injector else ("a producer", "injectors")
    return f"{well.name} is {role}, and `{control}` is a control of {other}"


def targets_of(controls: WellControls) -> WellControls:
    """Its pressures and rates. A deck's well that has none follows the deck."""
    return {key: controls[key] for key in ("production", "gas", "water") if key in controls}


def assign(
    controls: ControlsBlock, wells: Sequence[Well], fluids: Sequence[str], problems: Problems
) -> list[WellControls]:
    """A later statement replaces an earlier one, even one for another kind of target.

    Without `fluids`, each injector has those that its deck gives it.
    """
    errors_before = len(problems.errors)
    assigned: list[WellControls] = [{} for _ in wells]
    for statement in controls.statements:
        control, chosen = statement.control, select(statement, wells, problems)
        if control == "icv" and isinstance(statement.wells, str):
            chosen = {index: place for index, place in chosen.items() if valve_zones(wells[index])}
            if not chosen and isinstance(statement, Vary):
                message = "none of these wells has valves"
                problems.error(statement.place("wells"), message, "add `icvs { zones = [1, 2] }`")
        for index, place in chosen.items():
            if reason := misfit(control, wells[index]) or _clash(
                statement, wells[index], assigned[index]
            ):
                problems.error(place, reason)
                if isinstance(statement.wells, str):
                    break
            else:
                assigned[index] |= dict.fromkeys(_governed(control, wells[index]), statement)
    _drop_idle(wells, assigned, fluids, problems)
    if len(problems.errors) == errors_before:  # else a missing control is only an echo
        _require_targets(controls, wells, assigned, fluids, problems)
    if len(problems.errors) > errors_before:
        raise problems.failure()
    return assigned


def _governed(control: str, well: Well) -> list[str]:
    return (_INJECTOR if well.injector else _PRODUCER).get(control, [control])


def _clash(statement: Vary | Fix, well: Well, controls: WellControls) -> str | None:
    """Within a block, a statement may only make an exception to a broader one above it."""
    for key in _governed(statement.control, well):
        earlier = controls.get(key)
        if (
            earlier
            and earlier.block == statement.block
            and _breadth(statement) >= _breadth(earlier)
        ):
            line = earlier.place().line
            return f"{well.name} is already controlled by `{earlier.control}` on line {line}"
    return None


def _breadth(statement: Vary | Fix) -> int:
    return 2 if statement.wells == "all" else int(isinstance(statement.wells, str))


def _fluids(well: Well, fluids: Sequence[str]) -> Sequence[str]:
    return fluids or sorted({fluid for _, fluid in well.deck_periods} & {"gas", "water"})


def _drop_idle(
    wells: Sequence[Well], assigned: list[WellControls], fluids: Sequence[str], problems: Problems
) -> None:
    """A variant may change the process, so a control that it leaves idle is no error."""
    if len(fluids) > 1:
        return
    for well, controls in zip(wells, assigned, strict=True):
        for key in sorted({"gas", "water", "half_cycle"}.difference(_fluids(well, fluids))):
            statement = controls.pop(key, None)
            if statement is None or statement.control == "bhp":
                continue
            place, idle = statement.place("control"), f"`{statement.control}` has no effect"
            if fluids:
                problems.warn(place, f"{idle} under `injection = {fluids[0]}`")
            elif key == "half_cycle":
                problems.warn(place, f"{idle} without `injection = wag(…)`")
            else:
                help = "set `injection` in `schedule` to change what a well injects"
                problems.warn(place, f"{idle} on {well.name}, which injects no {key}", help)


def _require_targets(
    block: ControlsBlock,
    wells: Sequence[Well],
    assigned: list[WellControls],
    fluids: Sequence[str],
    problems: Problems,
) -> None:
    for key in ("production", "gas", "water"):
        injector = key != "production"
        bare = [
            well.name
            for well, controls in zip(wells, assigned, strict=True)
            if key in (_fluids(well, fluids) if well.injector else ["production"])
            and key not in controls
            and not (well.deck_periods and controls.keys() <= {"icv"})
        ]
        if bare:
            what = f"{key} injection" if injector else key
            options = f"`{key}_rate` or `bhp`" if injector else "`bhp`, `oil_rate` or `liquid_rate`"
            problems.error(
                block.place(),
                f"nothing controls the {what} of {joined(bare, 'and')}",
                f"`vary` or `fix` {options}",
            )
