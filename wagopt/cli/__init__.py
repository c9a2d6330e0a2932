"""The `wag` command. Each subcommand is the function of its name, in the file of its name."""

import gc
import os
import signal
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from importlib import import_module
from typing import Annotated

import typer

from wagopt.cli.output import say, show
from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.errors import RunError, UsageError, cause_of

FAILED, REFUSED, INTERRUPTED = 1, 2, 130

COMMANDS = {
    "Write a study": ("init", "check", "fmt", "plan", "fluid", "lsp"),
    "Run it": ("simulate", "run", "resume", "sweep"),
    "Use the results": ("runs", "compare", "report", "ui", "export", "verify"),
}


def main() -> None:
    # A batch system ends a job with SIGTERM; the run should be left as after Ctrl-C.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if sys.platform == "win32":
        signal.signal(signal.SIGBREAK, signal.default_int_handler)
    # Simulations take the cores; idle threads of a linear algebra library would spin on them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and no garbage: collecting took a quarter of `wag check`.
    gc.set_threshold(50_000)
    status = invoke(sys.argv[1:])
    gc.freeze()  # nor is a last collection worth its time
    if status == INTERRUPTED:
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)  # Python would wait for a thread that is compiling the simulator
    sys.exit(status)


def invoke(arguments: Sequence[str]) -> int:
    """Runs a command in this process, and gives its exit status."""
    try:
        _app(arguments[0] if arguments else "")(list(arguments), prog_name="wag")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else 0
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _app(asked: str) -> typer.Typer:
    """With only the command that is asked for, if it is one: imports are most of a quick job."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_wag)
    panels = {name: panel for panel, names in COMMANDS.items() for name in names}
    for name in [asked] if asked in panels else panels:
        command = getattr(import_module(f"wagopt.cli.{name}"), name)
        app.command(name, rich_help_panel=panels[name])(_with_exit_status(command))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        show(f"wagopt {version('wagopt')}")
        raise typer.Exit


def _wag(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Find the well controls that raise a field's NPV and cut its risk."""


def _with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def guarded(**arguments: object) -> None:
        try:
            command(**arguments)
        except StudyError as error:
            raise _exit(error, str(error), REFUSED) from None
        except UsageError as error:
            raise _exit(error, f"error: {error}", REFUSED) from None
        except RunError as error:
            raise _exit(error, f"error: {error}", FAILED) from None
        except BrokenPipeError:
            raise  # as in `wag plan | head`, which Typer ends quietly
        except OSError as error:
            bad_path = FileNotFoundError, NotADirectoryError, IsADirectoryError, PermissionError
            status = REFUSED if isinstance(error, (*bad_path, FileExistsError)) else FAILED
            raise _exit(error, f"error: {cause_of(error)}", status) from None
        except MemoryError as error:
            raise _exit(error, "error: out of memory; try fewer --workers", FAILED) from None
        except KeyboardInterrupt as error:
            raise _exit(error, "Interrupted.", INTERRUPTED) from None

    return guarded


def _exit(error: BaseException, message: str, status: int) -> typer.Exit:
    say("\n".join([message, *getattr(error, "__notes__", ())]))
    return typer.Exit(status)
