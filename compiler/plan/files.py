"""What a run keeps of its study's files."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class StudyFiles:
    """As they were when the Plan was compiled."""

    texts: dict[Path, str]  # of the `.wag` files, in the order of reading
    label: str  # the study's name; its file's, if the `study` line comes from an include
    start: Path | None  # the controls file of a warm start
