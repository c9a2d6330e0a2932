"""Public decks followed built in, against plain Flow at steps of two days. Exits with 1 on a miss.

    python -m benchmarks.field_agreement CASES RUNS [NAME ...]

CASES holds fields/ and hysteresis/. Flow's answers are kept in the folder RUNS.
"""

import sys
from pathlib import Path
from threading import Event

import numpy as np

from benchmarks.field_decks import CASES, flow_at_short_steps, followed, written
from benchmarks.flow_agreement import heading
from wagopt.compiler.plan.economics import STREAMS
from wagopt.runtime.display.units import stream_unit
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.protocol import Job, Production
from wagopt.runtime.simulate.valuation import value

VECTORS = "FOPT", "FWPT", "FGPT", "FWIT", "FGIT"


def flows_production(vectors, units):
    totals = np.column_stack([vectors.get(name, 0 * vectors["TIME"]) for name in VECTORS])
    sizes = [stream_unit(stream, units).size for stream in STREAMS]
    return Production(np.r_[0, vectors["TIME"]], np.diff(totals, axis=0, prepend=0) * sizes)


def errors(deck, blocks=""):
    """Oil, NPV, water as a share of the liquid, and gas in place where the deck asks for it."""
    plan, vectors = followed(deck, blocks), flow_at_short_steps(deck)
    job = Job(0, plan.controls.schedule(plan.controls.start), detail=True)
    both = BuiltinSimulator(plan).simulate(job, Event()), flows_production(vectors, plan.units)
    npv = [value(each, plan.economics, plan.controls.step_days).totals[0] for each in both]
    ours, flows = (each.volumes.sum(axis=0) for each in both)
    gas = both[0].detail.gas_in_place.sum() / stream_unit("gas_produced", plan.units).size
    return (
        ours[0] / flows[0] - 1,
        npv[0] / npv[1] - 1 if "FWIT" in vectors else np.nan,
        (ours[1] - flows[1]) / flows[:2].sum(),
        gas / vectors["FGIP"][-1] - 1 if "FGIP" in vectors else np.nan,
    )


if __name__ == "__main__":
    cases, runs, *names = sys.argv[1:]
    heading("Deck", "Oil", "NPV", "Water", "Gas in place")
    missed = False
    for name in names or CASES:
        found = errors(written(CASES[name], Path(cases), Path(runs)))
        allowed = (0.03, np.inf, np.inf, 0.05) if name.startswith("WAG") else (0.02, 0.02, 0.03, 1)
        missed |= (miss := (np.abs(found) > allowed).any())
        shown = " | ".join("" if np.isnan(error) else f"{error:+.2%}" for error in found)
        print(f"| {name} | {shown} |{' MISS' * int(miss)}", flush=True)
    sys.exit(int(missed))
