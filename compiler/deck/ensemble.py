"""The deck of each realization, with its schedule read and its wells found."""

from dataclasses import dataclass
from math import prod
from pathlib import Path

from wagopt.compiler import limits
from wagopt.compiler.calendar import lifetime_of
from wagopt.compiler.deck.header import Header, read_header
from wagopt.compiler.deck.includes import Assembly, DeckFiles
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.schedule.calendar import ReportDay, read_calendar
from wagopt.compiler.deck.schedule.connections import Depths
from wagopt.compiler.deck.schedule.segments import without_segments
from wagopt.compiler.deck.schedule.timeline import Timeline, read_timeline
from wagopt.compiler.deck.schedule.wells import (
    DeckWell,
    Members,
    deck_wells,
    in_plan,
    pair_up,
    plan_well,
)
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.fluids.eos.options import FluidOptions
from wagopt.compiler.geology.ensemble import named_members
from wagopt.compiler.plan.wells import Well
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.study.controls import ControlsBlock
from wagopt.dsl.study.ensemble import EnsembleBlock
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.study.schedule import ScheduleBlock
from wagopt.dsl.study.wells import Pair, WellsBlock


@dataclass(frozen=True, eq=False)
class DeckSchedule:
    """Realizations nearly always share one."""

    calendar: list[ReportDay]
    timeline: Timeline  # read without the grid, so that it is the same on both simulators
    wells: dict[str, DeckWell]


@dataclass(frozen=True, eq=False)
class DeckEnsemble:
    header: Header
    decks: dict[str, Assembly]  # by realization, like the next
    schedules: dict[str, DeckSchedule]
    lifetime: float
    members: Members
    wells: tuple[Well, ...]  # in the order of `members`

    @property
    def distinct_schedules(self) -> list[DeckSchedule]:
        return list(dict.fromkeys(self.schedules.values()))


def read_ensemble(
    reservoir: ReservoirBlock,
    ensemble: EnsembleBlock,
    schedule: ScheduleBlock,
    controls: ControlsBlock,
    block: WellsBlock,
    data: DataFiles,
    problems: Problems,
) -> DeckEnsemble:
    decks, header = _assemble(reservoir, ensemble, data, problems)
    place = ensemble.place("includes")
    if block.multisegment == "plain":
        decks = without_segments(decks, block.place("multisegment"), problems)
    pairs = block.pairs
    schedules, lifetime = _schedules(decks, header, schedule, place)
    named = _named(controls, pairs)
    first = next(iter(schedules.values()))
    idle = in_plan(first.wells, named)
    roles = {well: first.wells[well].injector for well in idle}
    for name, each in schedules.items():
        if {well: each.wells[well].injector for well in in_plan(each.wells, named)} != roles:
            message = f"{name} has other producers or injectors than the first realization"
            raise StudyError.at(place, message)
    if not idle:
        raise StudyError.at(
            reservoir.place("deck"), "the deck has no well that is open within the lifetime"
        )
    members = pair_up(pairs, {well: first.wells[well] for well in idle})
    wells = tuple(
        plan_well(
            name,
            [[each.wells[part] for part in parts] for each in dict.fromkeys(schedules.values())],
            idle[parts[0]],
            UNITS[header.units],
        )
        for name, parts in members.items()
    )
    return DeckEnsemble(header, decks, schedules, lifetime, members, wells)


def _named(controls: ControlsBlock, pairs: tuple[Pair, ...]) -> set[str]:
    selections = [statement.wells for statement in controls.statements]
    names = [name for wells in selections if isinstance(wells, tuple) for name in wells]
    names += [name for pair in pairs for name in (pair.water, pair.gas)]
    return {name.upper() for name in names}


def _schedules(
    decks: dict[str, Assembly], header: Header, block: ScheduleBlock, includes: Place
) -> tuple[dict[str, DeckSchedule], float]:
    read: dict[tuple[Keyword, ...], DeckSchedule] = {}
    schedules, lifetimes = {}, set()
    stated = lifetime_of(
        block.lifetime, block.start or header.start.date(), block.place("lifetime")
    )
    for name, deck in decks.items():
        keywords = tuple(deck.section("SCHEDULE"))
        if keywords not in read:
            calendar = read_calendar(
                list(keywords), header.start, block.start, block.place("start")
            )
            timeline = read_timeline(calendar, Depths(header.shape), UNITS[header.units])
            lifetimes.add(lifetime := stated or timeline.end)
            help = "say how long to go on: `schedule { lifetime = 10 years }`"
            if not lifetime:
                place = block.place("start") if block.start else deck.sections["SCHEDULE"][0].place
                raise StudyError.at(
                    place, "the deck's schedule has no time step from day 0 on", help
                )
            if len(lifetimes) > 1:
                message = f"the schedule of {name} ends on another day than the first realization's"
                raise StudyError.at(includes, message, help)
            read[keywords] = DeckSchedule(calendar, timeline, deck_wells(timeline, lifetime))
        schedules[name] = read[keywords]
    return schedules, lifetimes.pop()


def _assemble(
    reservoir: ReservoirBlock, ensemble: EnsembleBlock, data: DataFiles, problems: Problems
) -> tuple[dict[str, Assembly], Header]:
    path, place = reservoir.deck, ensemble.place("includes")
    assert path is not None
    files = DeckFiles(path, reservoir.place("deck"), data)
    folders: dict[str, Path | None] = {path.stem: None}
    if ensemble.includes:
        folders = dict(named_members(ensemble))
    decks: dict[str, Assembly] = {}
    headers: set[Header] = set()
    options = FluidOptions(reservoir)
    for name, folder in folders.items():
        deck = decks[name] = files.assemble(folder)
        if folder and not deck.stand_ins:
            raise StudyError.at(
                place, f"no file in `{folder}` has the name of one that the deck includes"
            )
        if deck.unused:
            more = f", nor do {len(deck.unused) - 1} more" * (len(deck.unused) > 1)
            problems.warn(place, f"`{deck.unused[0]}` stands in for no include of the deck{more}")
        headers.add(header := read_header(deck, options))
        if len(headers) > 1:
            raise StudyError.at(
                place, f"{name} has another grid size, START, units or phases than the first"
            )
        if prod(header.shape) * len(folders) > limits.CELLS_IN_ENSEMBLE:
            raise StudyError.at(
                place, f"an ensemble may have {limits.CELLS_IN_ENSEMBLE:,} cells in all"
            )
    replaced = {own for deck in decks.values() for own in deck.stand_ins.values()}
    for name, deck in decks.items():
        for own in sorted(replaced - set(deck.stand_ins.values())):
            problems.warn(place, f"{name} has no `{own.name}`, unlike others, and takes the deck's")
    return decks, header
