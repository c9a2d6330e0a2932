"""What becomes of a deck's schedule once a study takes over its wells."""

from dataclasses import dataclass, field, replace

from wagopt.compiler.deck.calendar import Calendar, Moment
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.vocabulary import ADDITIVES, REPLACED, is_harmless
from wagopt.compiler.deck.well_records import WellRecords, WellState, names_connections, word
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.plan.deck import Bore, Passage
from wagopt.compiler.problems import Problems

_CONNECTION_KEYWORDS = ("WELSPECS", "COMPDAT", "WPIMULT", "WELOPEN")


@dataclass(eq=False)
class DeckWell:
    """A well as it is on day 0, or on the later day when it is completed."""

    bore: Bore
    state: WellState
    used: bool = False  # whether the deck has it open at any time from day 0 on
    rework: Record | None = None  # the first later record that Flow gets for its connections
    pause: Record | None = None  # the first record that leaves it shut within the lifetime
    limits: dict[str, Item] = field(default_factory=dict)  # those that the study drops, by kind


@dataclass(eq=False)
class Operations:
    wells: dict[str, DeckWell]  # those that the study controls, in the deck's order
    history: tuple[Passage, ...]  # up to and including day 0
    history_days: float
    changes: dict[float, tuple[Passage, ...]]
    first_change: Keyword | None
    in_force: list[Keyword]  # every keyword before the lifetime ends


def take_over(
    calendar: Calendar,
    shape: tuple[int, int, int],
    lifetime: float,
    named: set[str],
    problems: Problems,
) -> Operations:
    """A well that the deck never opens stays shut, unless it is in `named` (in capitals)."""
    records = WellRecords(shape)
    wells: dict[str, DeckWell] = {}
    history, changes, first_change = list(calendar.history), {}, None
    defined_on_day_0: list[str] = []
    for moment in calendar.moments:
        before = _layout(records) if moment.day > 0 else None
        reworks = records.apply(moment.keywords)
        if moment.day < 0:
            continue
        rebuilt = moment.day < lifetime and _layout(records) != before
        # Flow then gets all of the day's completions, and one that is only restated undoes a valve.
        for name in wells.keys() & reworks.keys() if rebuilt else ():
            wells[name].rework = wells[name].rework or reworks[name]
        _note(wells, records, moment.day, lifetime, problems)
        if moment.day == 0:
            history += _kept(moment, connections=True)
            defined_on_day_0 = list(records.wells)
        elif moment.day < lifetime:
            kept = _kept(moment, connections=rebuilt)
            names = {passage.keyword for passage in kept if not is_harmless(passage.keyword)}
            if names or any(
                passage.keyword in ("WLIST", "GRUPTREE", "COMPLUMP") for passage in kept
            ):
                changes[moment.day] = tuple(kept)
            first_change = first_change or next(
                (k for k in moment.keywords if k.name in names), None
            )
    uncontrolled = all(state.injector is None for state in records.wells.values())
    chosen = {
        name: wells[name]
        for name in records.wells
        if name in wells and (wells[name].used or uncontrolled or name.upper() in named)
    }
    for name, well in wells.items():
        if name not in chosen:
            message = f"{name} stays shut, since the deck never opens it from day 0 on"
            problems.warn(well.state.head.place, message, "to use it, name it in `controls`")
        elif well.state.injector is None:
            well.state.injector = word(well.state.head, 5, "OIL") in ("WATER", "WAT", "GAS")
    if idle := [f"  '{name}' SHUT /\n" for name in defined_on_day_0 if name not in chosen]:
        history.append(Passage("WELOPEN", f"WELOPEN\n{''.join(idle)}/\n"))
    in_force = [k for moment in calendar.moments if moment.day < lifetime for k in moment.keywords]
    return Operations(
        chosen, tuple(history), calendar.history_days, changes, first_change, in_force
    )


def _layout(records: WellRecords) -> list[object]:
    """Many decks restate their completions at every step, and change nothing by it."""
    return [
        (name, well.connections, well.scalings, [item and item.text for item in well.head.items])
        for name, well in records.wells.items()
    ]


def _note(
    wells: dict[str, DeckWell],
    records: WellRecords,
    day: float,
    lifetime: float,
    problems: Problems,
) -> None:
    for name, state in records.wells.items():
        if name not in wells:
            cells = tuple(cell for cell, connection in state.connections.items() if connection.open)
            if not cells or day >= lifetime:
                continue
            wells[name] = DeckWell(Bore(name, cells, day), replace(state))
        well = wells[name]
        if day < lifetime and state.open:
            well.limits = state.limits | well.limits
        elif day < lifetime:
            well.pause = well.pause or state.status or state.head
        if not well.used and state.injector is not None:
            well.state.injector, well.used = state.injector, state.open
            well.state.bhp_limit = state.bhp_limit
        elif state.open and state.injector != well.state.injector and day < lifetime:
            role = "an injector" if well.state.injector else "a producer"
            problems.warn(
                state.head.place, f"{name} stays {role}, though the deck converts it later"
            )


def _kept(moment: Moment, connections: bool) -> list[Passage]:
    has_additive = any(keyword.name in ADDITIVES for keyword in moment.keywords)

    def stays(keyword: Keyword) -> bool:
        if keyword.name == "WELOPEN" and not any(map(names_connections, keyword.records)):
            return False
        if keyword.name in _CONNECTION_KEYWORDS:
            return connections
        return keyword.name not in REPLACED or (has_additive and keyword.name == "WCONINJE")

    pairs = zip(moment.keywords, moment.passages, strict=True)
    return [passage for keyword, passage in pairs if stays(keyword)]
