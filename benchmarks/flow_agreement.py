"""The comparisons with OPM Flow that are too slow for tests. Exits with 1 if one misses.

    python benchmarks/flow_agreement.py CASES [stored] [rough] [spe5]

CASES is the folder that holds expected.json, channel/, egg/ and spe/.
"""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import resfo

import wagopt
from wagopt.compiler import compile_study
from wagopt.compiler.controls.read import read_controls
from wagopt.dsl import read_study
from wagopt.dsl.units import PSI
from wagopt.runtime.display.units import stream_unit
from wagopt.runtime.execute.evaluate import evaluate
from wagopt.runtime.execute.protocol import Task

SPE5 = """
study spe5 "SPE5 case 1: solvent WAG after two years of depletion"
reservoir { deck = "DECK" }
wells     { injector INJ = pair(water = INJW, gas = INJG) }
schedule  { start = 1989-01-01; lifetime = 7300 days; injection = wag(cycles = 10, first = water) }
controls {
  fix  oil_rate   of PROD at 12000 STB/day
  vary water_rate of INJ in 0..24000 STB/day from 12000 STB/day
  vary gas_rate   of INJ in 0..24 MMscf/day  from 12 MMscf/day
}
economics {
  oil_price = 80 $/STB; water_injection = 5 $/STB; water_disposal = 5 $/STB
  gas_injection = 1.5 $/Mscf; discount = 10 %/year
}
optimizer { method = stosag; ratio = 4:1; budget = 20 }
objective { maximize mean(npv) }
execution { simulator = flow }
"""
SPE5_CASH = {"FOPT": 80, "FOIT": -80, "FWIT": -5, "FWPT": -5, "FGIT": -1.5}
SPE5_HISTORY = 731  # days


def heading(*columns):
    print(f"\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")


def row(label, found, reference, tolerance):
    """Prints each value's error, and tells whether all are within the tolerance."""
    errors = np.ravel(np.divide(found, reference) - 1)
    met = bool((np.abs(errors) <= tolerance).all())
    shown = " | ".join(f"{error:+.2%}" for error in errors)
    print(f"| {label} | {shown} |{'' if met else ' MISS'}", flush=True)
    return met


def npv_and_oil(plan, schedule, realization, workers):
    (valuation,) = evaluate(plan, [Task(realization, schedule)], workers)
    return valuation.totals[:2] / [1, stream_unit("oil_produced", plan.units).size]


def on_both(study):
    written = read_study(study)
    return [compile_study(written, simulator=simulator) for simulator in ("builtin", "flow")]


def stored(cases, workers):
    """Both simulators against Flow's stored answers with short steps; Egg from its deck."""
    heading("Case", "Built-in, NPV", "Built-in, oil", "Flow, NPV", "Flow, oil")
    for case in json.loads((cases / "expected.json").read_text())["cases"]:
        study, realization = case["study"].replace("egg.wag", "egg_deck.wag"), case["realization"]
        plans = on_both(cases / study)
        if case["controls"]:
            label = Path(case["controls"]).stem
            schedule = read_controls(plans[0], cases / case["controls"])
        else:
            label = f"{Path(study).name}, {plans[0].realizations[realization].name}"
            schedule = plans[0].controls.schedule(plans[0].controls.start)
        found = [npv_and_oil(plan, schedule, realization, workers) for plan in plans]
        yield row(label, found, [case["flow"]["npv"], case["flow"]["oil_produced"]], 0.02)


def rough(cases, workers):
    """Producer pressures drawn at random, many of them above the reservoir's."""
    heading("Built-in against Flow", "NPV", "Oil")
    for name in ("waterflood", "co2_wag"):
        plans = on_both(cases / "channel" / f"{name}.wag")
        producers = [not well.injector for well in plans[0].wells]
        for seed in (1, 2):
            schedule = plans[0].controls.schedule(plans[0].controls.start)
            drawn = np.random.default_rng(seed).uniform(2500, 4500, schedule.target.shape) * PSI
            schedule.target[:, producers] = drawn[:, producers]
            ours, flows = (npv_and_oil(plan, schedule, 0, workers) for plan in plans)
            yield row(f"{name}.wag, draw {seed}", ours, flows, 0.05)


def spe5(cases, workers):
    """A short optimization on Flow, and its exported deck run by hand."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        study, store = folder / "spe5.wag", f"sqlite:///{folder}/mlflow.db"
        study.write_text(SPE5.replace("DECK", str(cases / "spe" / "SPE5CASE1.DATA")))
        result = wagopt.run(study, workers=workers, tracking_uri=store)
        first, final = result.initial.mean, result.final.mean
        print(f"\nSPE5: {first:,.0f} to {final:,.0f} $", end=" ")
        print(f"in {result.simulations} simulations, of which {len(result.failures)} failed")
        yield final > first
        deck = wagopt.export(result.run_id, output=folder / "BEST.DATA", tracking_uri=store)
        subprocess.run(["flow", deck.name], cwd=folder, check=True, stdout=subprocess.DEVNULL)
        names = dict(resfo.read(deck.with_suffix(".SMSPEC")))["KEYWORDS"]
        rows = [row for key, row in resfo.read(deck.with_suffix(".UNSMRY")) if key == "PARAMS  "]
    vectors = dict(zip(np.char.strip(names.astype(str)), np.array(rows, float).T, strict=True))
    days = vectors["TIME"] - SPE5_HISTORY
    cash = np.diff(sum(price * vectors[vector] for vector, price in SPE5_CASH.items()))
    middle = (days[1:] + days[:-1]) / 2
    npv = (cash * 1.1 ** (-middle / 365))[middle > 0].sum()
    heading("Against the run", "NPV")
    yield row("SPE5's exported deck", npv, final, 0.02)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (stored, rough, spe5)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path)
    parser.add_argument("parts", nargs="*", default=list(parts), help=", ".join(parts))
    parser.add_argument("--workers", type=int)
    asked = parser.parse_args()
    met = [ok for name in asked.parts for ok in parts[name](asked.cases.resolve(), asked.workers)]
    sys.exit(0 if all(met) else 1)
