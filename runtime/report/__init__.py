"""Plots and HTML pages. Importing this package does not load matplotlib."""

from collections.abc import Sequence
from pathlib import Path

from wagopt.compiler.plan import Plan
from wagopt.runtime.errors import UsageError
from wagopt.runtime.result import Result
from wagopt.runtime.simulate.protocol import Production

REPORT = "report.html"


def write_artifacts(
    plan: Plan,
    result: Result,
    before: Sequence[Production],
    after: Sequence[Production],
    folder: Path,
    members: Sequence[int] | None = None,
) -> None:
    """A run's report and plots. `before` and `after` are of its first and best controls."""
    from wagopt.runtime.report.run_report import run_files

    folder.mkdir(parents=True, exist_ok=True)
    for name, data in run_files(plan, result, before, after, members).items():
        (folder / name).write_bytes(data)


def write_well_map(plan: Plan, path: Path) -> None:
    """The wells on the first realization's permeability."""
    if path.suffix.lower() != ".png":
        raise UsageError(f"the map is a PNG picture, so `{path.name}` should end in `.png`")
    from wagopt.runtime.report.plots.maps import maps

    path.write_bytes(maps(plan))
