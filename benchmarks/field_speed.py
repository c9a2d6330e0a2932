"""Corner-point fields: the built-in simulator beside Flow, and on a million cells.

    python -m benchmarks.field_speed CASES [flow] [million]

CASES holds fields/. Both simulators follow the deck with their default time steps.
"""

import resource
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.field_decks import CASES, followed, numbers, written
from benchmarks.measure import batch, program
from wagopt.runtime.execute.protocol import Task
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.protocol import Job


def seconds_each(plan):
    """Of a core, in the fastest of some batches."""
    tasks = [Task(0, plan.controls.schedule(plan.controls.start))] * 3
    cost, (result, *_) = batch(plan, tasks, repeats=4)
    return cost.cpu, result.production.days.size - 1


def flow(cases, scratch):
    for name in "SPE9_CP", "MODEL2_FAULTS":
        deck = written(CASES[name], cases, scratch)
        ours, _ = seconds_each(followed(deck))
        theirs, _ = program(["flow", deck.name, "--threads-per-process=1"], deck.parent)
        print(f"{name}: {ours:.3f} s; Flow {theirs.cpu:.1f} s; {theirs.cpu / ours:.0f} times")


def large_deck(model2, shape=(25, 200, 200)):
    """A dome with four faults and 25 wells, holding the fluids of MODEL2_FAULTS."""
    (nz, ny, nx), rng = shape, np.random.default_rng(0)
    j, i = np.mgrid[: ny + 1, : nx + 1]
    coord = np.stack([np.dstack([50 * i, 50 * j, 0 * i + z]) for z in (2000, 3000)], axis=2)
    k, j, i = (np.repeat(np.arange(n + 1), 2)[1:-1] for n in shape)
    dome = 60 * (np.hypot(i / nx - 0.5, j[:, None] / ny - 0.5) * 2) ** 2
    throw = 7.0 * (np.arange(2 * nx) // (2 * nx // 5) % 2)
    zcorn = 2560 + 3.0 * k[:, None, None] + dome + throw
    permeability = 150 * rng.lognormal(0, 0.8, (nz, 1, 1)) * rng.lognormal(0, 0.5, shape)
    spots = [(a, b) for a in range(nx // 10, nx, nx // 5) for b in range(ny // 10, ny, ny // 5)]
    names = [f"{'PI'[n % 2]}{n}" for n in range(len(spots))]
    heads = "".join(f" {n} G {a} {b} 1* OIL /\n" for n, (a, b) in zip(names, spots, strict=True))
    text = model2.read_text()
    return (
        text[: text.index("\nGRID\n")].replace("13 22 11", f"{nx} {ny} {nz}")
        + f"\nGRID\n{numbers('COORD', coord)}{numbers('ZCORN', zcorn)}"
        + f"PORO\n {nx * ny * nz}*0.22 /\n{numbers('PERMX', permeability)}"
        + "COPY\n PERMX PERMY /\n PERMX PERMZ /\n/\nMULTIPLY\n PERMZ 0.1 /\n/"
        + text[text.index("\nPROPS\n") : text.index("\nREGIONS\n")]
        + text[text.index("\nSOLUTION\n") : text.index("\nSUMMARY\n")].split("\nTHPRES")[0]
        + f"\nSCHEDULE\nWELSPECS\n{heads}/\nCOMPDAT\n '*' 2* 1 {nz} OPEN 2* 0.2 /\n/\n"
        + "WCONPROD\n 'P*' OPEN LRAT 3* 3000 1* 150 /\n/\n"
        + "WCONINJE\n 'I*' WATER OPEN RATE 3500 1* 400 /\n/\nTSTEP\n 48*30 /\n"
    )


def million(cases, scratch):
    model2 = written(CASES["MODEL2_FAULTS"], cases, scratch)
    small = followed(model2)
    seconds, steps = seconds_each(small)
    usual = seconds / steps / np.count_nonzero(small.realizations[0].reservoir.pore_volume)
    (deck := scratch / "LARGE.DATA").write_text(large_deck(model2))
    started = time.process_time()
    plan = followed(deck)
    print(f"compiled in {time.process_time() - started:.0f} s of a core")
    simulation = BuiltinSimulator(plan).start(Job(0, plan.controls.schedule(plan.controls.start)))
    started = time.process_time()
    simulation.advance(simulation.steps)
    each = (time.process_time() - started) / simulation.steps / simulation.model.mesh.cells.size
    print(f"{simulation.model.mesh.cells.size:,} cells, {simulation.steps} steps")
    print(f"{each * 1e9:.0f} ns for a cell and step: {each / usual:.2f} times MODEL2_FAULTS")
    print(f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20:.2f} GB at the peak")


if __name__ == "__main__":
    folder, *parts = sys.argv[1:]
    with TemporaryDirectory() as name:
        for part in parts or ("flow", "million"):
            {"flow": flow, "million": million}[part](Path(folder), Path(name))
