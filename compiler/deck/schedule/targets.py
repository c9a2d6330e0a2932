"""What WCONPROD, WCONINJE, their forms for history, and WELTARG do to a well's limits."""

import math
import re
from dataclasses import replace

from wagopt.compiler.deck.schedule.state import PRESSURES, RATE_OF, Limit, WellState, word
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.eclipse.units import UNITS, DeckUnits
from wagopt.compiler.plan.operations import Status
from wagopt.dsl.diagnostics import StudyError, listing, quoted
from wagopt.dsl.units import ATMOSPHERE

# Flow's limits where a deck gives none, in bar.
_HIGHEST, _HIGHEST_IN_HISTORY = 6895.0, 6891.2
_PRODUCER = ("ORAT", "WRAT", "GRAT", "LRAT", "RESV", "BHP", "THP")
_STATUSES = {"OPEN": Status.OPEN, "AUTO": Status.OPEN, "STOP": Status.STOP, "SHUT": Status.SHUT}
_UDQ = re.compile(r"[FGW]U\w*")


def default_pressure(injector: bool, units: DeckUnits) -> Limit:
    return Limit((_HIGHEST if injector else ATMOSPHERE) / units.pressure)


def set_status(well: WellState, record: Record, index: int) -> WellState:
    """Flow leaves a well shut that has no connections yet."""
    asked = _STATUSES[_choice(record, index, "OPEN", tuple(_STATUSES))]
    status = asked if well.connections or well.trajectory else Status.SHUT
    return replace(well, asked=asked, status=status, status_record=record)


def produce(well: WellState, record: Record, units: DeckUnits) -> WellState:
    """WCONPROD."""
    limits = _given(record, 3, _PRODUCER, default_pressure(False, units))
    lift = _lift(well, record, 10)
    mode = word(record, 2, "")
    well = replace(well, injector=False, fluid="", history=False, mode=mode, limits=limits)
    return set_status(replace(well, lift=lift, control=record), record, 1)


def inject(well: WellState, record: Record, units: DeckUnits) -> WellState:
    """WCONINJE."""
    fluid = _fluid(record)
    rate = RATE_OF.get(fluid, "RATE")
    limits = _given(record, 4, (rate, "RESV", "BHP", "THP"), default_pressure(True, units))
    mode = rate if word(record, 3, "") == "RATE" else word(record, 3, "")
    well = replace(well, injector=True, fluid=fluid, history=False, mode=mode, limits=limits)
    well = set_status(replace(well, lift=(word(record, 8, "1*"), "1*"), control=record), record, 2)
    return _shut_if(well, limits.get(rate) == Limit(0.0))


def produce_history(well: WellState, record: Record, units: DeckUnits, mode: str) -> WellState:
    """WCONHIST. `mode` is WHISTCTL's, which stands above the record's."""
    mode = mode or word(record, 2, "")
    oil, water, gas = (record.number(at, "rate", 0) for at in (3, 4, 5))
    rates = {"ORAT": oil, "WRAT": water, "GRAT": gas, "LRAT": oil + water, "RESV": math.nan}
    limits = {"BHP": _lasting_pressure(well, False, ATMOSPHERE / units.pressure)}
    if mode == "BHP":
        limits["BHP"] = Limit(record.number(9, "pressure", 0), item=record[9])
    elif mode in rates:
        limits[mode] = Limit(rates[mode])
    lift = _lift(well, record, 6)
    well = replace(well, injector=False, fluid="", history=True, mode=mode, limits=limits)
    well = set_status(replace(well, lift=lift, control=record), record, 1)
    return _shut_if(well, oil == water == gas == 0)


def inject_history(well: WellState, record: Record, units: DeckUnits) -> WellState:
    """WCONINJH. A well that has had a rate keeps one, also on pressure control."""
    fluid = _fluid(record)
    rate = RATE_OF.get(fluid, "RATE")
    mode = "BHP" if word(record, 11, "RATE") == "BHP" else rate
    limits = {"BHP": _lasting_pressure(well, True, _HIGHEST_IN_HISTORY / units.pressure)}
    if mode == "BHP":
        limits["BHP"] = Limit(record.number(4, "pressure", 0), item=record[4])
    if mode == rate or (well.injector and RATE_OF.get(well.fluid) in well.limits):
        limits[rate] = Limit(record.number(3, "rate", 0), item=record[3])
    well = replace(well, injector=True, fluid=fluid, history=True, mode=mode, limits=limits)
    well = set_status(replace(well, lift=(word(record, 6, "1*"), "1*"), control=record), record, 2)
    return _shut_if(well, record.number(3, "rate", 0) == 0)


