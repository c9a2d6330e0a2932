from contextlib import closing
from threading import Barrier, Event

import numpy as np
import pytest

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.runtime.execute.protocol import Task
from wagopt.runtime.execute.threads import ThreadExecutor
from wagopt.runtime.simulate.protocol import Production, SimulationError


@pytest.fixture
def plan(tiny_study):
    return compile_study(read_study(tiny_study))


@pytest.fixture
def simulate_with(monkeypatch):
    def install(function):
        simulator = type("Simulator", (), {"simulate": staticmethod(function)})
        monkeypatch.setattr("wagopt.runtime.execute.worker.choose_simulator", lambda _: simulator)

    return install


def oil(volume):
    return Production(np.array([0.0, 720.0]), np.array([[volume, 0, 0, 0, 0.0]]))


def test_tasks_run_side_by_side_and_answer_in_their_own_order(plan, simulate_with):
    together, later_ended = Barrier(3, timeout=30), Event()

    def simulate(job, cancel):
        together.wait()
        later_ended.wait(30) if job.realization == 0 else later_ended.set()
        return oil(job.realization)

    simulate_with(simulate)
    with closing(ThreadExecutor(plan, workers=3)) as executor:
        outcomes = executor.run([Task(index, plan.controls.start) for index in range(3)])
        assert [outcome.totals[1] for outcome in outcomes] == pytest.approx([0, 1, 2])


def test_closing_cancels_the_running_task_and_starts_no_other(plan, simulate_with):
    running, ended = Event(), []

    def simulate(job, cancel):
        running.set()
        ended.append((job.realization, cancel.wait(30)))
        raise SimulationError("cancelled")

    simulate_with(simulate)
    with closing(ThreadExecutor(plan, workers=1)) as executor:
        executor.run([Task(index, plan.controls.start) for index in range(3)])
        assert running.wait(30)
    assert ended == [(0, True)]


def test_volumes_that_are_not_finite_are_a_failure(plan, simulate_with):
    simulate_with(lambda job, cancel: oil(np.nan))
    with closing(ThreadExecutor(plan)) as executor:
        (outcome,) = executor.run([Task(0, plan.controls.start)])
    assert "not finite" in outcome.reason
