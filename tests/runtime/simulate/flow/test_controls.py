"""Each kind of control, as Flow carries it out."""

import numpy as np
import pytest
from decks import DECK, MSCF, ON_FLOW, PSI, STB, compiled, simulated

from wagopt.compiler.plan.schedule import Mode, Schedule

WAG = """
schedule { injection = wag(cycles = 2, first = water) }
controls { fix gas_rate of I1 at 2 MMscf/day }
wells { min_bhp = 600 psi }
"""


@pytest.fixture
def plan(tmp_path, flow):
    return compiled(tmp_path, DECK, ON_FLOW + WAG)


def start_of(plan):
    return plan.controls.schedule(plan.controls.start)


def test_wells_hold_their_rates_and_pressures(plan):
    schedule = start_of(plan)
    schedule.mode[:, 1], schedule.target[:, 1] = Mode.OIL_RATE, 300 * STB
    schedule.mode[:, 2], schedule.target[:, 2] = Mode.LIQUID_RATE, 500 * STB
    schedule.mode[:, 0], schedule.target[:, 0] = Mode.BHP, 4300 * PSI
    detail = simulated(plan, schedule, detail=True).detail
    volumes = detail.well_volumes.sum(axis=0)
    assert volumes[1, 0] == pytest.approx(300 * 720 * STB, rel=1e-4)
    assert volumes[2, :2].sum() == pytest.approx(500 * 720 * STB, rel=1e-4)
    assert np.nanmedian(detail.bhp[:, 0]) == pytest.approx(4300 * PSI)


def test_a_rate_that_cannot_be_met_falls_back_to_the_pressure_limit(plan):
    schedule = start_of(plan)
    schedule.mode[:, 1], schedule.target[:, 1] = Mode.OIL_RATE, 1e6
    schedule.target[:, 0] = 1e6
    bhp = simulated(plan, schedule, detail=True).detail.bhp
    assert np.median(bhp, axis=0)[:2] / PSI == pytest.approx([6000, 600])


def test_fluids_switch_on_any_day_and_the_run_lasts_the_lifetime(plan):
    start = start_of(plan)
    days = np.array([0, 100.3, 100.3 + 1e-7, 433.37, 720])
    production = simulated(
        plan, Schedule(days, start.mode, start.target, start.injects_gas, start.valves)
    )
    water, gas = production.volumes.sum(axis=0)[3:]
    assert (water / STB, gas / MSCF) == pytest.approx((3000 * 433.37, 2000 * 286.63), rel=1e-4)
    assert production.days[-1] == 720 and (np.diff(production.days) > 0).all()


def test_time_step_bounds_flows_steps(tmp_path, flow):
    plan = compiled(tmp_path, DECK, "execution { simulator = flow; time_step = 10 days }")
    assert np.diff(simulated(plan).days).max() == 10


def test_zero_rates_and_shut_valves_pass_nothing_until_they_open(tmp_path, flow):
    plan = compiled(tmp_path, DECK, ON_FLOW + "icvs { zones = [1..3]; wells = producers }")
    schedule = start_of(plan)
    schedule.target[:2, 0], schedule.valves[:2, 1:] = 0, 0
    production = simulated(plan, schedule)
    shut = production.days[1:] <= 360
    assert not production.volumes[shut].any()
    assert (production.volumes[~shut][:, [0, 3]] > 0).all()


def test_a_producer_without_drawdown_gives_nothing_until_it_has_some(plan):
    schedule = start_of(plan)
    schedule.target[:, 1:] = 5500 * PSI  # above the reservoir's until injection has raised it
    production = simulated(plan, schedule)
    oil, day = production.volumes[:, 0], production.days[1:]
    assert not oil[day <= 10].any() and oil[day <= 180].sum() > 1e5 * STB
    assert oil.min() >= 0


def test_a_producer_closes_for_good_past_its_water_cut(tmp_path, flow):
    plan = compiled(tmp_path, DECK, ON_FLOW + "wells { shut_in_water_cut = 5% }")
    volumes = simulated(plan, detail=True).detail.well_volumes[:, 2]
    cut = volumes[:, 1] / np.maximum(volumes[:, :2].sum(axis=1), 1e-9)
    (watered_out,) = np.flatnonzero(cut > 0.05)
    assert len(volumes) - watered_out > 7 and not volumes[watered_out + 1 :].any()
