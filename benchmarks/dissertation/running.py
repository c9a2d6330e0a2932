"""Runs what is missing of an experiment. Sweeps resume, and share equal stages, by themselves."""

from functools import cache
from pathlib import Path

import wagopt
from benchmarks.dissertation.archive import Archive, Cases
from benchmarks.dissertation.experiments import Experiment, Scale, Sweep


def run_experiment(
    archive: Archive, experiment: Experiment, seed: int, workers: int | None
) -> None:
    earlier: Cases = {}
    for sweep in experiment.at(archive.scale):
        overrides = overrides_at(sweep, archive.scale) | {"seed": seed}
        if sweep.start:
            overrides["start"] = f'run("{earlier[sweep.start].run_id}")'
        result = wagopt.sweep(
            sweep.path,
            overrides=overrides,
            variant=sweep.variant,
            workers=workers,
            tracking_uri=archive.tracking_uri,
        )
        for trial in result.trials:
            if trial.state != "finished":
                raise wagopt.RunError(f"{sweep.path.name}, {trial.label}: {trial.error}")
        archive.keep(sweep, seed, result)
        earlier |= archive.cases(sweep, seed)


@cache
def parameters(study: Path) -> dict[str, str]:
    """The study's own, which are the published values."""
    settings = wagopt.plan(study).items()
    return {key.removeprefix("let."): value for key, value in settings if key.startswith("let.")}


def overrides_at(sweep: Sweep, scale: Scale) -> dict[str, int | str]:
    if scale != "tiny":
        return dict(sweep.reduced) if scale == "reduced" else {}
    # The least that gives each stage an iteration.
    names = parameters(sweep.path)
    budget = 6 if "realizations" in names else 3
    least: dict[str, int | str] = {name: budget for name in names if name.endswith("budget")}
    least |= {"ratio": "1:1", "long_ratio": "1:1", "risk_ratio": "2:1", "realizations": 2}
    if "tail_ratio" in names:  # which is swept up to 15:1
        least["risk_budget"] = 18
    return {name: value for name, value in least.items() if name in names}
