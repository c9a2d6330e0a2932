"""`wag ui`."""

import sys
from typing import Annotated

import typer

from wagopt.cli.options import RunId, TrackingUri
from wagopt.cli.output import say, show
from wagopt.runtime.errors import RunError


def ui(
    run_id: RunId = None,
    port: Annotated[
        int | None,
        typer.Option("--port", min=1, max=65535, help="Default: the first free one from 5000."),
    ] = None,
    browser: Annotated[
        bool, typer.Option("--browser/--no-browser", help="From a terminal, open a browser.")
    ] = True,
    tracking_uri: TrackingUri = None,
) -> None:
    """Open MLflow's pages: a run, or a ranked table of a sweep's or a study's runs."""
    from wagopt.runtime.browse import open_existing
    from wagopt.runtime.tracking.location import UI_PORT
    from wagopt.runtime.tracking.ui import free_port, serve

    store = open_existing(tracking_uri)
    shown = store.find(run_id) if run_id or store.runs(limit=1) else None

    def address(port: int = UI_PORT) -> str:
        if shown and shown.kind == "sweep":
            say(f"The sweep's own page, with its report: {store.url(shown.run_id, port)}")
        if shown and (shown.kind == "sweep" or not run_id):
            return store.table_url(shown, port)
        return store.url(shown.run_id if shown else None, port)

    if store.location.is_server:
        _open(address(), browser)
        return
    port = free_port(port)
    with serve(store.location, port) as server:
        _open(address(port), browser)
        say("Press Ctrl-C to stop.")
        raise RunError(f"MLflow's server stopped with status {server.wait()}")


def _open(url: str, browser: bool) -> None:
    import webbrowser

    show(url)
    if browser and sys.stdout.isatty():
        webbrowser.open(url)
