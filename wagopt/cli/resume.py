"""`wag resume`."""

from typing import Annotated

import typer

from wagopt.cli.options import AsJson, RunId, TrackingUri, Workers


def resume(
    run_id: RunId = None,
    budget: Annotated[
        int | None,
        typer.Option(
            "--budget",
            metavar="N",
            min=1,
            help="Raise the budget of the stages still to end, or of a finished run's last, to N.",
        ),
    ] = None,
    workers: Workers = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Go on with a run, by default the latest unfinished one."""
    from wagopt import jobs
    from wagopt.cli.progress import RunProgress
    from wagopt.cli.summary import present
    from wagopt.runtime.browse import open_existing

    store, flag = open_existing(tracking_uri), jobs.flag_for(tracking_uri)
    present(jobs.resume(store, run_id, budget, workers, RunProgress, flag), as_json, flag)
