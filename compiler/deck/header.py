"""What any deck says of itself, whichever simulator runs it."""

from dataclasses import dataclass, field
from datetime import datetime, timedelta
from math import prod

from wagopt.compiler import limits
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.fluids.eos.options import FluidOptions
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.units import System

_MONTHS = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"]
_OTHER_MONTHS = {"JLY": "JUL", "MAI": "MAY", "OKT": "OCT", "DES": "DEC"}
_UNUSABLE = {
    "LAB": "only FIELD and METRIC units are read",
    "PVT-M": "only FIELD and METRIC units are read",
    "RESTART": "use the deck that begins at START, and keep its history with `schedule { start }`",
    "PYACTION": "a study runs no code",
    "PYINPUT": "a study runs no code",
}


@dataclass(frozen=True)
class Header:
    units: System
    shape: tuple[int, int, int]  # nz, ny, nx
    start: datetime
    has_gas: bool
    has_live_oil: bool
    compositional: bool = False
    options: FluidOptions | None = field(default=None, compare=False)  # the study's


def read_header(deck: Assembly, options: FluidOptions | None = None) -> Header:
    for keywords in deck.sections.values():
        for keyword in keywords:
            if help := _UNUSABLE.get(keyword.name):
                raise StudyError.at(
                    keyword.place, f"a deck with {keyword.name} cannot be used", help
                )
    flags = {keyword.name for keyword in deck.section("RUNSPEC")}
    # Where the two differ, Flow believes SPECGRID.
    dimens = deck.last("GRID", "SPECGRID") or deck.last("RUNSPEC", "DIMENS")
    if dimens is None:
        raise StudyError.at(deck.place, "the deck has no DIMENS")
    nx, ny, nz = (dimens.record.required(at, f"n{axis}").integer() for at, axis in enumerate("xyz"))
    if min(nx, ny, nz) < 1 or prod((nx, ny, nz)) > limits.CELLS:
        raise StudyError.at(
            dimens.record.place, f"a grid must have from 1 to {limits.CELLS:,} cells"
        )
    start = deck.last("RUNSPEC", "START")
    return Header(
        units="field" if "FIELD" in flags else "metric",
        shape=(nz, ny, nx),
        start=read_date(start.record) if start and len(start.record) else datetime(1983, 1, 1),
        has_gas="GAS" in flags or "COMPS" in flags,
        has_live_oil="DISGAS" in flags,
        compositional="COMPS" in flags,
        options=options,
    )


def read_date(record: Record) -> datetime:
    day, year = record.required(0, "day").integer(), record.required(2, "year").integer()
    month = record.required(1, "month").text.upper()
    try:
        hours, minutes, seconds = (
            map(float, clock.text.split(":")) if (clock := record[3]) else (0, 0, 0)
        )
        date = datetime(year, _MONTHS.index(_OTHER_MONTHS.get(month, month)) + 1, day)
        return date + timedelta(hours=hours, minutes=minutes, seconds=seconds)
    except (ValueError, OverflowError):
        raise StudyError.at(
            record.place, "this is not a date", "write it as `1 JAN 2030`"
        ) from None
