"""Whole studies through `wag run`: gain, time, busy cores, memory, and the gain that Flow sees.

    python benchmarks/whole_runs.py STUDY... [--verify N] [--budget N]

With --budget, only a first stage on the mean is run, on so many simulations.
"""

import argparse
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import wag

from wagopt.runtime.execute.threads import usable_cores


def measure(study, folder, verify):
    cost, run = wag(folder, "run", study)
    first, final = run["initial"]["mean"], run["stages"][-1]["mean"]
    print(f"mean NPV {first / 1e6:.1f} to {final / 1e6:.1f} million $ ({final / first - 1:+.1%})")
    print(f"  {run['simulations']} simulations in {cost.wall:.0f} s, {cost.memory:.0f} MB")
    print(f"  {usable_cores()} cores {cost.cpu / cost.wall / usable_cores():.0%} busy", flush=True)
    if verify:
        print(wag(folder, "verify", "--realizations", verify)[1], flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("studies", nargs="+", type=Path)
    parser.add_argument("--verify", type=int, help="replay so many realizations on Flow")
    parser.add_argument("--budget", type=int)
    asked = parser.parse_args()
    for path in asked.studies:
        with TemporaryDirectory() as scratch:
            study = Path(scratch) / "study.wag"
            stage = f"objective {{ maximize mean(npv) {{ budget = {asked.budget} }} }}\n"
            study.write_text(f'include "{path.resolve()}"\n{stage if asked.budget else ""}')
            print(f"{path.name}: ", end="", flush=True)
            measure(study, scratch, asked.verify)
