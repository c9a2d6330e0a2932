import json
from concurrent.futures import ThreadPoolExecutor
from threading import Event

import numpy as np
import pytest

from benchmarks.smoothness import CENTRED, STUDIES, channel_problem, departure, npv_along
from wagopt.compiler import compile_study
from wagopt.compiler.controls.read import read_controls
from wagopt.dsl import read_study
from wagopt.runtime.simulate.builtin import BuiltinSimulator
from wagopt.runtime.simulate.protocol import Job, SimulationError
from wagopt.runtime.simulate.valuation import value

STB = 0.158987294928


def npv(plan, production):
    return value(production, plan.economics, plan.controls.step_days).totals[0]


def stored_case(folder, **wanted):
    cases = json.loads((folder / "expected.json").read_text())["cases"]
    (case,) = [c for c in cases if all(str(c[key]).endswith(end) for key, end in wanted.items())]
    return case["flow"]


@pytest.mark.parametrize("name", ["WAG_STEADY", "WAG_VARIED", "WATER_STEADY", "WATER_VARIED"])
def test_the_channel_cases_agree_with_opm_flow(channel, plan_of, finish, name):
    plan = plan_of(base="co2_wag.wag" if name.startswith("WAG") else "waterflood.wag")
    production = finish(plan, read_controls(plan, channel / f"{name}.csv"))
    flow = stored_case(channel, controls=f"{name}.csv")
    assert npv(plan, production) == pytest.approx(flow["npv"], rel=0.02)
    assert production.volumes[:, 0].sum() / STB == pytest.approx(flow["oil_produced"], rel=0.02)


@pytest.mark.parametrize(
    ("study", "realization", "unit"),
    [("egg/egg.wag", 0, 1), ("egg/egg.wag", 1, 1), ("spe/spe1.wag", 0, STB)],
)
def test_the_public_benchmarks_agree_with_opm_flow(shared_cases, finish, study, realization, unit):
    plan = compile_study(read_study(shared_cases / study), simulator="builtin")
    production = finish(plan, None, realization)
    flow = stored_case(shared_cases, study=study, realization=str(realization))
    assert npv(plan, production) == pytest.approx(flow["npv"], rel=0.02)
    assert production.volumes[:, 0].sum() / unit == pytest.approx(flow["oil_produced"], rel=0.02)


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("spread", [0, 1])
def test_npv_departs_from_a_cubic_by_at_most_5e_5_along_a_perturbation(tmp_path, name, spread):
    # One line guards against a regression. Some others are rougher: see the benchmark.
    along = np.linspace(0, 0.1, 13)
    values = npv_along(channel_problem(name, tmp_path), along, spread, seed=0)
    assert departure(along, values) <= 5e-5
    assert np.ptp(values) > 5e-5 * values.mean()


@pytest.mark.parametrize("seed", range(5))
def test_npv_has_no_jump_where_gas_meets_surfactant(tmp_path, seed):
    values = npv_along(channel_problem("foam", tmp_path), CENTRED, 0, seed)
    assert departure(CENTRED, values) <= 5e-5


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.parametrize("controls", ["low", "high", "either", "wild"])
def test_any_controls_give_finite_volumes_and_conserve_each_component(
    plan_of, start, name, controls
):
    plan = plan_of(*STUDIES[name])
    draw = np.random.default_rng(1).normal(size=plan.controls.start.size)
    logits = {"low": -7 + 0 * draw, "high": 7 + 0 * draw, "either": 7 * np.sign(draw)}
    simulation = start(plan, plan.controls.schedule(logits.get(controls, 2 * draw)))
    cells = simulation.model.mesh.cells
    first = simulation.cells.mass[cells, :3].astype(float).sum(axis=0)
    simulation.advance(simulation.steps)
    volumes, last = simulation.production(False).volumes, simulation.cells.mass[cells, :3]
    assert np.isfinite(volumes).all()
    oil, water, gas, water_in, gas_in = volumes.sum(axis=0)
    supplied, produced = first + np.array([water_in, 0, gas_in]), np.array([water, oil, gas])
    assert last.astype(float).sum(axis=0) + produced == pytest.approx(supplied, rel=1e-3)
    assert (last.min(axis=0) >= -1e-3 * last.max(axis=0)).all()


def test_short_time_steps_change_npv_by_under_one_percent(plan_of, finish):
    usual, fine = plan_of(), plan_of("execution { time_step = 5 days }")
    schedule = usual.controls.schedule(np.random.default_rng(2).normal(size=832))
    coarse, exact = finish(usual, schedule), finish(fine, schedule)
    assert np.diff(exact.days).max() <= 5 < np.diff(coarse.days).max()
    assert npv(usual, coarse) == pytest.approx(npv(fine, exact), rel=0.01)


def test_threads_that_share_a_simulator_get_the_same_bits(plan_of, finish):
    plan = plan_of()
    simulator, job = BuiltinSimulator(plan), Job(0, plan.controls.schedule(plan.controls.start))
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(lambda _: simulator.simulate(job, Event()), range(3)))
    assert all(np.array_equal(each.volumes, finish(plan).volumes) for each in together)


def test_a_cancelled_simulation_stops(plan_of):
    plan, cancel = plan_of(), Event()
    cancel.set()
    with pytest.raises(SimulationError, match="cancelled"):
        BuiltinSimulator(plan).simulate(Job(0, plan.controls.schedule(plan.controls.start)), cancel)


def test_a_simulation_past_its_time_limit_stops(plan_of, monkeypatch):
    plan, clock = plan_of("execution { time_limit = 1 min }"), iter(range(0, 1000, 100))
    monkeypatch.setattr("wagopt.runtime.simulate.builtin.simulator.monotonic", clock.__next__)
    job = Job(0, plan.controls.schedule(plan.controls.start))
    with pytest.raises(SimulationError, match="time limit of 60 s"):
        BuiltinSimulator(plan).simulate(job, Event())
