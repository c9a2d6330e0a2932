"""`wag init`."""

from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.options import AsJson
from wagopt.cli.output import emit, show
from wagopt.dsl.diagnostics import StudyError, listing
from wagopt.runtime.display.wording import command_line
from wagopt.runtime.errors import UsageError


def init(
    target: Annotated[
        Path, typer.Argument(metavar="[PATH]", help="A new .wag file, or a folder for study.wag.")
    ] = Path(),
    template: Annotated[
        str | None,
        typer.Option(
            "--template", metavar="NAME", help="wag (the default), co2_flood, waterflood or robust."
        ),
    ] = None,
    deck: Annotated[
        Path | None,
        typer.Option("--deck", metavar="FILE", help="Start from this deck's own controls instead."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Write a study to start from."""
    study = target if target.suffix.lower() == ".wag" else target / "study.wag"
    if deck and template:
        raise UsageError("give --template or --deck, not both")
    if deck:
        _write_for_deck(deck, study)
    else:
        _write(study, _template(template or "wag"))
    if as_json:
        emit({"study": str(study)})
    else:
        quoted, look = command_line(str(study)), "check" if deck else "plan"
        show(f"Wrote {study}. Next:\n  wag {look} {quoted}\n  wag run {quoted}")


def _template(name: str) -> bytes:
    folder = files("wagopt.studies") / "templates"
    templates = {
        f.name.removesuffix(".wag"): f for f in folder.iterdir() if f.name.endswith(".wag")
    }
    if name not in templates:
        raise UsageError(f"there is no template `{name}`: use {listing(sorted(templates))}")
    return templates[name].read_bytes()


def _write_for_deck(deck: Path, study: Path) -> None:
    from wagopt.compiler import compile_study
    from wagopt.compiler.deck.first_study import FirstStudy
    from wagopt.dsl import read_study
    from wagopt.dsl.syntax.formatter import format_text

    if not deck.is_file():
        raise UsageError(f"there is no deck {deck}")
    _refuse_to_overwrite(study)
    study.parent.mkdir(parents=True, exist_ok=True)
    first = FirstStudy(deck, study)
    if controls := first.controls():
        _write(first.controls_path, controls.encode())
    _write(study, format_text(first.text(), study).encode())
    try:
        refusal = compile_study(read_study(study)).deck_refusal
    except StudyError as error:
        refusal = error.diagnostics[0]
    if refusal:
        study.write_bytes(format_text(first.text(refusal.message), study).encode())


def _refuse_to_overwrite(path: Path) -> None:
    if path.exists():
        raise UsageError(f"{path} exists already; name another file or folder")


def _write(path: Path, content: bytes) -> None:
    _refuse_to_overwrite(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("xb") as file:
        file.write(content)
