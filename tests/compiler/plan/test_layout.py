import numpy as np
import pytest
from numpy.testing import assert_allclose

from wagopt.compiler.plan.schedule import Mode

MOVING = "controls { vary half_cycle of injectors in 30..400 days from 180 days }\n"
LIMITS = "controls { max_gas_injection = 25000 m3/day; max_water_injection = 300 m3/day }\n"


def draws(space, count=200):
    random = np.random.default_rng(0)
    for scale in np.geomspace(0.01, 50, count):
        yield np.clip(space.start + scale * random.standard_normal(space.start.size), -7, 7)


def half_cycles(schedule, well):
    gas = schedule.injects_gas[:, well]
    return np.diff(schedule.days[[0, *np.flatnonzero(gas[1:] != gas[:-1]) + 1, -1]])


def test_the_start_alternates_gas_and_water_in_several_steps_a_half_cycle(compiled):
    space = compiled("schedule { injection = wag(cycles = 2, first = water) }").controls
    schedule = space.schedule(space.start)
    assert schedule.days.tolist() == list(range(0, 721, 90))
    assert_allclose(schedule.target[:, 2], [100, 100, 1e4, 1e4] * 2)
    assert schedule.mode[1:3].tolist() == [[0, 0, 3, 3], [0, 0, 4, 4]]
    assert schedule.injects_gas[1:3].tolist() == [[False] * 4, [False, False, True, True]]
    gas = next(series for series in space.series if series.control == "gas_rate")
    assert (gas.start_day.tolist(), gas.segment.tolist()) == ([180, 270, 540, 630], [1, 1, 3, 3])


def test_each_entry_moves_its_own_control_in_its_own_step_by_the_logistic_law(compiled):
    space = compiled("controls { vary icv of P2, I1 in 0.2..1 from 0.5 }").controls
    start = space.schedule(space.start)
    assert space.start.size == 4 * 8 + 2 * 2 * 8
    for series in space.series:
        for offset, day in enumerate(series.start_day):
            logits = space.start.copy()
            logits[series.entries.start + offset] = np.log(3)
            moved = space.schedule(logits)
            expected = np.dstack([start.target, start.valves])
            column = int(series.control[3:]) if series.control.startswith("icv") else 0
            expected[int(day) // 90, series.well, column] = 0.25 * series.low + 0.75 * series.high
            assert_allclose(np.dstack([moved.target, moved.valves]), expected)


def test_a_later_statement_replaces_an_earlier_one_for_the_wells_that_it_names(compiled):
    space = compiled(
        "controls { fix bhp of injectors at 350 bar; fix oil_rate of P2 at 9 m3/day }\n"
        "controls { vary gas_rate of I2 in 0..8 m3/day from 2 m3/day { correlation = 0 days } }"
    ).controls
    schedule = space.schedule(space.start)
    assert [(s.well, s.control, s.correlation) for s in space.series] == [
        (0, "bhp", None),
        (3, "gas_rate", 0),
    ]
    assert_allclose(schedule.target[1:3], [[200, 9, 350, 2], [200, 9, 350, 350]])
    assert schedule.mode[1].tolist() == [Mode.BHP, Mode.OIL_RATE, Mode.BHP, Mode.GAS_RATE]


def test_a_control_that_the_process_leaves_idle_is_not_in_the_vector(compiled):
    plan = compiled("schedule { injection = water }")
    assert {series.control for series in plan.controls.series} == {"bhp", "water_rate"}
    assert [w.message for w in plan.warnings] == [
        "`gas_rate` has no effect under `injection = water`"
    ]


def test_half_cycles_stay_within_their_bounds_and_fill_the_lifetime_exactly(compiled):
    space = compiled(MOVING).controls
    assert space.schedule(space.start).days.tolist() == space.step_days.tolist()
    lengths = []
    for logits in draws(space):
        schedule = space.schedule(logits)
        assert (schedule.days[0], schedule.days[-1]) == (0, 720)
        assert (np.diff(schedule.days) > 0).all()
        lengths += [half_cycles(schedule, 2), half_cycles(schedule, 3)]
    assert np.shape(lengths) == (400, 4)
    assert 30 - 1e-6 <= np.min(lengths) < 31 and 399 < np.max(lengths) <= 400 + 1e-6


def test_injected_volumes_are_smooth_in_the_switch_times(compiled):
    space = compiled(MOVING).controls
    direction = np.random.default_rng(0).standard_normal(space.start.size)
    line = np.linspace(-0.1, 0.1, 21)
    schedules = [space.schedule(space.start + along * direction) for along in line]
    volume = np.array([np.diff(s.days) @ (s.target * s.injects_gas).sum(1) for s in schedules])
    assert_allclose(np.polyval(np.polyfit(line, volume, 3), line), volume, rtol=1e-5)
    assert half_cycles(schedules[0], 2) != pytest.approx(half_cycles(schedules[-1], 2), abs=1)


@pytest.mark.parametrize("moving", ["", MOVING])
def test_field_limits_hold_in_every_period_and_rates_keep_their_lower_bounds(compiled, moving):
    floor = "controls { vary water_rate of I1 in 150..400 m3/day from 160 m3/day }"
    space, free = compiled(moving + LIMITS + floor).controls, compiled(moving + floor).controls
    for logits in draws(space):
        limited, asked = space.schedule(logits), free.schedule(logits)
        for mode, limit in ((Mode.GAS_RATE, 25000), (Mode.WATER_RATE, 300)):
            total, demand = ((s.target * (s.mode == mode)).sum(1) for s in (limited, asked))
            assert (total <= limit).all()
            assert_allclose(total, np.minimum(demand, limit), rtol=1e-12)
        assert (limited.target[limited.mode[:, 2] == Mode.WATER_RATE, 2] >= 150).all()