def retarget(well: WellState, keyword: str, record: Record, units: DeckUnits) -> WellState:
    """WELTARG, WELCNTL, WTMULT or WTADD."""
    name, item = record.required(1, "quantity").text.upper(), record[2]
    if item is None and keyword == "WELCNTL":
        return well
    item = record.required(2, "value")
    if name in ("VFP", "LIFT"):
        lift = _changed(keyword, limit_of(item), well.lift[name == "LIFT"])
        return replace(well, lift=(lift, well.lift[1]) if name == "VFP" else (well.lift[0], lift))
    new, old = limit_of(item), well.limits.get(name)
    if keyword in ("WTMULT", "WTADD"):
        if old is None:
            return well
        value = old.value * new.value if keyword == "WTMULT" else max(old.value + new.value, 0.0)
        new = Limit(value, item=item)
    elif name not in _PRODUCER or (well.injector and old is None and name != "THP"):
        return well  # Flow gives an injector no rate limit that WCONINJE did not
    if name not in PRESSURES and units is UNITS["field"]:
        unset = old is None or old.misread or (well.history and name == "LRAT")
        new = replace(new, misread=unset)
    return replace(well, limits=well.limits | {name: new})


def limit_of(item: Item) -> Limit:
    """A number, or the name of a quantity that the deck defines for itself."""
    if _UDQ.fullmatch(name := item.text.upper()):
        return Limit(math.nan, name, item)
    if (value := item.number()) < 0:
        raise StudyError.at(item.place, f"this must not be negative, but is {value:g}")
    return Limit(value, item=item)


def efficiency_of(record: Record) -> Limit:
    """WEFAC."""
    return limit_of(item) if (item := record[1]) else Limit(1.0)


def _lift(well: WellState, record: Record, index: int) -> tuple[str, str]:
    """A producer keeps its VFP table where a record defaults it, but not its lift."""
    return word(record, index, "1*" if well.injector else well.lift[0]), word(
        record, index + 1, "1*"
    )


def _shut_if(well: WellState, no_rate: bool) -> WellState:
    """Flow shuts a well that is given no rate and may have no crossflow. WELTARG leaves it so."""
    return replace(well, status=Status.SHUT) if no_rate and not well.crossflow else well


def _changed(keyword: str, new: Limit, old: str) -> str:
    if new.quantity or keyword not in ("WTMULT", "WTADD") or _UDQ.fullmatch(old):
        return new.quantity or f"{new.value:.10g}"
    before = 0.0 if old == "1*" else float(old.replace("D", "E"))
    return f"{before * new.value if keyword == 'WTMULT' else before + new.value:.10g}"


def _given(record: Record, first: int, names: tuple[str, ...], bhp: Limit) -> dict[str, Limit]:
    limits = {name: limit_of(item) for at, name in enumerate(names, first) if (item := record[at])}
    if limits.get("THP") == Limit(0.0):
        del limits["THP"]
    return {"BHP": bhp} | limits


def _lasting_pressure(well: WellState, injector: bool, default: float) -> Limit:
    """In history, a limit from WELTARG outlasts the records that follow it."""
    lasts = well.history and well.injector is injector and well.mode != "BHP"
    return well.limits["BHP"] if lasts else Limit(default)


def _fluid(record: Record) -> str:
    fluid = _choice(record, 1, "", ("WATER", "WAT", "GAS", "OIL", "MULTI"))
    return "WATER" if fluid == "WAT" else fluid


def _choice(record: Record, index: int, default: str, choices: tuple[str, ...]) -> str:
    if (chosen := word(record, index, default)) not in choices:
        item = record.required(index, "fluid")
        raise StudyError.at(item.place, f"{quoted(item.text)} is not {listing(choices)}")
    return chosen
