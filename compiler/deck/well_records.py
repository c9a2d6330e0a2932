"""Following the well keywords of a schedule, to know each well's state at any time."""

from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.plan.deck import Cell
from wagopt.dsl.diagnostics import StudyError, did_you_mean, quoted

# Per control keyword: whether it makes an injector, and its item for the status. The mode follows.
_CONTROLS = {
    "WCONPROD": (False, 1),
    "WCONHIST": (False, 1),
    "WCONINJE": (True, 2),
    "WCONINJH": (True, 2),
}
# The items after the mode. One is the target, and the others are limits.
_TARGETS = {
    "WCONPROD": ("ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP", "THP"),
    "WCONINJE": ("RATE", "RESV", "BHP", "THP"),
}
_OTHERS = ("COMPDAT", "COMPLUMP", "WELOPEN", "WPIMULT", "WELPI", "WELTARG")


@dataclass(frozen=True)
class Connection:
    open: bool
    description: tuple[str | None, ...]  # COMPDAT's items from the seventh on
    record: Record = field(compare=False)
    multiplier: float = 1.0


@dataclass(eq=False)
class WellState:
    head: Record  # of WELSPECS
    connections: dict[Cell, Connection] = field(default_factory=dict)
    completions: dict[Cell, int] = field(default_factory=dict)  # numbers that COMPLUMP gave
    injector: bool | None = None
    open: bool = False
    bhp_limit: Item | None = None
    limits: dict[str, Item] = field(default_factory=dict)  # its other limits, by kind
    status: Record | None = None  # the last record that opened or shut it
    scalings: int = 0  # by WELPI, whose effect only Flow knows


def word(record: Record, index: int, default: str) -> str:
    item = record[index]
    return item.text.upper() if item else default


