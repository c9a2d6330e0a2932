"""The compositional fluid of a deck with COMPS, read without building its grid."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.vocabulary import BLACK_OIL, COMPOSITIONAL, STREAMS
from wagopt.compiler.fluids.eos.keywords import (
    EOS_KEYWORDS,
    EosKeywords,
    mole_fractions,
    read_stream,
)
from wagopt.compiler.fluids.eos.options import FluidOptions
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.study.reservoir import ReservoirBlock
from wagopt.dsl.units import System

_READ = frozenset({"EQUIL", "TEMPVD", "RTEMPVD"}).union(
    EOS_KEYWORDS, STREAMS, BLACK_OIL, *COMPOSITIONAL.values()
)


def read_composition(deck: Assembly, header: Header) -> CompositionalFluid | None:
    """Its first stream is the first that a well injects. Those of WELLSTRE follow in turn."""
    if not header.compositional:
        return None
    options = header.options or FluidOptions(ReservoirBlock(origins={}))
    keywords = tuple(k for section in deck.sections.values() for k in section if k.name in _READ)
    return _read(keywords, header.units, options, deck.sections["PROPS"][0].place)


def composition_by_depth(
    deck: Assembly, fluid: CompositionalFluid, region: int, length: float
) -> Callable[[Floats], Floats]:
    """In a region of EQLNUM. `length` is the deck's unit."""
    depths, rows = np.zeros(1), fluid.oil[None]
    if keyword := deck.last("PROPS", "ZMFVD"):
        depths, rows, _ = _depth_table(keyword, fluid.eos.names, region)
    return lambda depth: _between(depth, depths * length, rows)


@lru_cache(maxsize=4)  # realizations nearly always share theirs
def _read(
    keywords: tuple[Keyword, ...], units: System, options: FluidOptions, props: Place
) -> CompositionalFluid:
    gathered, last = EosKeywords(units), {keyword.name: keyword for keyword in keywords}
    for keyword in keywords:
        if keyword.name in EOS_KEYWORDS:
            gathered.read(keyword.item, keyword.scanner())
        elif keyword.name in BLACK_OIL:
            raise StudyError.at(keyword.place, f"{keyword.name} cannot be used with COMPS")
        elif keyword.name in ("TEMPVD", "RTEMPVD"):
            message = f"{keyword.name} is not modelled with an equation of state"
            raise StudyError.at(keyword.place, message, "give one temperature, with RTEMP")
    eos = gathered.eos(props)
    count = len(eos.names)
    if (equil := last.get("EQUIL")) is None:
        raise StudyError.at(last["COMPS"].place, "a deck with COMPS must start from EQUIL")
    if "ZMFVD" in last:
        depths, rows, place = _depth_table(last["ZMFVD"], eos.names, 0)
        oil = _between(np.array(equil.record.number(0, "depth", 0)), depths, rows), place
    elif (uniform := gathered.composition(count)) is not None:
        oil = uniform, last["ZI"].place
    else:
        raise StudyError.at(props, "the deck gives no initial composition", "add ZMFVD or ZI")
    streams, named, first = [], {}, None
    for keyword in (keyword for keyword in keywords if keyword.name in STREAMS):
        for record in keyword.records:
            if keyword.name == "WELLSTRE":
                streams.append(read_stream(record, count))
                named[record.required(0, "name").text] = streams[-1]
            elif (source := record.required(1, "source of gas")).text.upper() != "STREAM":
                help = "give the gas's composition with WELLSTRE, and write STREAM"
                raise StudyError.at(source.place, f"{source.text} in WINJGAS is not modelled", help)
            elif first is None:
                first = named.get(record.required(2, "stream").text)
    streams = [streams[0] if first is None else first, *streams] if streams else []
    brine = (0.0, last["CO2SOL"].place) if "CO2SOL" in last else None
    return options.fluid(eos, oil, streams, brine)


def _depth_table(
    keyword: Keyword, names: tuple[str, ...], region: int
) -> tuple[Floats, Floats, Place]:
    """A region's table of ZMFVD."""
    numbers = keyword.of_equilibration_region(region, 4 * limits.TABLE_ROWS)
    table = Table(numbers, ("depth", *names), 1)
    rows = [
        mole_fractions(row[1:], numbers.place(at * row.size + 1), "this row of ZMFVD")
        for at, row in enumerate(table.values)
    ]
    return table["depth"], np.array(rows), keyword.place


def _between(depth: Floats, depths: Floats, rows: Floats) -> Floats:
    return np.stack([np.interp(depth, depths, column) for column in rows.T], axis=-1)
