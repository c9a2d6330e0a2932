"""A whole study through `wag run`: its gain, time, busy cores and memory.

    python benchmarks/whole_runs.py STUDY [--budget N]

With --budget, only a first stage on the mean is run, on so many simulations. The run stays in
the working directory's store, for `wag verify`.
"""

import argparse
from pathlib import Path

from measure import wag

from wagopt.runtime.execute.threads import usable_cores

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", type=Path)
    parser.add_argument("--budget", type=int)
    asked = parser.parse_args()
    study = asked.study
    if asked.budget:
        study = Path("mlruns", f"{study.stem}_{asked.budget}.wag")
        study.parent.mkdir(exist_ok=True)
        stage = f"objective {{ maximize mean(npv) {{ budget = {asked.budget} }} }}\n"
        study.write_text(f'include "{asked.study.resolve()}"\n{stage}')
    cost, run = wag(".", "run", study)
    first, final = run["initial"]["mean"], run["stages"][-1]["mean"]
    print(f"mean NPV {first / 1e6:.1f} to {final / 1e6:.1f} million $ ({final / first - 1:+.1%})")
    print(f"{run['simulations']} simulations in {cost.wall:.0f} s, {cost.memory:.0f} MB")
    print(f"{usable_cores()} cores {cost.cpu / cost.wall / usable_cores():.0%} busy")
