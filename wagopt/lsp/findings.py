"""The errors and warnings for a study that is open in an editor."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError
from wagopt.dsl.files.paths import absolute
from wagopt.dsl.reading.assemble import REQUIRED_BLOCKS
from wagopt.dsl.reading.sources import Sources
from wagopt.dsl.reading.study import StudyReader
from wagopt.dsl.study import Study


@dataclass(frozen=True)
class Findings:
    """What one check found."""

    diagnostics: tuple[Diagnostic, ...]
    study: Study | None = None  # if the compiler is still to see it
    wells: tuple[str, ...] = ()  # once it has


def check_text(path: Path, unsaved: Mapping[Path, str]) -> Findings:
    """The language's own checks, which are quick.

    A file that has no `study` line and lacks a block is taken to be meant for including.
    """
    sources = Sources.read(path, unsaved)
    heads = {statement.head.key for statement in sources.statements}
    whole_study = "study" in heads or heads.issuperset(REQUIRED_BLOCKS)
    reading = StudyReader(sources, whole_study=whole_study)
    ready = whole_study and not reading.errors
    return Findings(tuple(reading.diagnostics()), reading.study() if ready else None)


def check_data(study: Study) -> Findings:
    """The compiler's checks, which read every data file."""
    from wagopt.compiler import compile_study

    try:
        plan = compile_study(study, optimizing=study.given("objective"))
    except StudyError as error:
        return Findings((*error.diagnostics, *study.warnings))
    return Findings(tuple(plan.warnings), wells=tuple(well.name for well in plan.wells))


def place_within(path: Path, text: str, place: Place) -> Place:
    """Where to mark a finding in the open file: at itself, or at what leads to its file."""
    for candidate in (place, *(outer for how, outer in place.via if how == "included from")):
        if absolute(candidate.file) == path:
            return candidate
    for number, line in enumerate(text.split("\n"), 1):
        column = line.partition("#")[0].lower().find(place.file.name.lower())
        if column >= 0:
            return Place(path, number, column + 1, len(place.file.name), line)
    return Place(path)
