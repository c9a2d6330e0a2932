"""`auto` after 1,000 simulations, against ss_stosag after 3,000 and ropt after 1,000.

    python benchmarks/optimizer.py [STUDY ...] [--seeds N] [--workers N] [--keep FOLDER]

Exits with 1 if `auto` ends below either, or is over 1.5 times as rough as ss_stosag.
"""

import argparse
import json
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
from optimizer_problem import Problem
from optimizer_ropt import Ropt, run_ropt

STUDIES = Path(__file__).parent / "optimizer_studies"
BUDGET, LONG_BUDGET, ROUGHNESS = 1000, 3000, 1.5

# Tried one setting after another, each from the best so far.
ROPT_CHOICES = {
    "scale": [10.0, 100.0, 1000.0],
    "perturbation": [0.01, 0.05, 0.15, 0.3],
    "ratio": [1, 3, 6],
    "method": ["slsqp", "l-bfgs-b"],
}


class Contest:
    """Runs on one study. Each gives its best mean NPV and the total variation of its controls."""

    def __init__(self, study, keep):
        self.problem, self.name, self.keep, self.known = Problem(study), study.stem, keep, {}

    def ours(self, method, budget, seed):
        stage = replace(self.problem.plan.stages[0], method=method, budget=budget, seed=seed)
        (result,) = self.problem.optimize([stage]).results
        return result.value, self.problem.total_variation(result.best.logits)

    def published(self, seed):
        return self._once(f"ss_stosag {seed}", lambda: self.ours("ss_stosag", LONG_BUDGET, seed))

    def ropt(self, settings, seed):
        def run():
            npv, logits = run_ropt(self.problem, settings, BUDGET, seed)
            return npv, self.problem.total_variation(logits)

        return self._once(f"{settings} {seed}", run)

    def tune_ropt(self):
        """On the first seed, which then counts in its favour."""
        best = Ropt()
        for setting, choices in ROPT_CHOICES.items():
            trials = [replace(best, **{setting: choice}) for choice in choices]
            best = max(trials, key=lambda trial: self.ropt(trial, 1))
        return best

    def _once(self, label, run):
        if label not in self.known:
            file = self.keep and self.keep / f"{self.name} {label}.json"
            self.known[label] = json.loads(file.read_text()) if file and file.exists() else run()
            if file:
                file.write_text(json.dumps(self.known[label]))
        return tuple(self.known[label])


def compare(contest, seeds):
    """A table, and whether `auto` met every target."""
    settings = contest.tune_ropt()
    rows = {
        f"auto, {BUDGET}": [contest.ours("auto", BUDGET, seed) for seed in seeds],
        f"ss_stosag, {LONG_BUDGET}": [contest.published(seed) for seed in seeds],
        f"ropt, {BUDGET}": [contest.ropt(settings, seed) for seed in seeds],
    }
    start = contest.problem.mean_npv(contest.problem.space.start)
    lines = [f"{contest.name}: start {start / 1e6:.2f} million dollars; best of {settings}"]
    for label, runs in rows.items():
        npv, variation = np.mean(runs, axis=0)
        each = " ".join(f"{run[0] / 1e6:.2f}" for run in runs)
        lines.append(f"  {label:16}{npv / 1e6:8.2f}  variation {variation:6.1f}  by seed: {each}")
    auto, published, ropt = (np.mean(runs, axis=0) for runs in rows.values())
    met = auto[0] >= published[0] and auto[0] > ropt[0] and auto[1] <= ROUGHNESS * published[1]
    return "\n".join([*lines, "  met" if met else "  MISSED"]), met


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    ours = [STUDIES / f"{name}.wag" for name in ("wag", "waterflood", "line_drive")]
    parser.add_argument("studies", nargs="*", type=Path, default=ours)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--workers", type=int, default=2, help="studies at once")
    parser.add_argument(
        "--keep", type=Path, help="stores the rivals' runs; empty it when a study or they change"
    )
    options = parser.parse_args()
    if options.keep:
        options.keep.mkdir(parents=True, exist_ok=True)
    contests = [Contest(study, options.keep) for study in options.studies]
    missed = False
    with ThreadPoolExecutor(options.workers) as pool:
        for table, met in pool.map(lambda c: compare(c, range(1, options.seeds + 1)), contests):
            print(table, flush=True)
            missed |= not met
    sys.exit(missed)


if __name__ == "__main__":
    main()
