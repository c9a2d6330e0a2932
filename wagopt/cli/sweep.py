"""`wag sweep`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from wagopt.cli.options import (
    AsJson,
    Overrides,
    SimulatorChoice,
    StudyFile,
    TrackingUri,
    Variant,
    Workers,
    origin_of,
)
from wagopt.cli.output import emit, say, short, show, show_table, warn
from wagopt.runtime.errors import RunError

if TYPE_CHECKING:
    from wagopt.runtime.sweep.result import SweepResult, Trial


def sweep(
    study: StudyFile,
    overrides: Overrides = None,
    variant: Variant = None,
    workers: Workers = None,
    simulator: SimulatorChoice = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Run the study's sweep, or what is missing of it, and rank the trials."""
    from wagopt import jobs
    from wagopt.cli.progress import RunProgress
    from wagopt.runtime.sweep.design import design_sweep

    open_store, flag = jobs.store_opener(tracking_uri), jobs.flag_for(tracking_uri)
    design = design_sweep(origin_of(study, overrides, variant, simulator), open_store)
    warn(design.warnings)

    from wagopt.runtime.sweep.run import run_sweep

    result = run_sweep(
        open_store(),
        design,
        store_flag=flag,
        workers=workers,
        watch=RunProgress,
        on_trial=_tell,
        on_note=lambda note: say(f"warning: {note}"),
    )
    if as_json:
        emit(_json(result))
    else:
        _present(result, flag)
    if result.status == "failed":
        raise RunError("every trial failed")


def _tell(result: SweepResult, trial: Trial) -> None:
    from wagopt.runtime.sweep.summary import score_text, state_text

    outcome = f"{state_text(trial)}: {trial.error or score_text(result, trial)}"
    say(f"trial {trial.number}/{result.planned}  {trial.label}  {outcome}")


def _present(result: SweepResult, store_flag: str) -> None:
    from wagopt.runtime.report import REPORT
    from wagopt.runtime.sweep.summary import score_text, table

    show(f"{result.title or result.name}\n")
    show_table(table(result), text_columns=3 + len(result.axes))
    show(f"\nSweep     {result.run_id}")
    if result.best and result.best_study:
        show(f"Best      {result.best.label}: {score_text(result, result.best)}")
        show(f"Study     {short(result.best_study)}")
        show(f"Report    {short(result.best_study.with_name(REPORT))}")
    else:
        show("Best      none: no trial finished and is feasible")
    show(f"Open it   wag ui {result.run_id[:8]}{store_flag}")


def _json(result: SweepResult) -> dict[str, object]:
    from wagopt.runtime.display.units import quantity_unit

    size = quantity_unit(result.score.quantity, result.units).size

    def entry(trial: Trial) -> dict[str, object]:
        return {
            "number": trial.number,
            "run_id": trial.run_id,
            "params": trial.params,
            "state": trial.state,
            "score": None if trial.score is None else trial.score / size,
            "spread": None if trial.spread is None else trial.spread / size,
            "runs": trial.runs,
            "scores": [score / size for score in trial.scores],
            "feasible": trial.feasible,
            "error": trial.error,
        }

    return {
        "run_id": result.run_id,
        "measure": result.score.measure,
        "trials": [entry(trial) for trial in result.trials],
        "best": result.best and entry(result.best) | {"study": str(result.best_study)},
    }
