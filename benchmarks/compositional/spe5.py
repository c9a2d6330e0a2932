"""SPE5 beside Flow's solvent model and open-darts: oil, and the time of one simulation.

    python -m benchmarks.compositional.spe5 SPE5_EOS.DATA SOLVENT.DATA CO2_CASE_1.DATA [PYTHON]

The decks are scenario 1 with an equation of state, for Flow's solvent model, and with CO2. PYTHON
is an interpreter that has open-darts.
"""

import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.compositional.runs import compiled, timed
from benchmarks.measure import program
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.plan.operations import Status
from wagopt.compiler.plan.schedule import Mode
from wagopt.dsl.units import BARREL, PSI

YEARS = np.array([2, 5, 10, 15, 20])
LUMPS = [0, 1, 2, 2, 2, 3, 3]


def on_deck(path):
    return compiled(f'reservoir {{ deck = "{path}" }}\neconomics {{ oil_price = 1 $/m3 }}')


def lumped(deck, folder):
    """A copy of the deck with CO2, whose oil has three components: open-darts tabulates 2^n points
    about every state, which is too many with all seven."""
    fluid = on_deck(deck).composition
    eos, weights = fluid.eos, np.eye(4)[LUMPS].T * (fluid.oil + 1e-9)
    oil, weights = weights.sum(axis=1).round(6), weights / weights.sum(axis=1, keepdims=True)
    values = {
        "MW": weights @ eos.molar_mass,
        "TCRIT": weights @ eos.critical_temperature * 1.8,
        "PCRIT": weights @ eos.critical_pressure / PSI,
        "VCRIT": weights @ eos.critical_volume * UNITS["field"].density,
        "ACF": weights @ eos.acentric_factor,
        "BIC": (weights @ eos.interaction @ weights.T)[np.tril_indices(4, -1)],
        "ZI": oil,
    }
    text = "PRCORR\nRTEMP\n 160 /\nSTCOND\n 59 14.696 /\nCNAMES\n CO2 C1 LIGHT HEAVY /\n"
    text += "".join(f"{name}\n {' '.join(map(str, row))} /\n" for name, row in values.items())
    for path in deck.parent.iterdir():
        own = path.read_text().replace("COMPS\n 7", "COMPS\n 4").replace("6*0.0", "3*0")
        Path(folder, path.name).write_text(text if "CNAMES" in own else own)
    return Path(folder, deck.name)


def for_darts(plan):
    """The model as read from its deck, in m, day and bar."""
    reservoir, operations = plan.realizations[0].reservoir, plan.realizations[0].operations
    fluid, eos, grid = reservoir.fluid, plan.composition.eos, reservoir.grid

    def curves(table):
        capillary = 0 * table.oil if table.capillary_pressure is None else table.capillary_pressure
        return [table.saturation, table.phase, table.oil, capillary]

    wells = []
    for at, well in enumerate(plan.wells):
        phases = np.where(operations.injects_gas[:, at], "gas", "water")
        phases = phases if well.injector else np.full(phases.size, "oil")
        modes = [Mode[f"{phase.upper()}_RATE"] for phase in phases]
        rates = operations.limits[np.arange(phases.size), at, modes]
        rates = np.where(operations.status[:, at] == Status.OPEN, rates, 0.0)
        index, bhp = reservoir.well_index[at][0], operations.limits[-1, at, Mode.BHP]
        cell = well.cells[0] + 1
        wells.append({"cell": cell, "index": index, "bhp": bhp, "rates": rates, "phases": phases})
    water = fluid.water
    # fmt: off
    return {
        "names": eos.names, "mass": eos.molar_mass, "tc": eos.critical_temperature,
        "pc": eos.critical_pressure, "vc": eos.critical_volume, "acf": eos.acentric_factor,
        "bic": eos.interaction, "temperature": eos.temperature, "standard": eos.standard,
        "standard_volume": eos.standard_volume, "oil": plan.composition.oil,
        "gas": plan.composition.streams[0], "surface_water": fluid.water_density,
        "water": [water.pressure, fluid.water_density / water.volume_factor, water.viscosity],
        "rock": fluid.rock_compressibility, "swof": curves(fluid.water_oil),
        "sgof": curves(fluid.gas_oil), "dx": grid.dx, "dy": grid.dy, "dz": grid.dz,
        "depth": grid.depth, "perm": reservoir.permeability,
        "poro": reservoir.porosity * (1 + fluid.rock_compressibility * (1 - fluid.rock_pressure)),
        "pressure": reservoir.initial.pressure, "sw": reservoir.initial.water_saturation,
        "days": operations.days, "wells": wells, "spacing": 0.02, "step": 16,
    }
    # fmt: on


def on_darts(plan, python, folder):
    case, answer = Path(folder, "case.json"), Path(folder, "answer.json")
    case.write_text(json.dumps(for_darts(plan), default=lambda array: array.tolist()))
    command = [python, Path(__file__).with_name("open_darts.py"), case, answer]
    subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL)
    return json.loads(answer.read_text())


def show(name, days, oil, seconds):
    million = np.interp(365.25 * YEARS, days, oil) / BARREL / 1e6
    print(
        f"{name:24} million STB at {YEARS} years: {million.round(2)}; {seconds:.3g} s", flush=True
    )


if __name__ == "__main__":
    eos_deck, solvent_deck, co2_deck = (Path(name).resolve() for name in sys.argv[1:4])
    with TemporaryDirectory() as scratch:
        for deck in eos_deck, co2_deck, *[lumped(co2_deck, scratch)] * len(sys.argv[4:]):
            plan = on_deck(deck)
            seconds, production = timed(plan)
            show(
                deck.name, production.days, np.append(0, production.volumes[:, 0].cumsum()), seconds
            )
            if deck == eos_deck:
                command = [
                    "flow",
                    solvent_deck,
                    f"--output-dir={scratch}",
                    "--threads-per-process=1",
                ]
                theirs = program(command, scratch)[0].cpu
                print(f"Flow's solvent model: {theirs:.3g} s, {theirs / seconds:.0f} times as long")
            elif deck != co2_deck:
                darts = on_darts(plan, sys.argv[4], scratch)
                show("open-darts", darts["days"], darts["oil"], darts["seconds"])
                print(f"{darts['seconds'] / seconds:.0f} times as long")
