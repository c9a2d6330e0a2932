"""`wag lsp`."""

from typing import Annotated

import typer

from wagopt.runtime.extras import require_extra


def lsp(
    # Some clients add this flag unasked.
    stdio: Annotated[bool, typer.Option("--stdio", hidden=True)] = True,
) -> None:
    """Serve an editor over standard input and output: errors, completion, hover and formatting."""
    require_extra("editor", "pygls", "The language server")
    from wagopt.lsp.server import server

    server.start_io()