class WellRecords:
    """The wells, as the keywords applied so far leave them."""

    def __init__(self, shape: tuple[int, int, int]) -> None:
        self.wells: dict[str, WellState] = {}
        self._size = shape[::-1]
        self._lists: dict[str, list[str]] = {}
        self._reworks: dict[str, Record] = {}
        self._deferred: dict[str, Record] = {}

    def apply(self, keywords: list[Keyword]) -> dict[str, Record]:
        """Takes one day's keywords, and gives each well's first record for its connections."""
        self._reworks, self._deferred = {}, {}
        for keyword in keywords:
            self._apply(keyword)
        for well, record in self._deferred.items():
            self._rework(well, "WPIMULT", record)
        return self._reworks

    def _apply(self, keyword: Keyword) -> None:
        name = keyword.name
        if name == "WELSPECS":
            for record in keyword.records:
                well = record.required(0, "well").text
                self.wells.setdefault(well, WellState(record)).head = record
        elif name == "WLIST":
            for record in keyword.records:
                self._list(record)
        elif name in _CONTROLS or name in _OTHERS:
            for record in keyword.records:
                for well in self._named(record.required(0, "well")):
                    self._change(well, name, record)

    def _change(self, well_name: str, name: str, record: Record) -> None:
        well = self.wells[well_name]
        if name in _CONTROLS:
            _control(well, name, record)
        elif name == "WELTARG":
            if word(record, 1, "") == "BHP":
                well.bhp_limit = record[2]
        elif name == "COMPLUMP":
            i, j, first, last = (_index(record[at]) for at in (1, 2, 3, 4))
            for cell in well.connections:
                if _within(cell, (i, j, first), (i, j, last)):
                    well.completions[cell] = record.required(5, "completion").integer()
        elif name == "WELOPEN" and not names_connections(record):
            _set_status(well, record, 1)
        elif name == "WPIMULT" and not names_connections(record):
            # Of a day's factors for a whole well only the last counts, and after all else.
            self._deferred[well_name] = record
        else:
            self._rework(well_name, name, record)

    def _rework(self, well_name: str, name: str, record: Record) -> None:
        well = self.wells[well_name]
        self._reworks.setdefault(well_name, record)
        well.scalings += name == "WELPI"
        well.connections = well.connections | self._reworked(well, name, record)

    def _reworked(self, well: WellState, name: str, record: Record) -> dict[Cell, Connection]:
        if name == "COMPDAT":
            description = [item.text.upper() if item else None for item in record.items[6:]]
            while description and description[-1] is None:
                description.pop()
            made = Connection(word(record, 5, "OPEN") == "OPEN", tuple(description), record)
            return dict.fromkeys(self._completed(well, record), made)
        if name == "WELPI":
            return {}
        i, j, k, first, last = (_index(record[at]) for at in (2, 3, 4, 5, 6))
        chosen = {
            cell: connection
            for order, (cell, connection) in enumerate(well.connections.items(), 1)
            if _within(
                (*cell, well.completions.get(cell, order) - 1), (i, j, k, first), (i, j, k, last)
            )
        }
        if name == "WELOPEN":
            is_open = word(record, 1, "OPEN") == "OPEN"
            return {cell: replace(old, open=is_open) for cell, old in chosen.items()}
        factor = record.number(1, "factor", 1.0)
        return {cell: replace(c, multiplier=c.multiplier * factor) for cell, c in chosen.items()}

    def _completed(self, well: WellState, record: Record) -> list[Cell]:
        column = [
            item
            if (item := record[at]) and item.integer() > 0
            else well.head.required(at + 1, axis)
            for at, axis in ((1, "I"), (2, "J"))
        ]
        items = [*column, record.required(3, "first layer"), record.required(4, "last layer")]
        for item, size in zip(items, (*self._size, self._size[2]), strict=True):
            if not 1 <= item.integer() <= size:
                raise StudyError.at(
                    item.place, f"{item.text} is off the grid, which has 1..{size} here"
                )
        i, j, first, last = (item.integer() - 1 for item in items)
        if last < first:
            raise StudyError.at(items[3].place, "the last layer lies above the first")
        return [(i, j, k) for k in range(first, last + 1)]

    def _list(self, record: Record) -> None:
        name, action = record.required(0, "name").text, word(record, 1, "NEW")
        members = [well for item in record.items[2:] if item for well in self._named(item)]
        for other in list(self._lists) if action == "MOV" else [name]:
            kept = [] if action == "NEW" else self._lists.get(other, [])
            self._lists[other] = [well for well in kept if well not in members]
        if action != "DEL":
            self._lists.setdefault(name, []).extend(members)

    def _named(self, pattern: Item) -> list[str]:
        text = pattern.text
        if text in self.wells:
            return [text]
        if "*" not in text and "?" not in text:
            message = f"no WELSPECS before this defines a well {quoted(text)}"
            raise StudyError.at(pattern.place, message, did_you_mean(text, self.wells))
        if text.startswith("*") and len(text) > 1:
            lists = [
                wells for name, wells in self._lists.items() if fnmatchcase(name[1:], text[1:])
            ]
            return list(dict.fromkeys(well for wells in lists for well in wells))
        return [name for name in self.wells if fnmatchcase(name, text.removeprefix("\\"))]


def names_connections(record: Record) -> bool:
    """Whether a record of WELOPEN or WPIMULT is for some connections, and not for the well."""
    return any(item and item.integer() >= 0 for item in record.items[2:])


def _set_status(well: WellState, record: Record, index: int) -> None:
    well.open, well.status = word(record, index, "OPEN") in ("OPEN", "AUTO"), record


def _control(well: WellState, name: str, record: Record) -> None:
    well.injector, status = _CONTROLS[name]
    _set_status(well, record, status)
    well.limits = {}
    for index, target in enumerate(_TARGETS.get(name, ()), status + 2):
        item = record[index]
        if target == "BHP":
            well.bhp_limit = item
        elif item and item.text.strip("0.") and target == "THP":
            well.limits["tubing-head pressure"] = item
        elif item and item.text.strip("0.") and target != word(record, status + 1, ""):
            well.limits.setdefault("rate", item)


def _index(item: Item | None) -> int:
    return item.integer() if item else 0


def _within(indices: tuple[int, ...], lows: tuple[int, ...], highs: tuple[int, ...]) -> bool:
    """Bounds count from 1, and one that is not positive is no bound."""
    bounds = zip(indices, lows, highs, strict=True)
    return all(index + 1 >= low and (high < 1 or index < high) for index, low, high in bounds)
