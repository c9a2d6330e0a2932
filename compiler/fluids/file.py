"""The fluid that a study names: one of ours, or the user's file."""

from pathlib import Path

from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.fluids.tables import FLUID_KEYWORDS, FluidTables
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.problems import quoted
from wagopt.compiler.sources import Sources
from wagopt.dsl.diagnostics import Place, StudyError, did_you_mean, listing
from wagopt.dsl.study.reservoir import FluidFile, Reservoir
from wagopt.dsl.text import read_text
from wagopt.dsl.units import System


def study_fluid(reservoir: Reservoir, sources: Sources) -> Fluid:
    chosen, place = reservoir.fluid, reservoir.place("fluid")
    if isinstance(chosen, FluidFile):
        text = sources.read(chosen.path, place)
        return read_fluid(Scanner(chosen.path, text), chosen.units, place)
    path = Path(__file__).with_name(f"{str(chosen).upper()}.INC")
    return read_fluid(Scanner(path, read_text(path)), "field", place)


def read_fluid(scanner: Scanner, units: System, named_at: Place) -> Fluid:
    tables = FluidTables(units)
    while keyword := scanner.keyword():
        name = keyword.text
        if name in FLUID_KEYWORDS:
            tables.read(keyword, scanner)
        elif name in ("FIELD", "METRIC", "FILEUNIT"):
            stated = scanner.record(keyword).required(0, "units") if name == "FILEUNIT" else keyword
            if stated.text.lower() != units:
                message = (
                    f"this file says {quoted(stated.text)}, but the study says `units = {units}`"
                )
                raise StudyError.at(stated.place, message)
        elif name not in ("PROPS", "END"):
            raise StudyError.at(
                keyword.place,
                f"{quoted(name)} cannot be used in a fluid file",
                did_you_mean(name, FLUID_KEYWORDS)
                or f"it may hold {listing(FLUID_KEYWORDS, 'and')}; for more, use a `deck`",
            )
    return tables.fluid(named_at)
