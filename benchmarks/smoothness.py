"""How far NPV departs from a cubic along random perturbations of the channel case.

    python -m benchmarks.smoothness [NAME ...]

Half of the lines are centred on the starting controls, and half on controls drawn at random.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.measure import CHANNEL
from benchmarks.optimizer_problem import Problem

TARGET, SEEDS = 5e-5, 20
CENTRED = np.linspace(-0.05, 0.05, 13)

HALF_CYCLES = "controls { vary half_cycle of injectors in 1..360 days from 180 days }"
SAG = "schedule { injection = sag(cycles = 8) }"
MISCIBLE = "reservoir { miscibility = todd_longstaff(pressure = 3800 psi, mixing = 0.7) }"
TRAPPING = "reservoir { trapping = land(max_trapped_gas = 0.3, scanning = @) }"
RATES = """wells { min_bhp = 2000 psi }
controls { vary liquid_rate of producers in 0..4000 STB/day from 1500 STB/day }"""
STUDIES = {
    "wag": ("", "co2_wag.wag"),
    "water": ("", "waterflood.wag"),
    "half_cycles": (HALF_CYCLES, "co2_wag.wag"),
    "foam": (SAG, "co2_wag.wag"),
    "miscible": (MISCIBLE, "co2_wag.wag"),
    "killough": (TRAPPING.replace("@", "killough"), "co2_wag.wag"),
    "larsen_skauge": (TRAPPING.replace("@", "larsen_skauge"), "co2_wag.wag"),
    "rates": (RATES, "waterflood.wag"),
    "water_cut": ("wells { shut_in_water_cut = 90% }", "waterflood.wag"),
}


def channel_problem(name, folder):
    """One of `STUDIES`, written into a folder."""
    text, base = STUDIES[name]
    study = Path(folder, f"{name}.wag")
    study.write_text(f'include "{CHANNEL / base}"\n{text}')
    return Problem(study)


def npv_along(problem, along, spread, seed):
    """On a random line through logits that lie about the start with deviation `spread`."""
    start = problem.space.start
    offset, direction = np.random.default_rng(seed).normal(size=(2, start.size))
    origin = start + spread * offset
    return np.array([problem.mean_npv(origin + length * direction) for length in along])


def departure(along, npv):
    """From the best cubic, as a root mean square and a share of NPV."""
    misfit = npv - np.polyval(np.polyfit(along, npv, 3), along)
    return np.sqrt(np.mean(misfit**2)) / abs(npv.mean())


def summary(problem):
    """Of 40 lines."""
    with ThreadPoolExecutor() as pool:
        line = partial(npv_along, problem, CENTRED)
        lines = pool.map(line, [0] * SEEDS + [1] * SEEDS, [*range(SEEDS)] * 2)
        found = np.array([departure(CENTRED, npv) for npv in lines])
    return (
        f"median {np.median(found):.1e}, worst {found.max():.1e}; "
        f"{(found > TARGET).sum()} of {found.size} lines over {TARGET:g}"
    )


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or STUDIES:
            print(f"{name:14}{summary(channel_problem(name, scratch))}", flush=True)
