"""From a deck and its realizations' folders to a Field."""

from math import prod
from pathlib import Path

from wagopt.compiler import limits
from wagopt.compiler.deck.calendar import read_calendar
from wagopt.compiler.deck.cartesian.reservoir import read_reservoir
from wagopt.compiler.deck.cartesian.scope import check_scope
from wagopt.compiler.deck.cautions import warn_of_takeover
from wagopt.compiler.deck.gases import read_gases
from wagopt.compiler.deck.header import Header, read_header
from wagopt.compiler.deck.includes import Assembly, DeckFiles
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.operations import Operations, take_over
from wagopt.compiler.deck.wells import Members, named_wells, pair_up, plan_well, reworked
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.geology.ensemble import named_members
from wagopt.compiler.plan.deck import Case, Deck, Passage
from wagopt.compiler.plan.reservoir import Realization, Reservoir
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.field import Field
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study import Study


def compile_deck(study: Study, data: DataFiles, problems: Problems) -> Field:
    """For Flow the Field holds the deck's text; for the built-in simulator, Reservoirs."""
    decks, header = _assemble(study, data, problems)
    operations = _operations(study, decks, header, problems)
    first = next(iter(decks))
    members = pair_up(study, operations[first].wells)
    for each in dict.fromkeys(operations.values()):
        warn_of_takeover(each, members, problems)
    wells = tuple(
        plan_well(
            name,
            [each.wells[part] for each in operations.values() for part in parts],
            UNITS[header.units],
        )
        for name, parts in members.items()
    )
    reservoirs: dict[str, Reservoir] = {}
    deck = None
    if study.execution.simulator == "flow":
        deck = Deck(tuple(_case(decks[name], header, operations[name], members) for name in decks))
    else:
        for name in decks:
            check_scope(decks[name], operations[name], header, study.schedule.place("start"))
            bores = [[operations[name].wells[part] for part in parts] for parts in members.values()]
            model = (decks[first], reservoirs[first]) if reservoirs else None
            reservoirs[name] = read_reservoir(
                decks[name], header, list(zip(wells, bores, strict=True)), model
            )
    return Field(
        units=header.units,
        realizations=tuple(Realization(name, reservoirs.get(name)) for name in decks),
        wells=wells,
        gases=read_gases(decks.values(), header),
        has_gas=header.has_gas,
        deck=deck,
        reworked=reworked(members, list(operations.values())),
    )


def _assemble(
    study: Study, data: DataFiles, problems: Problems
) -> tuple[dict[str, Assembly], Header]:
    path, place = study.reservoir.deck, study.ensemble.place("includes")
    assert path is not None
    files = DeckFiles(path, study.reservoir.place("deck"), data)
    folders: dict[str, Path | None] = {path.stem: None}
    if study.ensemble.includes:
        folders = dict(named_members(study.ensemble))
    decks: dict[str, Assembly] = {}
    headers: set[Header] = set()
    for name, folder in folders.items():
        deck = decks[name] = files.assemble(folder)
        if folder and not deck.stand_ins:
            raise StudyError.at(
                place, f"no file in `{folder}` has the name of one that the deck includes"
            )
        if deck.unused:
            more = f", nor do {len(deck.unused) - 1} more" * (len(deck.unused) > 1)
            problems.warn(place, f"`{deck.unused[0]}` stands in for no include of the deck{more}")
        headers.add(header := read_header(deck))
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


def _operations(
    study: Study, decks: dict[str, Assembly], header: Header, problems: Problems
) -> dict[str, Operations]:
    """Realizations nearly always share one schedule, which is then followed once."""
    schedule, named = study.schedule, named_wells(study)
    followed: dict[tuple[Keyword, ...], Operations] = {}
    found: dict[str, Operations] = {}
    for name, deck in decks.items():
        keywords = tuple(deck.section("SCHEDULE"))
        if keywords not in followed:
            calendar = read_calendar(
                list(keywords), header.start, schedule.start, schedule.place("start")
            )
            followed[keywords] = take_over(
                calendar, header.shape, schedule.lifetime, named, problems
            )
        found[name] = followed[keywords]
        roles = [
            {well: found[each].wells[well].state.injector for well in found[each].wells}
            for each in (name, next(iter(found)))
        ]
        if roles[0] != roles[1]:
            message = f"{name} has other producers or injectors than the first realization"
            raise StudyError.at(study.ensemble.place("includes"), message)
    return found


def _case(deck: Assembly, header: Header, operations: Operations, members: Members) -> Case:
    model = [
        deck.renamed.get(keyword, keyword.passage)
        for section, keywords in deck.sections.items()
        if section not in ("SUMMARY", "SCHEDULE")
        for keyword in keywords
    ]
    # Well names stand alone on their lines here, so what looks like a keyword keeps its case.
    vectors = (keyword.as_written for keyword in deck.section("SUMMARY"))
    return Case(
        model=(*model, Passage("SUMMARY", "".join(["SUMMARY\n", *vectors]))),
        history=operations.history,
        bores=tuple(
            tuple(operations.wells[part].bore for part in parts) for parts in members.values()
        ),
        shape=header.shape,
        history_days=operations.history_days,
        changes=operations.changes,
        attachments=deck.attachments,
    )
