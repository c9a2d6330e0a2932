"""How far NPV departs from a cubic along random perturbations of the channel case.

    python benchmarks/smoothness.py

Half of the lines are centred on the starting controls, and half on controls drawn at random.
"""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

import numpy as np

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.protocol import Job
from wagopt.runtime.simulate.valuation import value

CHANNEL = Path(__file__).resolve().parents[1] / "tests" / "cases" / "channel"
TARGET, SEEDS = 5e-5, 20
CENTRED = np.linspace(-0.05, 0.05, 13)

HALF_CYCLES = "controls { vary half_cycle of injectors in 1..360 days from 180 days }"
SAG = "schedule { injection = sag(cycles = 8) }"
MISCIBLE = "reservoir { miscibility = todd_longstaff(pressure = 3800 psi, mixing = 0.7) }"
RATES = """wells { min_bhp = 2000 psi }
controls { vary liquid_rate of producers in 0..4000 STB/day from 1500 STB/day }"""
STUDIES = {
    "wag": ("", "co2_wag.wag"),
    "water": ("", "waterflood.wag"),
    "half_cycles": (HALF_CYCLES, "co2_wag.wag"),
    "foam": (SAG, "co2_wag.wag"),
    "miscible": (MISCIBLE, "co2_wag.wag"),
    "rates": (RATES, "waterflood.wag"),
    "water_cut": ("wells { shut_in_water_cut = 90% }", "waterflood.wag"),
}


def npv_along(plan, along, spread, seed):
    """On a random line through logits that lie about the start with deviation `spread`."""
    simulator, controls = BuiltinSimulator(plan), plan.controls
    offset, direction = np.random.default_rng(seed).normal(size=(2, controls.start.size))
    origin = controls.start + spread * offset
    jobs = [Job(0, controls.schedule(origin + length * direction)) for length in along]
    runs = [simulator.simulate(job, Event()) for job in jobs]
    return np.array([value(run, plan.economics, controls.step_days).totals[0] for run in runs])


def departure(along, npv):
    """From the best cubic, as a root mean square and a share of NPV."""
    misfit = npv - np.polyval(np.polyfit(along, npv, 3), along)
    return np.sqrt(np.mean(misfit**2)) / abs(npv.mean())


if __name__ == "__main__":
    with TemporaryDirectory() as scratch, ThreadPoolExecutor() as pool:
        study = Path(scratch, "study.wag")
        for name, (text, base) in STUDIES.items():
            study.write_text(f'include "{CHANNEL / base}"\n{text}')
            line = partial(npv_along, compile_study(read_study(study)), CENTRED)
            lines = pool.map(line, [0] * SEEDS + [1] * SEEDS, [*range(SEEDS)] * 2)
            found = np.array([departure(CENTRED, npv) for npv in lines])
            print(
                f"{name:12} median {np.median(found):.1e}, worst {found.max():.1e}; "
                f"{(found > TARGET).sum()} of {found.size} lines over {TARGET:g}",
                flush=True,
            )
