"""robust.wag as written, and its second stage again for the worst case and for the spread.

    python benchmarks/optimizer_robust.py [--method auto] [--budgets FIRST SECOND] [--workers N]

The three second stages share one first stage.
"""

import argparse
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from optimizer_problem import Problem

from wagopt.compiler.plan.stages import Measure
from wagopt.dsl.choices import METHODS
from wagopt.runtime.optimize.measures import evaluate

STUDY = Path(__file__).parents[1] / "tests" / "cases" / "channel" / "robust.wag"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--method", choices=list(METHODS), help="in place of the study's")
    parser.add_argument("--budgets", type=int, nargs=2, default=(None, None), help="likewise")
    parser.add_argument("--violation", type=float, default=0.0, help="a share, such as 0.01")
    parser.add_argument("--workers", type=int, default=2, help="second stages at once")
    options = parser.parse_args()
    problem = Problem(STUDY)
    first, second = (
        replace(s, method=options.method or s.method, budget=budget or s.budget)
        for s, budget in zip(problem.plan.stages, options.budgets, strict=True)
    )
    second = replace(second, violation=options.violation)
    worst, std = Measure("worst", "npv"), Measure("std", "npv")
    columns = [first.measure, std, worst, second.measure]

    def show(label, point, ending=""):
        figures = (evaluate(measure, point.of("npv")) / 1e6 for measure in columns)
        row = "".join(f"{figure:15.2f}" for figure in figures)
        print(f"{label:22}{row}{problem.total_variation(point.logits):11.1f}  {ending}", flush=True)

    def report(label, optimizer):
        result = optimizer.results[-1]
        feasible = "" if result.feasible else ", not feasible"
        show(label, result.best, f"{result.stop_reason} at {result.simulations}{feasible}")

    print(f"{'million dollars':22}{''.join(f'{m!s:>15}' for m in columns)}  variation  stop")
    shared = problem.optimize([first])
    show("start", shared.initial)
    report(first.method, shared)
    # As in the dissertation, the standard deviation's gradient is taken at 1:1.
    spread = replace(second, measure=std, maximize=False, ratio=1.0)
    seconds, snapshot = [spread, replace(second, measure=worst), second], shared.snapshot()
    with ThreadPoolExecutor(options.workers) as pool:
        runs = pool.map(lambda later: problem.optimize([first, later], snapshot), seconds)
        for later, run in zip(seconds, runs, strict=True):
            report(f"then {later.measure}", run)


if __name__ == "__main__":
    main()
