from pathlib import Path

import pytest

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.protocol import Job

CHANNEL = Path(__file__).parents[3] / "cases" / "channel"


@pytest.fixture
def channel():
    return CHANNEL


@pytest.fixture
def plan_of(tmp_path):
    """Compiles a study that overrides one of the channel case's, or stands alone."""

    def compile_(text="", base="co2_wag.wag"):
        path = tmp_path / "study.wag"
        path.write_text((f'include "{CHANNEL / base}"\n' if base else "") + text)
        return compile_study(read_study(path), optimizing=False)

    return compile_


@pytest.fixture
def start():
    """A simulation on day 0, under the starting controls unless given a schedule."""

    def start_(plan, schedule=None, realization=0):
        schedule = schedule or plan.controls.schedule(plan.controls.start)
        return BuiltinSimulator(plan).start(Job(realization, schedule))

    return start_


@pytest.fixture
def finish(start):
    """The detailed record of a whole simulation."""

    def finish_(*arguments):
        simulation = start(*arguments)
        simulation.advance(simulation.steps)
        return simulation.production(detail=True)

    return finish_
