"""Runs each part of the compiler, past the failure of another wherever it can."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from wagopt.compiler import limits
from wagopt.compiler.calendar import lifetime_of
from wagopt.compiler.controls.assignments import WellControls, assign, targets_of
from wagopt.compiler.controls.rows import read_rows
from wagopt.compiler.controls.slugs import slug_days
from wagopt.compiler.controls.space import build_space
from wagopt.compiler.controls.steps import ControlSteps, build_steps
from wagopt.compiler.controls.warm_start import warm_start
from wagopt.compiler.economics.cash_flow import build_economics, read_all_prices, read_capital
from wagopt.compiler.economics.co2 import co2_uses, identify_co2, warn_of_co2
from wagopt.compiler.economics.scenarios import check_scenario_weights, with_scenarios
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.files.spans import Document
from wagopt.compiler.geology.ensemble import ensemble_size, weighted
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir import physics
from wagopt.compiler.reservoir.field import Field
from wagopt.compiler.reservoir.realizations import compile_reservoir
from wagopt.compiler.run import fingerprint
from wagopt.compiler.run.execution import build_execution, check_time_step
from wagopt.compiler.run.files import study_files
from wagopt.compiler.run.settings import resolved_settings
from wagopt.compiler.run.stages import build_stages, check_stages
from wagopt.compiler.warnings import study as study_warnings
from wagopt.compiler.warnings import wells as well_warnings
from wagopt.compiler.warnings.economics import warn_of_idle_terms
from wagopt.compiler.warnings.miscibility import warn_of_a_second_liquid, warn_of_immiscible_flood
from wagopt.compiler.wells.completions import fit_drilling, fit_limits, fit_valves, written_well
from wagopt.compiler.wells.facilities import build_facilities, check_on_flow
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study import Study
from wagopt.dsl.study.controls import ControlsBlock, ControlsFile
from wagopt.dsl.study.ensemble import EnsembleBlock
from wagopt.dsl.study.schedule import Wag

if TYPE_CHECKING:
    from wagopt.compiler.deck.ensemble import DeckEnsemble


def assemble(
    study: Study, start: Path | None, optimizing: bool, schedule_only: bool = False
) -> Plan:
    problems, data = Problems(), DataFiles()
    deck = field = assigned = steps = space = None
    if study.reservoir.deck:
        deck = problems.attempt(_read_deck, study, data, problems)
    else:
        field = problems.attempt(_written_field, study, data, problems)
    day_0 = study.schedule.start or (deck.header.start.date() if deck else None)
    # A deck that could not be read has a start too, so dates are then left unchecked.
    dated = day_0 is not None or study.reservoir.deck is None
    lifetime = deck.lifetime if deck else None
    if dated and not deck:
        end = study.schedule.lifetime
        lifetime = problems.attempt(lifetime_of, end, day_0, study.schedule.place("lifetime"))
    wells = _wells(study, deck or field, problems)
    if lifetime:
        wells = fit_drilling(wells, study.wells, day_0, lifetime, problems)
    if wells:
        assigned = problems.attempt(assign, study.controls, wells, study.schedule.fluids, problems)
    if deck:
        field = problems.attempt(_deck_field, study, deck, wells, assigned, problems)
    if field:
        with problems.collecting():
            field = replace(field, realizations=weighted(field.realizations, study.ensemble))
        field = problems.attempt(
            physics.trapping, field, study.reservoir, study.execution.simulator
        )
    if study.execution.history and (deck or not study.reservoir.deck):
        from wagopt.compiler.deck.review import check_restart

        problems.attempt(check_restart, deck, study.execution)
    physics.check_physics(
        study.reservoir, study.schedule, study.execution.simulator, field, problems, schedule_only
    )
    if lifetime:
        steps = problems.attempt(_steps, study, lifetime, field, wells, assigned, problems)
        problems.attempt(check_time_step, study.execution, lifetime)
    if steps and assigned:
        with problems.collecting():
            zones, step = len(study.icvs.zones), study.schedule.place("step")
            space = build_space(study.controls, zones, wells, assigned, steps, step, problems)
            space = _started(space, study.controls, wells, start, day_0, data, problems)
    scenarios = (
        read_all_prices(study.economics, study.schedule, day_0, data, problems) if dated else {}
    )
    capital = (
        problems.attempt(read_capital, study.economics, day_0, lifetime, problems)
        if lifetime
        else ()
    )
    check_scenario_weights(study.ensemble, list(scenarios), problems)
    simulator = study.execution.simulator
    co2 = identify_co2(field, study.reservoir, simulator, problems) if field else None
    if field and field.deck:
        check_on_flow(study.facilities, field.deck, co2, problems)
    injects_gas = "gas" in study.schedule.fluids or (
        field.gases.injected_by_deck if field else study.reservoir.deck is not None
    )
    with problems.collecting():
        realizations = _optimized_realizations(study.ensemble) * max(len(scenarios), 1)
        if optimizing:
            varied = space is None or bool(space.series)
            check_stages(study.objective, realizations, injects_gas, varied, problems)
    problems.raise_errors()
    assert field and steps and assigned and space

    in_use = [controls for well, controls in zip(wells, assigned, strict=True) if not well.idle]
    problem = fingerprint.problem_hash(study, in_use, data.digests)
    stage_hashes = fingerprint.stage_hashes(study, problem)
    stages = build_stages(study.objective)
    recycle = study.facilities.recycle or 0.0
    economics = {
        name: build_economics(study.economics, prices, capital or (), recycle, steps.lifetime, co2)
        for name, prices in scenarios.items()
    }
    texts = DataFiles()
    for path, text in study.sources.items():
        texts.record(path, text.encode())
    plan = Plan(
        name=study.name,
        title=study.title,
        units=field.units,
        hash=stage_hashes[-1],
        problem_hash=problem,
        stage_hashes=stage_hashes,
        sources=texts.digests | data.digests,
        files=study_files(study, start),
        settings=resolved_settings(study, field, stages, realizations)
        | ({} if study.schedule.lifetime else {"schedule.lifetime": f"{lifetime:.12g} days"}),
        realizations=field.realizations,
        held_out=study.ensemble.held_out,
        wells=wells,
        controls=space,
        economics=next(iter(economics.values())),
        stages=stages,
        execution=build_execution(study.execution),
        foam=physics.foam(study.schedule),
        miscibility=physics.miscibility(study.reservoir),
        composition=field.gases.composition,
        deck=field.deck,
        on_deck=deck is not None,
        deck_refusal=field.deck_refusal,
        notes=tuple(problems.notes),
        start=day_0,
        facilities=build_facilities(study.facilities, field.has_gas, problems),
    )
    if optimizing:
        study_warnings.warn_of_idle_multiscale(study.objective, steps, problems)
        study_warnings.warn_of_reversed_objectives(study.objective, problems)
    study_warnings.warn_of_starts_on_bounds(assigned, problems)
    study_warnings.warn_of_wrong_fluid_units(
        study.reservoir, plan.realizations[0].reservoir, problems
    )
    study_warnings.warn_of_missing_realizations(study.ensemble, problems)
    study_warnings.warn_of_narrow_channels(
        study.ensemble, plan.realizations[0].reservoir, plan.units, problems
    )
    injected = study.schedule.fluids if any(well.injector for well in wells) else ()
    for prices in scenarios.values():
        study_warnings.warn_of_free_fluids(study.economics, injected, prices, problems)
        uses = co2_uses(study.economics, prices, study.objective, study.sweep)
        warn_of_co2(co2, field.gases, injects_gas, study.reservoir, uses, problems)
    study_warnings.warn_of_a_fraction_as_discount(study.economics, problems)
    warn_of_idle_terms(study.economics, study.facilities, co2, injects_gas, problems)
    well_warnings.warn_of_dead_wells(study.wells, plan, assigned, problems)
    if injects_gas:
        warn_of_a_second_liquid(study.reservoir, plan, problems)
        warn_of_immiscible_flood(study.reservoir, plan, assigned, problems)
    well_warnings.warn_of_passed_limits(study.wells, wells, assigned, problems)
    return replace(
        with_scenarios(plan, economics, study.ensemble),
        warnings=(*study.warnings, *problems.warnings),
    )


def _written_field(study: Study, data: DataFiles, problems: Problems) -> Field:
    assert study.units is not None
    field = compile_reservoir(
        study.reservoir, study.ensemble, study.wells, study.units, data, problems
    )
    if all(well.injector for well in field.wells):
        raise StudyError.at(study.wells.place(), "the field has no producer")
    return field


def _read_deck(study: Study, data: DataFiles, problems: Problems) -> "DeckEnsemble":
    from wagopt.compiler.deck.ensemble import read_ensemble  # only a study with a deck pays for it

    blocks = study.reservoir, study.ensemble, study.schedule, study.controls
    return read_ensemble(*blocks, study.wells, data, problems)


def _deck_field(
    study: Study,
    deck: "DeckEnsemble",
    wells: tuple[Well, ...],
    assigned: list[WellControls] | None,
    problems: Problems,
) -> Field:
    from wagopt.compiler.deck.field import deck_field
    from wagopt.compiler.deck.review import review_physics, review_settings, review_wells
    from wagopt.compiler.deck.schedule.kept import LimitRules

    rules = LimitRules.of(study.wells, deck.header.units)
    review_physics(deck, study.execution.simulator, problems)
    if assigned:
        review_wells(deck, wells, assigned, rules, study.controls.warm_start is not None, problems)
        review_settings(deck, assigned, study.wells, study.schedule, problems)
    # If the controls are wrong, nothing is refused for being left to the deck.
    controlled = {
        part
        for index, well in enumerate(wells)
        if (targets_of(assigned[index]) if assigned else not well.idle)
        for part in deck.members[well.name]
    }
    return deck_field(deck, wells, controlled, rules, study.execution.simulator)


def _wells(
    study: Study, field: "Field | DeckEnsemble | None", problems: Problems
) -> tuple[Well, ...]:
    """Without a Field, the wells as written still serve to check what refers to them."""
    if field is not None:
        wells = field.wells
    elif study.reservoir.grid is None or study.reservoir.grid[2] > limits.CELLS:
        return ()
    else:
        wells = tuple(written_well(well, study.reservoir.grid[2]) for well in study.wells.wells)
    return fit_valves(fit_limits(wells, study.wells), study.icvs, problems)


def _steps(
    study: Study,
    lifetime: float,
    field: Field | None,
    wells: tuple[Well, ...],
    assigned: list[WellControls] | None,
    problems: Problems,
) -> ControlSteps:
    process, slugs = study.schedule.injection, None
    if isinstance(process, Wag) and not process.is_even:
        if not (field and field.has_gas and assigned):
            raise problems.failure()
        slugs = slug_days(process, lifetime, field, wells, assigned, problems)
    return build_steps(study.schedule, lifetime, wells, assigned or [], slugs)


def _started(
    space: ControlSpace,
    controls: ControlsBlock,
    wells: tuple[Well, ...],
    start: Path | None,
    day_0: date | None,
    data: DataFiles,
    problems: Problems,
) -> ControlSpace:
    """A warm start from a tracked run takes effect only when the caller has fetched its `start`."""
    source, place = controls.warm_start, controls.place("warm_start")
    path = start or (source.path if isinstance(source, ControlsFile) else None)
    if path is None or not space.series:
        return space
    document = Document(path, data.read(path, place, limits.CSV_BYTES))
    rows = read_rows(document, wells, day_0, float(space.step_days[-1]))
    return warm_start(space, rows, place, problems)


def _optimized_realizations(ensemble: EnsembleBlock) -> int:
    size, held_out = ensemble_size(ensemble), ensemble.held_out
    if held_out >= size:
        message = f"holding out {held_out} of {size} realizations leaves none to optimize"
        raise StudyError.at(ensemble.place("held_out"), message)
    return size - held_out
