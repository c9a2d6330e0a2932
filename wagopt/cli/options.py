"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from wagopt.dsl.choices import SimulatorName
from wagopt.runtime.errors import UsageError
from wagopt.runtime.origin import Origin

StudyFile = Annotated[Path, typer.Argument(metavar="STUDY", help="A .wag file.")]
RunId = Annotated[
    str | None, typer.Argument(metavar="[RUN_ID]", help="A run's id, or its first characters.")
]
Overrides = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Give a `let` another value. Repeatable."),
]
Variant = Annotated[
    str | None, typer.Option("--variant", metavar="NAME", help="Apply one of the study's variants.")
]
Workers = Annotated[
    int | None,
    typer.Option("--workers", metavar="N", min=1, help="Simulations at once. Default: all cores."),
]
SimulatorChoice = Annotated[
    SimulatorName | None,
    typer.Option("--simulator", help="Use this simulator instead of the study's."),
]
TrackingUri = Annotated[
    str | None,
    typer.Option(
        "--tracking-uri",
        metavar="URI",
        help="The MLflow store. Default: MLFLOW_TRACKING_URI, else mlruns/mlflow.db here.",
    ),
]
ProfilesFile = Annotated[
    Path | None,
    typer.Option(
        "--profiles",
        metavar="OUT.csv",
        help="Write each well's and the field's rates through time.",
    ),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object instead.")]


def origin_of(
    study: Path, overrides: Overrides, variant: Variant, simulator: SimulatorChoice
) -> Origin:
    values: dict[str, str] = {}
    for text in overrides or ():
        name, _, value = (part.strip() for part in text.partition("="))
        if not (name and value):
            raise UsageError(f"--set needs NAME=VALUE, such as `sigma=0.2`, not `{text}`")
        if name in values:
            raise UsageError(f"--set gives `{name}` twice")
        values[name] = value
    return Origin(study, values, variant, simulator)
