"""The controls that a run starts from: a copy of them, and a link to their source."""

from hashlib import sha256
from pathlib import Path

from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.controls import Run
from wagopt.runtime.errors import UsageError
from wagopt.runtime.stored.load import find_run
from wagopt.runtime.tracking.folder import CONTROLS, START, RunFolder
from wagopt.runtime.tracking.store import Store


def copy_controls(store: Store, source: Run) -> Path:
    """Named by their SHA-256. A copy, since the source may yet be given more budget."""
    if source.id in ("", "latest"):  # each run, and each trial of a sweep, would start elsewhere
        message = "a warm start names its run by id"
        raise StudyError.at(source.place("id"), message, "`wag runs` lists them")
    try:
        run_id = find_run(store, source.id).run_id
        controls = store.download(run_id, CONTROLS).read_bytes()
    except UsageError as error:
        raise StudyError.at(source.place("id"), str(error)) from None
    start = store.location.starts / run_id / f"{sha256(controls).hexdigest()}.csv"
    if not start.exists():
        RunFolder(start.parent).write(start, controls)
    return start


def source_link(store: Store, start: Path) -> dict[str, str]:
    """Tags that point to a run, also when the study names its controls file; else to the file."""
    start = start.resolve()
    if start.parent.parent == store.location.starts:
        source = start.parent.name
    elif start == store.folder(start.parent.parent.name).artifacts / CONTROLS:
        source = start.parent.parent.name
    else:
        note = f"Starts from a controls file, kept as the artifact `{START}`."
        return {"wag.warm_start": start.as_posix(), "mlflow.note.content": note}
    page = "#" + store.url(source).partition("#")[2]
    return {"wag.warm_start": source, "mlflow.note.content": f"Starts from [run {source}]({page})."}
