"""GRUPTREE, GCONPROD and GCONINJE, as far as the built-in simulator follows them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase

from wagopt.compiler.deck.schedule.state import Cause, word
from wagopt.compiler.deck.schedule.targets import limit_of
from wagopt.compiler.deck.schedule.timeline import Moment
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.operations import GroupLimits, Status, unlimited_groups
from wagopt.compiler.plan.schedule import Mode

_FIELD = "FIELD"
_PRODUCTION = {
    "ORAT": (2, Mode.OIL_RATE),
    "WRAT": (3, Mode.WATER_RATE),
    "GRAT": (4, Mode.GAS_RATE),
    "LRAT": (5, Mode.LIQUID_RATE),
    "RESV": (13, Mode.RESERVOIR_RATE),
}
_INJECTION = {"RATE": 3, "RESV": 4, "REIN": 5, "VREP": 6}

_Key = tuple[str, str]  # the fluid that it injects, or "" for production; and the group


@dataclass(frozen=True, eq=False)
class Groups:
    """The groups on one day."""

    parents: dict[str, str] = field(default_factory=dict)  # of groups
    homes: dict[str, str] = field(default_factory=dict)  # of wells
    controls: dict[_Key, Record] = field(default_factory=dict)

    def above(self, well: str) -> list[str]:
        """The groups that a well belongs to, from its own up to the field."""
        groups = [self.homes[well]] if well in self.homes else []
        while groups and groups[-1] != _FIELD:
            parent = self.parents.get(groups[-1], _FIELD)
            groups.append(_FIELD if parent in groups else parent)
        return groups


def read_groups(moments: list[Moment]) -> dict[float, Groups]:
    """By day. `moments` begin with the deck's first."""
    groups, by_day = Groups(), {}
    for moment in moments:
        for keyword in moment.keywords:
            if keyword.name in ("WELSPECS", "GRUPTREE", "GCONPROD", "GCONINJE"):
                groups = Groups(dict(groups.parents), dict(groups.homes), dict(groups.controls))
                for record in keyword.records:
                    _apply(groups, keyword.name, record)
        by_day[moment.day] = groups
    return by_day


def _apply(groups: Groups, keyword: str, record: Record) -> None:
    name = record.required(0, "name").text
    if keyword in ("WELSPECS", "GRUPTREE"):
        parent = item.text if (item := record[1]) else _FIELD
        (groups.homes if keyword == "WELSPECS" else groups.parents)[name] = parent
        groups.parents.setdefault(parent, _FIELD)
        return
    fluid = record.required(1, "phase").text.upper() if keyword == "GCONINJE" else ""
    for group in _FIELD, *groups.parents:
        if fnmatchcase(group, name):
            groups.controls["WATER" if fluid == "WAT" else fluid, group] = record


def _limits(fluid: str, record: Record) -> dict[str, float]:
    """By control mode, in the deck's units. Flow holds them all, whichever is the target."""
    items = _INJECTION if fluid else {mode: at for mode, (at, _) in _PRODUCTION.items()}
    return {mode: limit_of(item).value for mode, at in items.items() if (item := record[at])}


def group_limits(days: list[Groups], wells: list[str], units: DeckUnits) -> GroupLimits:
    """For the periods that begin with `days`, and for the deck's wells of these names."""
    keys = sorted(
        {key for day in days for key, record in day.controls.items() if _limits(key[0], record)}
    )
    arrays = unlimited_groups(len(days), len(keys), len(wells))
    for number, (fluid, group) in enumerate(keys):
        arrays.injects[number], arrays.gas[number] = bool(fluid), fluid == "GAS"
        modes = {name: mode for name, (_, mode) in _PRODUCTION.items()}
        modes["RATE"] = Mode.GAS_RATE if fluid == "GAS" else Mode.WATER_RATE
        for period, day in enumerate(days):
            at, record = (period, number), day.controls.get((fluid, group))
            limits = _limits(fluid, record) if record else {}
            arrays.members[at] = [bool(limits) and group in day.above(well) for well in wells]
            arrays.reinjection[at] = limits.pop("REIN", math.inf)
            arrays.voidage_replacement[at] = limits.pop("VREP", math.inf)
            for name, value in limits.items():
                size = units.gas if modes[name] is Mode.GAS_RATE else units.liquid
                arrays.limits[*at, modes[name]] = value * size
    return arrays


def unmodelled_groups(moment: Moment, groups: Groups) -> Iterator[Cause]:
    limited = {}
    for (fluid, group), record in groups.controls.items():
        yield from _of_injection(fluid, group, record) if fluid else _of_production(record)
        if limits := _limits(fluid, record):
            limited[fluid, group] = record
        if any(map(math.isnan, limits.values())):
            yield f"{record.keyword.text} with a limit that a UDQ gives", record
    for name, well in moment.wells.items() if limited else ():
        above, fluid = groups.above(name), well.fluid if well.injector else ""
        records = [limited[fluid, group] for group in above if (fluid, group) in limited]
        if len(records) > 1:
            yield f"{records[0].keyword.text} for a group within a limited group", records[0]
        if records and well.history and well.status is Status.OPEN:
            yield f"{records[0].keyword.text} for wells with observed rates", records[0]
    replacing = [
        (key[0], record) for key, record in limited.items() if "VREP" in _limits(key[0], record)
    ]
    if len({fluid for fluid, _ in replacing}) > 1:
        yield "GCONINJE with voidage replacement by both water and gas", replacing[-1][1]


def _of_production(record: Record) -> Iterator[Cause]:
    mode = word(record, 1, "NONE")
    if mode not in ("NONE", "FLD", *_limits("", record)):
        yield f"GCONPROD on {mode}" + " without that rate" * (mode in _PRODUCTION), record
    for at in 6, 10, 11, 12:
        if (item := record[at]) and item.text.upper() not in (
            "NONE",
            "RATE" if at == 6 else word(record, 6, "NONE"),
        ):
            yield f"GCONPROD with the procedure {item.text.upper()}", item
    yield from _of_guide_rate(record)


def _of_injection(fluid: str, group: str, record: Record) -> Iterator[Cause]:
    mode = word(record, 2, "NONE")
    if fluid not in ("WATER", "GAS"):
        yield f"GCONINJE for {fluid}", record
    if mode not in ("NONE", "FLD", *_limits(fluid, record)):
        yield f"GCONINJE on {mode}" + " without that limit" * (mode in _INJECTION), record
    for at in 10, 11:
        if (item := record[at]) and item.text != group:
            yield "GCONINJE that goes by another group's production", item
    yield from _of_guide_rate(record)


def _of_guide_rate(record: Record) -> Iterator[Cause]:
    keyword = record.keyword.text
    if word(record, 7, "YES") != "YES" and record.required(0, "group").text != _FIELD:
        yield f"{keyword} for a group that higher groups do not control", record
    if (item := record[9]) and item.text.strip():
        yield f"{keyword} with a guide rate", item
