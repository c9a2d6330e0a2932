"""`wag init`."""

import shlex
from importlib.resources import files
from pathlib import Path
from typing import Annotated

import typer

from wagopt.cli.options import AsJson
from wagopt.cli.output import emit, show
from wagopt.dsl.diagnostics import listing
from wagopt.runtime.errors import UsageError


def init(
    target: Annotated[
        Path, typer.Argument(metavar="[PATH]", help="A new .wag file, or a folder for study.wag.")
    ] = Path(),
    template: Annotated[
        str, typer.Option("--template", metavar="NAME", help="wag, waterflood or robust.")
    ] = "wag",
    as_json: AsJson = False,
) -> None:
    """Write a study to start from."""
    folder = files("wagopt.studies") / "templates"
    templates = {
        f.name.removesuffix(".wag"): f for f in folder.iterdir() if f.name.endswith(".wag")
    }
    if template not in templates:
        raise UsageError(f"there is no template `{template}`: use {listing(sorted(templates))}")
    study = target if target.suffix.lower() == ".wag" else target / "study.wag"
    study.parent.mkdir(parents=True, exist_ok=True)
    try:
        with study.open("xb") as file:
            file.write(templates[template].read_bytes())
    except FileExistsError:
        raise UsageError(f"{study} exists already; name another file or folder") from None
    if as_json:
        emit({"study": str(study)})
    else:
        quoted = shlex.quote(str(study))
        show(f"Wrote {study}. Next:\n  wag plan {quoted}\n  wag run {quoted}")
