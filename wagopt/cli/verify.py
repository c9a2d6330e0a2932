"""`wag verify`."""

from typing import Annotated

import typer

from wagopt.cli.options import AsJson, RunId, TrackingUri, Workers
from wagopt.cli.output import emit, say, show, table


def verify(
    run_id: RunId = None,
    realizations: Annotated[
        int | None,
        typer.Option("--realizations", metavar="N", min=1, help="Only the first N. Default: all."),
    ] = None,
    workers: Workers = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Replay a run's first and final controls on Flow, and log Flow's gain beside the run's."""
    from wagopt.cli.summary import stats_json
    from wagopt.runtime.browse import open_existing
    from wagopt.runtime.stored.verification import verify_run

    found = verify_run(open_existing(tracking_uri), run_id, realizations, workers, say)
    if as_json:
        replays = {
            name: {
                "initial": stats_json(replay.initial),
                "final": stats_json(replay.final),
                "gain": replay.gain,
            }
            for name, replay in (("run", found.run), ("flow", found.flow))
        }
        names = {"run_id": found.run_id, "realizations": found.realizations}
        emit({**names, **replays, "gain_kept": found.gain_kept})
        return
    means = table("Mean NPV, $", "First controls", "Final controls", "Gain")
    for name, replay in (("The run", found.run), ("Flow", found.flow)):
        means.add_row(
            name, *(f"{x:,.0f}" for x in (replay.initial.mean, replay.final.mean, replay.gain))
        )
    show(means)
    if found.gain_kept is None:
        show("The run gained no mean NPV on these realizations.")
    else:
        show(f"Flow sees {found.gain_kept:.1%} of the run's gain.")
