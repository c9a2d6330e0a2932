"""The study's files, for a run to keep."""

from pathlib import Path

from wagopt.compiler.plan.files import StudyFiles
from wagopt.dsl.study import Study
from wagopt.dsl.study.controls import ControlsFile


def study_files(study: Study, start: Path | None) -> StudyFiles:
    """`start` takes the place of the study's own warm start."""
    source, included = study.controls.warm_start, study.place().file.resolve() != study.path
    start = start or (source.path if isinstance(source, ControlsFile) else None)
    return StudyFiles(dict(study.sources), study.path.stem if included else study.name, start)
