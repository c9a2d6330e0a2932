"""The fluid that a study names: one of ours, or the user's file."""

from pathlib import Path

from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.fluids.eos.keywords import EOS_KEYWORDS, EosKeywords, read_stream
from wagopt.compiler.fluids.eos.options import FluidOptions
from wagopt.compiler.fluids.tables import FLUID_KEYWORDS, FluidTables, read_table
from wagopt.compiler.plan.composition import CompositionalFluid
from wagopt.compiler.plan.fluid import Fluid
from wagopt.dsl.diagnostics import Place, StudyError, listing, quoted
from wagopt.dsl.files.text import read_text
from wagopt.dsl.study.reservoir import FluidFile, ReservoirBlock
from wagopt.dsl.units import System

_NO_EFFECT = ("TABDIMS", "RPTPROPS")  # each has one record


def study_fluid(reservoir: ReservoirBlock, data: DataFiles) -> Fluid:
    chosen, place = reservoir.fluid, reservoir.place("fluid")
    if isinstance(chosen, FluidFile):
        text = data.read(chosen.path, place)
        return read_fluid(Scanner(chosen.path, text), chosen.units, place, reservoir)
    path = Path(__file__).with_name(f"{str(chosen).upper()}.INC")
    return read_fluid(Scanner(path, read_text(path)), "field", place, reservoir)


def read_fluid(
    scanner: Scanner, units: System, named_at: Place, block: ReservoirBlock | None = None
) -> Fluid:
    """`block` has what the study says of a compositional fluid."""
    tables, keywords, streams = FluidTables(units), EosKeywords(units), []
    while keyword := scanner.keyword():
        name = keyword.text
        if name in FLUID_KEYWORDS:
            tables.add(read_table(keyword, scanner))
            if stray := scanner.stray_number():
                help = "a fluid file has one region; for more, use a `deck`"
                raise StudyError.at(stray.place, f"{name} goes on after its closing `/`", help)
        elif name in EOS_KEYWORDS:
            keywords.read(keyword, scanner)
        elif name == "WELLSTRE":
            streams += scanner.records(keyword)
        elif name in _NO_EFFECT:
            scanner.record(keyword)
        elif name == "ROCKOPTS":
            _check_rock_options(scanner.record(keyword))
        elif name in ("FIELD", "METRIC", "FILEUNIT"):
            stated = scanner.record(keyword).required(0, "units") if name == "FILEUNIT" else keyword
            if stated.text.lower() != units:
                message = (
                    f"this file says {quoted(stated.text)}, but the study says `units = {units}`"
                )
                raise StudyError.at(stated.place, message)
        elif name not in ("PROPS", "END", "FILLEPS"):
            help = (
                f"it may hold {listing(FLUID_KEYWORDS, 'and')}, or an equation of state; "
                "for more, use a `deck`"
            )
            raise StudyError.at(
                keyword.place, f"{quoted(name)} cannot be used in a fluid file", help
            )
    if not streams and keywords.given.keys() <= {"RTEMP", "STCOND"}:
        return tables.fluid(named_at)
    options = FluidOptions(block or ReservoirBlock(origins={}))
    return tables.fluid(named_at, _composition(keywords, streams, options, named_at))


def _composition(
    keywords: EosKeywords, streams: list[Record], options: FluidOptions, named_at: Place
) -> CompositionalFluid:
    eos = keywords.eos(named_at)
    if (oil := keywords.composition(len(eos.names))) is None:
        raise StudyError.at(named_at, "the fluid lacks ZI, its initial composition")
    if len(streams) > 1:
        raise StudyError.at(streams[1].place, "a fluid file has one stream; for more, use a `deck`")
    injected = [read_stream(record, oil.size) for record in streams]
    return options.fluid(eos, (oil, keywords.given["ZI"].place), injected)


def _check_rock_options(record: Record) -> None:
    """Petrel writes ROCKOPTS for its third item, which only chooses between regions."""
    for item, default in ((record[0], "PRESSURE"), (record[1], "NOSTORE")):
        if item is not None and item.text.upper() != default:
            message = f"{quoted(item.text)} in ROCKOPTS cannot be used in a fluid file"
            raise StudyError.at(item.place, message, "use a `deck`")
