"""Runs what is missing of the dissertation's experiments, then writes their results page."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

import wagopt
from benchmarks.dissertation.archive import Archive
from benchmarks.dissertation.experiments import EXPERIMENTS, ROOT
from benchmarks.dissertation.findings import FINDINGS
from benchmarks.dissertation.measured import Measured
from benchmarks.dissertation.page import verdict, write_page
from benchmarks.dissertation.running import run_experiment


def main(arguments: Sequence[str] | None = None) -> int:
    options = _options(arguments)
    # Only a whole set of real results takes the place of the manual's page.
    whole = not options.numbers and options.scale != "tiny"
    folder = options.output or ROOT / ("docs" if whole else "build/dissertation")
    try:
        archive = Archive(options.tracking_uri, options.scale)
        if not options.page_only:
            _run(archive, options.numbers or list(EXPERIMENTS), options.workers)
        print(f"The results are in {write_page(archive, folder)}")
    except (wagopt.StudyError, wagopt.UsageError, wagopt.RunError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("Every finished iteration is kept. The same command goes on.", file=sys.stderr)
        return 130
    return 0


def _run(archive: Archive, numbers: Sequence[int], workers: int | None) -> None:
    """Seed by seed, so that every row has a result before any has a spread."""
    most = 1 if archive.scale == "tiny" else max(EXPERIMENTS[number].seeds for number in numbers)
    for seed in range(1, most + 1):
        for number in numbers:
            experiment, finding = EXPERIMENTS[number], FINDINGS[number]
            if seed <= experiment.seeds:
                print(f"{number}. {finding.title}, seed {seed}", flush=True)
                run_experiment(archive, experiment, seed, workers)
                measured = Measured(archive.seeds(experiment))
                print(f"{finding.ours(measured)}\nHolds? {verdict(finding.claims, measured)}\n")


def _options(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.dissertation", description=__doc__)
    parser.add_argument("numbers", nargs="*", type=int, metavar="ROW", help="by default, all")
    scales = parser.add_mutually_exclusive_group()
    for scale, meaning in ("published", "the published budgets"), ("tiny", "one iteration of each"):
        scales.add_argument(
            f"--{scale}", dest="scale", action="store_const", const=scale, help=meaning
        )
    parser.set_defaults(scale="reduced")
    parser.add_argument("--page-only", action="store_true", help="simulate nothing")
    parser.add_argument("--output", type=Path, metavar="FOLDER", help="for the page and figures")
    parser.add_argument("--workers", type=int, metavar="N", help="simulations at once")
    parser.add_argument("--tracking-uri", metavar="URI", help="the MLflow store, as for `wag`")
    options = parser.parse_args(arguments)
    if unknown := set(options.numbers) - set(EXPERIMENTS):
        parser.error(f"there is no experiment {min(unknown)}; they are 1 to {len(EXPERIMENTS)}")
    return options


if __name__ == "__main__":
    sys.exit(main())
