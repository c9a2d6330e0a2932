"""`wag report`."""

from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.options import AsJson, RunId, TrackingUri
from wagopt.cli.output import emit, show


def report(
    run_id: RunId = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Default: report-ID.html. A .png gets a run in one picture.",
        ),
    ] = None,
    tracking_uri: TrackingUri = None,
    as_json: AsJson = False,
) -> None:
    """Save the report of a run or a sweep, by default the latest, as one HTML file."""
    from wagopt.runtime.browse import check_page_path, open_existing, picture_of, report_of
    from wagopt.runtime.stored.load import find_run_or_sweep

    picture = output is not None and output.suffix.lower() == ".png"
    if not picture:
        check_page_path(output, ", or in `.png` for one picture")
    store = open_existing(tracking_uri)
    run = find_run_or_sweep(store, run_id)
    output = output or Path(f"report-{run.run_id[:8]}.html")
    output.write_bytes(picture_of(store, run) if picture else report_of(store, run))
    if as_json:
        emit({"run_id": run.run_id, "report": str(output.resolve())})
    else:
        show(str(output))
