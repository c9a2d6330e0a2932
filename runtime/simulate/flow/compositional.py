"""A compositional study for other simulators: black oil for Flow, and streams for Eclipse 300."""

from collections.abc import Iterable
from fnmatch import fnmatchcase
from pathlib import Path

from wagopt.compiler.deck.vocabulary import COMPOSITIONAL, STREAMS
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.fluids.eos.black_oil import black_oil_tables
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.compiler.plan.deck import Case, Passage
from wagopt.runtime.simulate.flow.fluid import dry_gas, live_oil
from wagopt.runtime.simulate.flow.syntax import columns, flag, number, record, records

_DROPPED = frozenset({"OIL", "GAS", "GRAVITY"}).union(*COMPOSITIONAL.values())
_STREAM = "WAGOPT"


def black_oil_model(
    model: tuple[Passage, ...], fluid: CompositionalFluid, units: DeckUnits
) -> tuple[Passage, ...]:
    """A deck's sections up to SOLUTION, with tables in place of its equation of state."""
    tables, given = black_oil_tables(fluid), {passage.keyword: passage for passage in model}
    regions = int(_records(given["TABDIMS"])[0].number(1, "NTPVT", 1)) if "TABDIMS" in given else 1
    water = [row.number(1, "density", 0) * units.density for row in _records(given.get("DENSITY"))]
    water += [1000 * row.number(1, "gravity", 1) for row in _records(given.get("GRAVITY"))]
    densities = [
        columns(
            *(d / units.density for d in (tables.oil_density, own or 999.014, tables.gas_density))
        )
        for own in (water + (water[-1:] or [0.0]) * regions)[:regions]
    ]
    equil = _records(given["EQUIL"])
    dissolved = number(tables.initial_gas * units.liquid / units.gas)
    instead = {
        "RUNSPEC": [given["RUNSPEC"], *map(flag, ("OIL", "GAS", "DISGAS"))],
        "PROPS": [
            given["PROPS"],
            record("DENSITY", " /\n  ".join(densities)),
            _repeated(live_oil(tables.dissolved_gas, tables.oil, units), regions),
            _repeated(dry_gas(tables.gas, units), regions),
        ],
        "DENSITY": [],
        "EQUIL": [
            record("EQUIL", " /\n  ".join(map(_without_gas_cap, equil))),
            _repeated(record("RSVD", f"0 {dissolved}\n  100000 {dissolved}"), len(equil)),
        ],
    }
    kept = (passage for passage in model if passage.keyword not in _DROPPED)
    return tuple(new for passage in kept for new in instead.get(passage.keyword, [passage]))


def without_streams(passages: Iterable[Passage]) -> list[Passage]:
    return [passage for passage in passages if passage.keyword not in STREAMS]


def with_streams(passages: list[Passage], case: Case, fluid: CompositionalFluid) -> list[Passage]:
    """A schedule in which each well has its stream before it injects gas.

    The deck's own streams stay, unless every well has the same.
    """
    named: list[str] = []
    if (fluid.streams == fluid.streams[0]).all():
        passages = without_streams(passages)
    else:
        own = [*case.history, *(passage for step in case.own_steps for passage in step.passages)]
        named = [_well(row) for p in own if p.keyword == "WINJGAS" for row in _records(p)]
    fractions = "\n  ".join(map(number, fluid.streams[0]))
    result = [records("WELLSTRE", [f"{_STREAM}\n  {fractions}"])] * fluid.has_stream
    for passage in passages:
        if passage.keyword in ("WCONINJE", "WCONINJH"):
            rows = (row for row in _records(passage) if (kind := row[1]) and kind.text == "GAS")
            new = [w for w in map(_well, rows) if not any(fnmatchcase(w, n) for n in named)]
            result.append(records("WINJGAS", (f"'{well}' STREAM {_STREAM}" for well in new)))
            named += new
        result.append(passage)
    return result


def _well(row: Record) -> str:
    return row.required(0, "well").text


def _records(passage: Passage | None) -> list[Record]:
    """Up to the end, or to an empty one that is not the first."""
    scanner = Scanner(Path(), passage.text if passage else "")
    keyword, found = scanner.keyword(), list[Record]()
    while keyword and not scanner.at_end():
        row = scanner.record(keyword)
        if found and not len(row):
            break
        found.append(row)
    return found


def _repeated(passage: Passage, times: int) -> Passage:
    """One table for each region."""
    name, _, data = passage.text.partition("\n")
    return Passage(name, f"{name}\n{data * times}")


def _without_gas_cap(row: Record) -> str:
    texts = [item.text if (item := row[at]) else "1*" for at in range(9)]
    return " ".join([*texts[:4], "0 0 1 1*", texts[8] if row[8] else "-5"])
