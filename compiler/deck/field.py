"""From the decks, and what the study controls in them, to a Field for one simulator."""

from dataclasses import replace
from functools import partial

import numpy as np

from wagopt.compiler.deck.composition import read_composition
from wagopt.compiler.deck.ensemble import DeckEnsemble, DeckSchedule
from wagopt.compiler.deck.gases import read_gases
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.model.grid.completions import connection_factor
from wagopt.compiler.deck.model.scope import modelled_reservoir
from wagopt.compiler.deck.passages import Passages
from wagopt.compiler.deck.schedule.actions import RETARGETING, acted_on
from wagopt.compiler.deck.schedule.connections import Depths
from wagopt.compiler.deck.schedule.history import build_history, unmodelled_history
from wagopt.compiler.deck.schedule.kept import Kept, LimitRules, kept_states
from wagopt.compiler.deck.schedule.operations import build_operations
from wagopt.compiler.deck.schedule.report_steps import history, report_steps
from wagopt.compiler.deck.schedule.scope import open_together, require_streams, unmodelled
from wagopt.compiler.deck.schedule.timeline import read_timeline
from wagopt.compiler.deck.vocabulary import OVERRULING
from wagopt.compiler.plan.deck import Case, Deck
from wagopt.compiler.plan.reservoir import Realization, Reservoir
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl.choices import SimulatorName
from wagopt.dsl.diagnostics import Diagnostic, StudyError


def deck_field(
    ensemble: DeckEnsemble,
    wells: tuple[Well, ...],
    controlled: set[str],
    rules: LimitRules,
    simulator: SimulatorName,
) -> Field:
    """For Flow it holds the deck's text; for the built-in simulator, Reservoirs.

    `controlled` are the deck's wells whose targets the study sets.
    """
    kept = {
        schedule: {name: kept_states(schedule.wells[name], rules) for name in sorted(controlled)}
        for schedule in ensemble.distinct_schedules
    }
    header = ensemble.header
    field = Field(
        units=header.units,
        realizations=tuple(Realization(name, None) for name in ensemble.decks),
        wells=wells,
        gases=read_gases(ensemble.decks.values(), header),
        has_gas=header.has_gas,
    )
    if header.compositional and not (header.options and header.options.block.injected_gas):
        for schedule in ensemble.distinct_schedules:
            require_streams(schedule.timeline, ensemble.lifetime)
    if simulator == "flow":
        return replace(field, deck=Deck(_cases(ensemble, kept)))
    realizations = _realizations(ensemble, wells, kept, rules)
    return replace(field, realizations=realizations, deck_refusal=_own_schedule_refusal(ensemble))


def _cases(ensemble: DeckEnsemble, kept: dict[DeckSchedule, Kept]) -> tuple[Case, ...]:
    passages, lifetime = Passages(), ensemble.lifetime
    shared = {
        schedule: Case(
            model=(),
            summary=(),
            history=history(schedule.timeline, passages),
            steps=report_steps(schedule.timeline, lifetime, kept[schedule], passages),
            own_steps=report_steps(schedule.timeline, lifetime, {}, passages),
            bores=tuple(
                tuple(schedule.wells[part].bore for part in parts)
                for parts in ensemble.members.values()
            ),
            shape=ensemble.header.shape,
            history_days=schedule.timeline.history_days,
            next_day=next(
                (m.day for m in schedule.timeline.moments if m.day >= lifetime),
                schedule.timeline.end,
            ),
            retargeted_by_actions=frozenset(
                acted_on(schedule.timeline, kept[schedule], RETARGETING)
            ),
            closes_wells=any(k.name in OVERRULING for k in schedule.timeline.keywords(lifetime)),
        )
        for schedule in kept
    }
    return tuple(
        replace(
            shared[ensemble.schedules[name]],
            model=tuple(
                passages.of(keyword, deck.renamed.get(keyword))
                for section, keywords in deck.sections.items()
                if section not in ("SUMMARY", "SCHEDULE")
                for keyword in keywords
            ),
            summary=tuple(map(passages.as_written, deck.section("SUMMARY"))),
            attachments=deck.attachments,
            composition=read_composition(deck, ensemble.header),
        )
        for name, deck in ensemble.decks.items()
    )


def _realizations(
    ensemble: DeckEnsemble,
    wells: tuple[Well, ...],
    kept: dict[DeckSchedule, Kept],
    rules: LimitRules,
) -> tuple[Realization, ...]:
    header, lifetime, units = ensemble.header, ensemble.lifetime, rules.units
    realizations = []
    first: tuple[Assembly, Reservoir] | None = None
    timelines = {}
    for name, deck in ensemble.decks.items():
        schedule = ensemble.schedules[name]
        refused = unmodelled(schedule.timeline, lifetime, schedule.wells, kept[schedule])
        said = {error.diagnostics[0].message for error in refused}
        refused += [
            error
            for error in unmodelled_history(schedule.timeline)
            if error.diagnostics[0].message not in said
        ]
        reservoir, rock = modelled_reservoir(deck, header, first, refused)
        first, grid = first or (deck, reservoir), reservoir.grid
        for part in kept[schedule]:
            well = schedule.wells[part]
            if not any(grid.active[k, j, i] for i, j, k in well.bore.cells):
                raise StudyError.at(well.first.head.place, f"{part} is open in no active cell")
        # Completion numbers and default depths depend on which cells are active.
        depths = Depths(header.shape, np.where(grid.active, grid.depth / units.length, np.nan))
        if (schedule, grid) not in timelines:
            timelines[schedule, grid] = read_timeline(schedule.calendar, depths, units)
        timeline, members = timelines[schedule, grid], ensemble.members
        factor = partial(connection_factor, rock=rock, units=units)
        operations = build_operations(
            timeline, lifetime, wells, members, kept[schedule], factor, depths, units
        )
        indices = tuple(index.max(axis=0) for index in operations.well_index)
        past = build_history(timeline, wells, factor, depths, units)
        realizations.append(
            Realization(name, replace(reservoir, well_index=indices), operations, past)
        )
    return tuple(realizations)


def _own_schedule_refusal(ensemble: DeckEnsemble) -> Diagnostic | None:
    """Why the built-in simulator cannot run the deck as it stands, though it runs the study."""
    for schedule in ensemble.distinct_schedules:
        refused = unmodelled(schedule.timeline, ensemble.lifetime, schedule.wells, {})
        for error in [*refused, *open_together(schedule.wells, ensemble.members)]:
            return error.diagnostics[0]
    return None
