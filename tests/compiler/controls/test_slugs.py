"""WAG designs. The base study has two injectors, on 10000 m3/day of gas or 100 of water."""

import numpy as np
import pytest

from wagopt.compiler.controls.write import format_controls
from wagopt.dsl.units import BARREL, MSCF

# At 4500 psi the fluid's tables give 0.476228 rb/Mscf and 1.01 rb/STB, and start at Sw = 0.2.
PRESSURE = "reservoir { pressure = 4490 psi; water_saturation = 0.5; net_to_gross = 0.5 }\n"
HCPV = 200 * 120 * 20 * 0.2 * 0.5 * 0.8
GAS_FACTOR, WATER_FACTOR = 0.476228 * BARREL / MSCF, 1.01


@pytest.fixture
def designed(compiled):
    def plan(design, more=""):
        return compiled(f"{PRESSURE}schedule {{ injection = wag({design}) }}\n{more}")

    return plan


def slugs(plan, well):
    """Each stretch of one fluid: whether it is gas, its days, and its reservoir volume."""
    schedule = plan.controls.schedule(plan.controls.start)
    gas, days = schedule.injects_gas[:, well], np.diff(schedule.days)
    firsts = np.flatnonzero(np.append(True, gas[1:] != gas[:-1]))
    volumes = days * schedule.target[:, well] * np.where(gas, GAS_FACTOR, WATER_FACTOR)
    return gas[firsts].tolist(), np.add.reduceat(days, firsts), np.add.reduceat(volumes, firsts)


def test_tapered_slugs_have_their_volumes_between_a_pre_flush_and_chase_water(designed):
    plan = designed("cycles = 3, slug = [10, 5]% HCPV, ratio = [1:2, 1:1, 3:1], pre_flush = 50 d")
    gas, days, volumes = slugs(plan, 2)
    assert gas == [False, True] * 3 + [False]
    assert (days[0], days.sum()) == pytest.approx((50, 720))
    assert 2 * volumes[1:-1] / HCPV == pytest.approx([0.1, 0.05, 0.05, 0.05, 0.05], rel=2e-3)
    last_water = plan.controls.cycle_days[-1] - days[:-1].sum()
    assert last_water * 200 * WATER_FACTOR / HCPV == pytest.approx(0.15, rel=2e-3)


def test_a_ratio_alone_divides_equal_cycles(designed):
    _, days, volumes = slugs(designed("cycles = 2, ratio = [2:1, 4:1]"), 2)
    assert days.reshape(2, 2).sum(axis=1) == pytest.approx(360)
    assert volumes[1::2] / volumes[::2] == pytest.approx([2, 4], rel=2e-3)


def test_equal_half_cycles_share_what_a_pre_flush_and_chase_water_leave(designed):
    plan = designed("cycles = 2, first = water, pre_flush = 20 days, chase_water = 300 days")
    gas, days, _ = slugs(plan, 2)
    assert (gas, days.tolist()) == ([False, True] * 2 + [False], [120, 100, 100, 100, 300])
    assert np.diff(plan.controls.step_days).tolist() == [20, 100, 100, 100, 100, 100, 100, 100]


@pytest.mark.parametrize("design", ["", ", ratio = 3:1", ", slug = 0.2 HCPV, ratio = 1:2"])
def test_an_injector_out_of_phase_takes_the_same_gas_at_the_cycles_other_end(designed, design):
    plan = designed(f"cycles = 2, out_of_phase = [i2]{design}")
    (own, days, _), (other, other_days, _) = slugs(plan, 2), slugs(plan, 3)
    assert own[:4] == [True, False] * 2 and other[:4] == [False, True] * 2
    assert days[own] == pytest.approx(other_days[other])
    assert days[:2].sum() == pytest.approx(other_days[:2].sum())


def test_injectors_out_of_phase_can_each_have_the_whole_supply(designed):
    limit = "controls { fix gas_rate of injectors at 9000 m3/day; max_gas_injection = 9000 m3/day }"
    plan = designed("cycles = 2, out_of_phase = I2", limit)
    schedule = plan.controls.schedule(plan.controls.start)
    assert (schedule.target * schedule.injects_gas).sum(axis=1) == pytest.approx(9000)
    assert not plan.warnings


def test_the_controls_of_a_design_read_back(designed, schedule_from, contents):
    late = "wells { producer P2 at (4, 3) { drilled = 111 days } }"
    plan = designed("cycles = 3, slug = 7% HCPV, ratio = 2:1, out_of_phase = I1", late)
    space = plan.controls
    schedule = space.schedule(np.random.default_rng(0).normal(size=space.start.size))
    again = schedule_from(plan, format_controls(plan, schedule))
    assert again.days.tolist() == schedule.days.tolist()
    assert again.target == pytest.approx(schedule.target, rel=1e-12)
    assert (again.injects_gas == schedule.injects_gas).all()
