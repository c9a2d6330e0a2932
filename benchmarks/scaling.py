"""How time and memory grow with cells, realizations and controls.

python benchmarks/scaling.py
"""

from pathlib import Path
from tempfile import TemporaryDirectory

from measure import CHANNEL, batch, wag

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.runtime.execute.protocol import Task

SMALL = f"""
include "{CHANNEL / "robust.wag"}"
let n = 63
optimizer {{ budget = n }}
objective {{ maximize mean(npv) }}
"""


def large():
    """The channel study on 139×48×9 cells, with 20 producers and 10 injectors."""
    places = [(7 + 14 * i, j) for i in range(10) for j in (6, 24, 43)]
    wells = [f"producer P{n + 1} at {at}" for n, at in enumerate(p for p in places if p[1] != 24)]
    wells += [f"injector I{n + 1} at {at}" for n, at in enumerate(p for p in places if p[1] == 24)]
    return SMALL + (
        "variant large {\n"
        "reservoir { grid = 139 x 48 x 9; cell = 100 x 100 x 10 ft }\n"
        "ensemble { realizations = 21; layer_factors = [1, 1, 1, 0.6, 0.6, 0.6, 0.3, 0.3, 0.3] }\n"
        f"wells {{ {'; '.join(wells)} }}\n"
        "icvs { zones = [1..3, 4..6, 7..9] }\n"
        "controls { vary gas_rate of injectors in 0..80 MMscf/day from 40 MMscf/day\n"
        "vary water_rate of injectors in 0..16000 STB/day from 8000 STB/day }\n"
        "}\n"
    )


def per_cell_and_step(path, variant, size):
    plan = compile_study(read_study(path, variant=variant))
    schedule = plan.controls.schedule(plan.controls.start)
    cost, results = batch(plan, [Task(k, schedule) for k in range(size)], repeats=2)
    cells, steps = (
        plan.realizations[0].reservoir.pore_volume.size,
        len(results[0].production.volumes),
    )
    each = cost.cpu / cells / steps
    print(f"{cells:,} cells: {cost.cpu:.3f} s, or {each * 1e9:.0f} ns per cell and time step")
    return each


def study_cost(folder, label, overriding):
    path = folder / "scaled.wag"
    path.write_text(f"{SMALL}variant scaled {{\n{overriding}\noptimizer {{ method = auto }}\n}}\n")
    controls = compile_study(read_study(path, variant="scaled")).controls.start.size
    cost, run = wag(folder, "run", path, "--variant", "scaled")
    print(
        f"{label}: {controls:,} controls, {run['simulations']} simulations, "
        f"{cost.cpu:.0f} s of a core, {cost.memory:.0f} MB",
        flush=True,
    )


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        study = folder / "study.wag"
        study.write_text(large())
        small, big = per_cell_and_step(study, None, 15), per_cell_and_step(study, "large", 2)
        print(f"  ratio {big / small:.2f}")
        cost, run = wag(folder, "run", study, "--variant", "large")
        print(f"21 realizations of it: {run['simulations']} simulations, {cost.memory:.0f} MB")

        # Short time steps on both sides, so that only the number of controls differs.
        steps = "execution { time_step = 9 days }\nensemble { realizations = 6 }\n"
        for label, overriding in {
            "6 realizations": "let n = 60\nensemble { realizations = 6 }",
            "60 realizations": "let n = 600\nensemble { realizations = 60 }",
            "16 control steps": "let n = 60\n" + steps,
            "160 control steps": "let n = 60\n" + steps + "schedule { step = 18 days }",
        }.items():
            study_cost(folder, label, overriding)
