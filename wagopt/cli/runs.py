"""`wag runs`."""

from typing import Annotated

import typer

from wagopt.cli.options import AsJson, TrackingUri
from wagopt.cli.output import emit, say, show, table
from wagopt.runtime.display.wording import counted, money
from wagopt.runtime.tracking.info import RunInfo

_TRIALS_SHOWN = 10  # of each sweep, besides its best, unless it is asked for by its id


def runs(
    sweep_id: Annotated[
        str | None, typer.Argument(metavar="[SWEEP_ID]", help="List only this sweep, in full.")
    ] = None,
    study: Annotated[
        str | None, typer.Option("--study", metavar="NAME", help="Only this study's runs.")
    ] = None,
    limit: Annotated[
        int, typer.Option("--limit", metavar="N", min=1, help="Runs and sweeps to list.")
    ] = 20,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """List the runs and sweeps, newest first."""
    from wagopt.runtime.browse import open_existing, trials_by_sweep
    from wagopt.runtime.tracking.location import locate

    location = locate(tracking_uri)
    empty = location.absent and not sweep_id
    everything = [] if empty else (store := open_existing(tracking_uri)).runs()
    trials = trials_by_sweep(everything)
    if sweep_id:
        found = [store.find(sweep_id)]
    else:
        sweeps = {run.run_id for run in everything}
        found = [run for run in everything if run.tags.get("wag.sweep") not in sweeps]
        found = [run for run in found if study in (None, run.experiment)]
    listed = found[:limit]
    if as_json:
        emit({"runs": [_json(r) for run in listed for r in (run, *trials.get(run.run_id, ()))]})
    elif listed:
        _present(listed, trials, None if sweep_id else _TRIALS_SHOWN)
    else:
        say(f"There are no runs{f' of `{study}`' if study else ''} in {location}.")
    if len(found) > limit:
        say(f"{counted(len(found) - limit, 'older run')} not listed; raise --limit to see more.")


def _present(listed: list[RunInfo], trials: dict[str, list[RunInfo]], most: int | None) -> None:
    figures = "Simulations", "Mean NPV", "Worst NPV", "Gain"
    rows = table("Run", "Started", "Study", "Name", "Status", *figures, text_columns=5)
    rows.columns[0].no_wrap = True  # ids are for copying
    for run in listed:
        rows.add_row(run.run_id[:8], *_cells(run, run.experiment, run.name))
        own = trials.get(run.run_id, [])
        best = run.tags.get("wag.best_run")
        shown = [t for n, t in enumerate(own) if most is None or n < most or t.run_id == best]
        for trial in shown:
            name = f"  {trial.name}{' (best)' * (trial.run_id == best)}"
            rows.add_row(trial.run_id[:8], *_cells(trial, "", name))
        if more := len(own) - len(shown):
            rows.add_row("", "", "", f"  {more} more: wag runs {run.run_id[:8]}")
    show(rows)


def _cells(run: RunInfo, study: str, name: str) -> list[str]:
    metrics = run.metrics
    return [
        f"{run.started:%Y-%m-%d %H:%M}",
        study,
        name,
        run.status,
        f"{metrics['simulations']:,.0f}" if "simulations" in metrics else "",
        *(money(metrics[key]) if key in metrics else "" for key in ("npv_mean", "npv_min")),
        f"{metrics['gain']:+.1f}%" if "gain" in metrics else "",
    ]


def _json(run: RunInfo) -> dict[str, object]:
    return {
        "run_id": run.run_id,
        "kind": run.kind,
        "sweep": run.tags.get("wag.sweep"),
        "study": run.experiment,
        "name": run.name,
        "status": run.status,
        "started": run.started.isoformat(timespec="seconds"),
        "metrics": run.metrics,
    }
