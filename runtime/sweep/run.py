"""Takes a sweep to its end, from nothing or from wherever it was stopped."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.display.wording import command_line
from wagopt.runtime.errors import RunError, note_way_on
from wagopt.runtime.origin import Origin
from wagopt.runtime.result import Status
from wagopt.runtime.sweep.design import Design, design_sweep
from wagopt.runtime.sweep.journal import Journal
from wagopt.runtime.sweep.parent import Parent, as_begun
from wagopt.runtime.sweep.result import SweepResult, Trial
from wagopt.runtime.sweep.trial import Trials, Watch
from wagopt.runtime.tracking.sharing import hold_run
from wagopt.runtime.tracking.store import Store

JOURNAL = "journal.jsonl"


def run_sweep(
    store: Store,
    design: Design,
    *,
    store_flag: str,
    workers: int | None,
    watch: Watch,
    on_trial: Callable[[SweepResult, Trial], object],
    on_note: Callable[[str], object],
) -> SweepResult:
    """Runs the trials that are missing or that failed. `store_flag` is for suggested commands."""
    design = as_begun(store, design)
    command = _command(design.origin) + store_flag
    stamps = _stamps(design)
    parent = Parent(store, design, command)
    with hold_run(store, parent.run_id):
        journal = Journal(parent.folder.path / JOURNAL, design)
        trials = Trials(store, design, parent.run_id, command, workers, watch)
        status: Status = "failed"
        try:
            for note in parent.record(journal.trials, "running").notes:
                on_note(note)
            for number in range(1, design.trials + 1):
                if number in journal.trials and journal.trials[number].state != "failed":
                    continue
                trial = trials.run(number, journal.ask(number), journal.falls_behind)
                if _stamps(design) != stamps:
                    stamps = _stamps(design)
                    _refuse_changes(store, design)
                journal.tell(trial)
                parent.keep_best(journal.trials)
                on_trial(parent.record(journal.trials, "running"), trial)
            if any(trial.state == "finished" for trial in journal.trials.values()):
                status = "finished"
            return parent.publish(journal.trials, status)
        except BaseException as error:
            status = "failed" if isinstance(error, Exception) else "interrupted"
            with suppress(RunError, OSError):  # which may be why it stopped
                parent.record(journal.trials, status)
            note_way_on(error, command)
            raise


def _command(origin: Origin) -> str:
    words = ["wag", "sweep", str(origin.study)]
    for name, value in origin.overrides.items():
        words += ["--set", f"{name}={value}"]
    for flag, choice in (("--variant", origin.variant), ("--simulator", origin.simulator)):
        words += [flag, choice] if choice else []
    return command_line(*words)


def _stamps(design: Design) -> dict[Path, int | None]:
    return {path: path.stat().st_mtime_ns if path.exists() else None for path in design.sources}


def _refuse_changes(store: Store, design: Design) -> None:
    """Each trial reads the study anew, and all must read the same. Comments may change."""
    with suppress(StudyError):
        if design_sweep(design.origin, lambda: store).key == design.key:
            return
    raise RunError(
        f"{design.origin.study} or a file that it reads was changed while the sweep ran."
        " Undo the change to finish this sweep, or keep it to start another"
    )
