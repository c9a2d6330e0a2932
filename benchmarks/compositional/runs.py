"""Compiling and simulating the studies of these benchmarks."""

import time
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event

from wagopt.compiler import compile_study
from wagopt.compiler.eclipse.units import UNITS
from wagopt.dsl import read_study
from wagopt.runtime.simulate.choice import choose_simulator
from wagopt.runtime.simulate.flow.fluid import fluid_passages
from wagopt.runtime.simulate.protocol import Job
from wagopt.runtime.simulate.valuation import value


def compiled(text):
    with TemporaryDirectory() as folder:
        (study := Path(folder, "study.wag")).write_text(text)
        return compile_study(read_study(study), optimizing=False)


def timed(plan, repeats=5):
    """The least CPU time of a simulation under the starting controls, and its record."""
    simulator, seconds = choose_simulator(plan), []
    job = Job(0, plan.controls.schedule(plan.controls.start))
    for _ in range(repeats):
        started = time.process_time()
        production = simulator.simulate(job, Event())
        seconds.append(time.process_time() - started)
    return min(seconds), production


def as_black_oil(plan, path):
    """Writes the tables that a plan derives from its equation of state. Returns their setting.

    They begin at the initial oil, as a written reservoir starts with its table's first. So they
    hold above that oil's bubble point only.
    """
    reservoir = plan.realizations[0].reservoir
    fluid, pressure = reservoir.fluid, reservoir.initial.pressure.mean()
    first = fluid.dissolved_gas.searchsorted(reservoir.initial.dissolved_gas.max() - 1e-6)
    oils = {"oil": fluid.oil[first:], "dissolved_gas": fluid.dissolved_gas[first:]}
    passages = fluid_passages(replace(fluid, hysteresis=None, **oils), UNITS["metric"], pressure)
    path.write_text("".join(passage.text for passage in passages))
    return f'fluid = file("{path}", units = metric)'


def npv(plan, production):
    """In millions of dollars."""
    return value(production, plan.economics, plan.controls.step_days).totals[0] / 1e6
