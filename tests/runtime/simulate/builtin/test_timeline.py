import numpy as np
import pytest


def test_moving_switches_keep_the_time_steps_and_the_volumes_asked_for(plan_of, start, finish):
    plan = plan_of(
        """wells { max_bhp = 20000 psi }
        controls { vary half_cycle of injectors in 1..360 days from 180 days }"""
    )
    moved = np.random.default_rng(0).normal(size=plan.controls.start.size)
    schedule = plan.controls.schedule(moved)
    even = start(plan).controls
    production = finish(plan, schedule)
    assert np.array_equal(production.days, even.days)
    assert production.days[-1] == 2880
    asked = (schedule.target * np.diff(schedule.days)[:, None])[:, 9:]
    gas = schedule.injects_gas[:, 9:]
    injected = production.volumes[:, 3:].sum(axis=0)
    assert injected == pytest.approx([asked[~gas].sum(), asked[gas].sum()], rel=1e-4)


def test_every_change_of_controls_starts_a_short_time_step(plan_of, start):
    plan = plan_of()
    days = start(plan).controls.days
    first = np.searchsorted(days, plan.controls.step_days)
    assert np.array_equal(days[first], plan.controls.step_days)
    assert np.diff(days)[first[:-1]].max() < np.diff(days).max() / 3


def test_a_field_that_may_be_flooded_fast_starts_with_short_steps(plan_of, finish):
    rates = "controls { vary water_rate of injectors in 0..16000 STB/day from 2000 STB/day }"
    slow, fast = (finish(plan_of(text, "waterflood.wag")) for text in ("", rates))
    assert np.diff(fast.days)[fast.days[1:] <= 180].max() <= 30 / 4
    assert np.array_equal(fast.days[fast.days >= 720], slow.days[slow.days >= 720])
    assert fast.volumes.sum(axis=0) == pytest.approx(slow.volumes.sum(axis=0), rel=0.005)
