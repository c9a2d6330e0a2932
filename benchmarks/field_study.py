"""A robust optimization of MODEL2_FAULTS on ten realizations, checked on Flow; and its smoothness.

    python -m benchmarks.field_study CASES FOLDER [run] [verify] [smoothness]

CASES holds fields/. The realizations, the study and its run are left in FOLDER.
"""

import sys
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter

from benchmarks.field_decks import CASES, PRICES, followed, numbers, written
from benchmarks.measure import wag
from benchmarks.optimizer_problem import Problem
from benchmarks.smoothness import summary

STUDY = """study model2 "MODEL2_FAULTS on ten realizations"
reservoir { deck = "ROBUST.DATA" }
ensemble  { includes = folders("realizations/*") }
schedule  { lifetime = 1440 days; step = 180 days }
controls {
  vary liquid_rate of producers in 0..3000 m3/day from 1500 m3/day
  vary water_rate  of injectors in 0..5000 m3/day from 2500 m3/day
}
optimizer { budget = 1000 }
objective { maximize mean(npv) }
"""


def write_ensemble(cases, folder):
    """Each realization has the deck's permeability times a smooth random field, of 0.7 in ln k."""
    deck = written(CASES["MODEL2_FAULTS"], cases, folder)
    permeability = np.nan_to_num(followed(deck).realizations[0].reservoir.permeability)
    for seed in range(10):
        noise = np.random.default_rng(seed).normal(size=permeability.shape[1:])
        noise = gaussian_filter(noise, (1, 2, 2))
        arrays = zip("XYZ", permeability * np.exp(0.7 * noise / noise.std()), strict=True)
        (own := folder / "realizations" / f"r{seed}").mkdir(parents=True, exist_ok=True)
        (own / "PERM.INC").write_text("".join(numbers(f"PERM{a}", k) for a, k in arrays))
    text = deck.read_text().replace("\nEDIT\n", "\nINCLUDE\n PERM.INC /\nEDIT\n")
    (folder / "ROBUST.DATA").write_text(text)
    (folder / "model2.wag").write_text(STUDY + PRICES)


def run(folder):
    cost, result = wag(folder, "run", "model2.wag", "--workers", 2)
    print(f"{cost.wall:.0f} s by the clock, {cost.cpu:.0f} s of a core, {cost.memory:.0f} MB")
    first, final = result["initial"]["mean"], result["stages"][-1]["mean"]
    print(f"{first:,.0f} to {final:,.0f} $ in {result['simulations']} simulations")


def verify(folder):
    print(wag(folder, "verify")[1])


def smoothness(folder):
    (one := folder / "one.wag").write_text('include "model2.wag"\nensemble { realizations = 1 }')
    print(summary(Problem(one)))


if __name__ == "__main__":
    cases, name, *parts = sys.argv[1:]
    write_ensemble(Path(cases), Path(name))
    for part in run, verify, smoothness:
        if part.__name__ in parts or not parts:
            part(Path(name).resolve())
