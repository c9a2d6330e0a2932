"""Each well's state on each report day, as Flow reads it from the keywords."""

from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.schedule import connections, targets
from wagopt.compiler.deck.schedule.calendar import ReportDay
from wagopt.compiler.deck.schedule.connections import Depths, names_connections
from wagopt.compiler.deck.schedule.names import WellNames
from wagopt.compiler.deck.schedule.quantities import Quantities
from wagopt.compiler.deck.schedule.state import WellState, word
from wagopt.compiler.deck.vocabulary import ADDITIVES, CONTROLS, TRAJECTORIES
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.operations import Status
from wagopt.dsl.diagnostics import StudyError, quoted

# Keywords whose records each begin with a well's name or pattern.
_BY_WELL = (
    CONTROLS
    | ADDITIVES
    | TRAJECTORIES
    | {"COMPDAT", "COMPLUMP", "WPIMULT", "WELPI", "WEFAC", "WECON", "CECON", "WECONINJ"}
    | {"WINJGAS"}
)


@dataclass(eq=False)
class Moment:
    """A report day, and the wells once its keywords have been applied."""

    day: float
    keywords: list[Keyword]
    actions: dict[Keyword, list[Keyword]]
    wells: dict[str, WellState] = field(default_factory=dict)
    matches: dict[Record, list[str]] = field(default_factory=dict)  # the wells of each record

    def records(self, *keywords: str) -> dict[str, Record]:
        """For each well, the day's first record of these keywords that names it."""
        matches = reversed(self.matches.items())
        return {
            well: record
            for record, wells in matches
            if record.keyword.text in keywords
            for well in wells
        }


@dataclass(frozen=True, eq=False)
class Timeline:
    """From the deck's START to its end. One of the moments is on day 0."""

    moments: tuple[Moment, ...]

    @property
    def history_days(self) -> float:
        return 0.0 - self.moments[0].day

    @property
    def end(self) -> float:
        return self.moments[-1].day

    def during(self, lifetime: float) -> list[Moment]:
        return [moment for moment in self.moments if 0 <= moment.day < lifetime]

    def history(self) -> "Timeline":
        """Its part up to day 0, counted from the deck's START."""
        past = (moment for moment in self.moments if moment.day <= 0)
        return Timeline(tuple(replace(m, day=m.day + self.history_days) for m in past))

    def keywords(self, lifetime: float) -> list[Keyword]:
        """All that take effect before the lifetime ends, the history's too."""
        return [
            word for moment in self.moments if moment.day < lifetime for word in moment.keywords
        ]


def read_timeline(calendar: list[ReportDay], depths: Depths, units: DeckUnits) -> Timeline:
    reader = _Reader(depths, units)
    return Timeline(tuple(map(reader.read, calendar)))


class _Reader:
    def __init__(self, depths: Depths, units: DeckUnits) -> None:
        self._depths, self._units = depths, units
        self._wells: dict[str, WellState] = {}
        self._names, self._quantities = WellNames(), Quantities()
        self._history_mode = ""
        self._streams: list[str] = []  # the name in each record of WELLSTRE so far

    def read(self, day: ReportDay) -> Moment:
        moment = Moment(day.day, day.keywords, day.actions, self._wells)
        if not day.keywords:
            return moment
        wells = self._wells = moment.wells = dict(self._wells)
        for keyword in day.keywords:
            self._apply(keyword, moment)
        # Of a day's factors for a whole well only the last counts, and after all else.
        whole_well = {
            name: record
            for record, names in moment.matches.items()
            if record.keyword.text == "WPIMULT" and not names_connections(record)
            for name in names
        }
        for name, record in whole_well.items():
            wells[name] = connections.multiply(wells[name], record)
        for name, well in wells.items():
            if well.status is not Status.SHUT and not well.completed:
                well = replace(well, status=Status.SHUT)
            wells[name] = self._quantities.fill_in(name, well)
        return moment

    def _apply(self, keyword: Keyword, moment: Moment) -> None:
        name, wells = keyword.name, self._wells
        if name == "WELSPECS":
            for record in keyword.records:
                well = record.required(0, "well").text
                order = "" if well in wells else _order(well, moment)
                wells[well] = connections.specify(wells.get(well), record, order, self._depths)
                self._names.defined[well] = None
        elif name == "WLIST":
            for record in keyword.records:
                self._names.edit_list(record)
        elif name == "UDQ":
            self._quantities.read(keyword, self._names)
        elif name == "WELLSTRE":
            self._streams += [record.required(0, "name").text for record in keyword.records]
            wells |= {n: self._injecting(w, w.stream) for n, w in wells.items() if w.stream}
        elif name == "WHISTCTL":
            self._history_mode = word(keyword.record, 0, "NONE").replace("NONE", "")
        elif name == "ACTIONX":
            self._note_action(moment.actions[keyword])
        elif name in _BY_WELL:
            for record in keyword.records:
                matched = moment.matches[record] = self._names.match(record.required(0, "well"))
                wells |= {well: self._changed(wells[well], name, record) for well in matched}
            if name == "COMPDAT":
                for well in moment.records("COMPDAT"):
                    wells[well] = connections.with_reference_depth(wells[well], self._depths)

    def _injecting(self, well: WellState, stream: str) -> WellState:
        number = len(self._streams) - self._streams[::-1].index(stream)
        return replace(well, stream=stream, stream_number=number)

    def _note_action(self, body: list[Keyword]) -> None:
        for keyword in body:
            if keyword.name == "WELSPECS":
                self._names.conditional |= {r.required(0, "well").text for r in keyword.records}

    def _changed(self, well: WellState, keyword: str, record: Record) -> WellState:
        match keyword:
            case "COMPDAT":
                return connections.complete(well, record, self._depths)
            case "COMPLUMP":
                return connections.lump(well, record)
            case "WPIMULT" if names_connections(record):
                return connections.multiply(well, record)
            case "WELOPEN" if names_connections(record):
                return connections.open_or_shut(well, record)
            case "WELOPEN":
                return targets.set_status(well, record, 1)
            case "WCONPROD":
                return targets.produce(well, record, self._units)
            case "WCONINJE":
                return targets.inject(well, record, self._units)
            case "WCONHIST":
                return targets.produce_history(well, record, self._units, self._history_mode)
            case "WCONINJH":
                return targets.inject_history(well, record, self._units)
            case "WELTARG" | "WELCNTL" | "WTMULT" | "WTADD":
                return targets.retarget(well, keyword, record, self._units)
            case "WINJGAS" if word(record, 1, "") == "STREAM":
                if (stream := record.required(2, "stream")).text not in self._streams:
                    raise StudyError.at(
                        stream.place, f"no WELLSTRE has given {quoted(stream.text)}"
                    )
                return self._injecting(well, stream.text)
            case "WEFAC":
                return replace(well, efficiency=targets.efficiency_of(record))
            case "WECON":
                return replace(well, economics=record)
            case "WTEST":
                return replace(well, test=record if record[2] else None)
        return replace(well, trajectory=record) if keyword in TRAJECTORIES else well


def _order(well: str, moment: Moment) -> str:
    """Flow reads the first COMPORD of the day that defines a well, wherever it stands."""
    first = next((keyword for keyword in moment.keywords if keyword.name == "COMPORD"), None)
    orders = [
        word(record, 1, "TRACK")
        for record in (first.records if first else ())
        if fnmatchcase(well, record.required(0, "well").text)
    ]
    return orders[-1] if orders else "TRACK"
