"""`wag fmt`."""

import shutil
import tempfile
from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.output import say
from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, StudyError
from wagopt.dsl.files.text import read_text
from wagopt.runtime.errors import UsageError


def fmt(
    paths: Annotated[
        list[Path], typer.Argument(help="Studies, or folders to search for .wag files.")
    ],
    check: Annotated[
        bool, typer.Option("--check", help="Change nothing; exit with 1 if a file would change.")
    ] = False,
) -> None:
    """Rewrite studies in the one canonical layout, keeping comments and meaning."""
    from wagopt.dsl.syntax.formatter import format_text

    errors: list[Diagnostic] = []
    changed = False
    for path in [file for given in paths for file in _studies(given)]:
        try:
            data = format_text(read_text(path, max_bytes=limits.STUDY_BYTES), path).encode()
        except StudyError as error:
            errors += error.diagnostics
            continue
        if data != path.read_bytes():
            changed = True
            if not check:
                _replace(path.resolve(), data)
            say(f"{'Would reformat' if check else 'Reformatted'} {path}")
    if errors:
        raise StudyError(errors)
    if check and changed:
        raise typer.Exit(1)


def _studies(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = sorted(p for p in path.rglob("*.[wW][aA][gG]") if _is_the_users(p.relative_to(path)))
    if not found:
        raise UsageError(f"there is no .wag file in `{path}`")
    return found


def _is_the_users(path: Path) -> bool:
    """Not a run's record of its study, nor something in a hidden folder such as `.venv`."""
    return not any(part == "mlruns" or part.startswith(".") for part in path.parts)


def _replace(path: Path, data: bytes) -> None:
    """In one step, so that a full disk cannot leave half a study."""
    path.open("ab").close()  # a file that is read-only stays as it is
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        draft = Path(scratch, path.name)
        draft.write_bytes(data)
        shutil.copymode(path, draft)
        draft.replace(path)
