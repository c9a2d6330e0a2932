"""Optimizes pattern.wag, and the same study on black oil without trapping; then swaps controls.

python -m benchmarks.compositional.study [WORKERS]
"""

import csv
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.compositional.runs import as_black_oil, compiled
from benchmarks.measure import wag

STUDY = Path(__file__).with_name("pattern.wag")


def show_cycles(controls):
    with Path(controls).open() as file:
        rows = list(csv.DictReader(file))
    for control in "gas_rate", "water_rate":
        own = [row for row in rows if row["control"] == control]
        days = [round(float(row["end_day"]) - float(row["start_day"])) for row in own]
        rates = [float(f"{float(row['value']):.3g}") for row in own]
        print(f"  {control}: {days} days at {rates} {own[0]['unit']}")
    pressure = np.mean([float(row["value"]) for row in rows if row["control"] == "bhp"])
    print(f"  producers at {pressure:.0f} psi on average")


if __name__ == "__main__":
    workers = ["--workers", *(sys.argv[1:] or ["2"])]
    with TemporaryDirectory() as folder:
        head, black_oil = f'include "{STUDY}"\n', Path(folder, "black_oil.wag")
        fluid = as_black_oil(compiled(head), Path(folder, "TABLES.INC"))
        black_oil.write_text(f"{head}reservoir {{ {fluid}; trapping = off }}\n")
        for study in black_oil, STUDY:
            cost, run = wag(folder, "run", study, *workers)
            first, last = run["initial"]["mean"] / 1e6, run["stages"][-1]["mean"] / 1e6
            print(f"{study.name}: {first:.1f} to {last:.1f} million, {run['simulations']} runs,")
            print(f"  {cost.wall:.0f} s, {cost.cpu:.0f} s of CPU")
            show_cycles(run["controls"])
            _, found = wag(folder, "simulate", STUDY, "--controls", run["controls"], *workers)
            means = {
                key: np.mean([each[key] for each in found["realizations"]]).round()
                for key in ("npv", "oil_produced", "gas_injected", "co2_stored")
            }
            print(
                "  under the equation of state:",
                *(f"{k} {v:,.0f}" for k, v in means.items()),
                flush=True,
            )
