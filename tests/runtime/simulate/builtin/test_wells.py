import numpy as np
import pytest

from wagopt.dsl.units import PSI

STB = 0.158987294928
OIL, WATER, GAS, WATER_IN, GAS_IN = range(5)
PRODUCERS, INJECTORS = slice(0, 9), slice(9, 13)


def rates(production):
    """In STB/day, by step, well and stream."""
    return production.detail.well_volumes / np.diff(production.days)[:, None, None] / STB


def test_a_closed_valve_passes_nothing(plan_of, finish):
    plan = plan_of()
    schedule = plan.controls.schedule(plan.controls.start)
    schedule.valves[:, :, 1] = 0
    by_layer = np.array(finish(plan, schedule).detail.connection_volumes).sum(axis=2)
    assert (by_layer[:, 1] == 0).all()
    assert (by_layer[:, [0, 2]] > 0).all()


def test_with_all_valves_shut_nothing_moves(plan_of, start):
    simulation = start(plan_of("controls { fix icv of all at 0 }"))
    first = simulation.cells.pressure.copy()
    simulation.advance(simulation.steps)
    assert (simulation.production(False).volumes == 0).all()
    assert simulation.cells.pressure == pytest.approx(first, abs=0.05)


def test_without_injection_the_field_gives_its_expansion(plan_of, finish):
    plan = plan_of("controls { fix water_rate of injectors at 0 STB/day }", "waterflood.wag")
    reservoir, production = plan.realizations[0].reservoir, finish(plan)
    drop = reservoir.initial.pressure.mean() / PSI - 2650 - 30 * 52 / 1.0714 / 144
    compressibility = 5e-6 + 0.8 * 1e-5 + 0.2 * 3.3e-6  # rock, oil and water, per psi
    expansion = reservoir.pore_volume.sum() * compressibility * drop / 1.0714
    assert production.volumes[:, WATER_IN].sum() == 0
    assert production.volumes[:, OIL].sum() == pytest.approx(expansion, rel=0.02)


def test_a_producer_without_drawdown_gives_nothing_until_it_has_some(plan_of, finish):
    plan = plan_of()
    schedule = plan.controls.schedule(plan.controls.start)
    schedule.target[4:8, 4] = 5900 * PSI
    production = finish(plan, schedule)
    volumes, days = production.detail.well_volumes, production.days[:-1]
    held = (days >= 720) & (days < 1440)
    assert (volumes[held, 4] == 0).all()
    assert (volumes[~held, 4, OIL] > 0).all()


@pytest.mark.parametrize("base", ["co2_wag.wag", "waterflood.wag"])
def test_no_well_flows_backwards_under_rough_pressures(plan_of, finish, base):
    plan = plan_of(base=base)
    logits = 3 * np.random.default_rng(0).normal(size=plan.controls.start.size)
    volumes = finish(plan, plan.controls.schedule(logits)).detail.well_volumes
    assert volumes.min() >= 0
    assert (volumes[:, PRODUCERS, OIL] == 0).any()
    assert (volumes[:, PRODUCERS, WATER_IN:] == 0).all()
    assert (volumes[:, INJECTORS, :WATER_IN] == 0).all()


def test_an_injector_holds_its_rate_or_else_its_pressure_limit(plan_of, finish):
    text = "wells { max_bhp = 4700 psi }\ncontrols { fix water_rate of injectors at 2500 STB/day }"
    production = finish(plan_of(text, "waterflood.wag"))
    injected, bhp = rates(production)[:, INJECTORS, WATER_IN], production.detail.bhp[:, INJECTORS]
    limited = np.isclose(bhp, 4700 * PSI, rtol=1e-6)
    assert limited.any()
    assert injected[~limited] == pytest.approx(2500, rel=1e-4)
    assert (injected[limited] < 2500.01).all()
    assert (bhp[~limited] < 4700 * PSI).all()


def test_an_injector_on_pressure_takes_each_fluid_in_its_turn(plan_of, finish):
    production = finish(plan_of("controls { fix bhp of injectors at 5000 psi }"))
    volumes = production.detail.well_volumes[:, INJECTORS]
    gas_turn = production.days[:-1] % 360 < 180
    assert production.detail.bhp[:, INJECTORS] == pytest.approx(5000 * PSI)
    assert ((volumes[..., GAS_IN] > 0) == gas_turn[:, None]).all()
    assert ((volumes[..., WATER_IN] > 0) != gas_turn[:, None]).all()


@pytest.mark.parametrize(("control", "streams"), [("oil", [OIL]), ("liquid", [OIL, WATER])])
def test_a_producer_holds_its_rate_or_else_its_pressure_limit(plan_of, finish, control, streams):
    text = "wells { min_bhp = 1500 psi }\n"
    text += f"controls {{ fix {control}_rate of P1, P5 at 900 STB/day }}"
    production = finish(plan_of(text, "waterflood.wag"))
    made, bhp = rates(production)[:, [0, 4]][..., streams].sum(axis=2), production.detail.bhp
    free = bhp[:, [0, 4]] > 1500 * PSI * 1.01
    assert free.any()
    assert made[free] == pytest.approx(900, rel=0.01)
    assert made.max() < 900 * 1.001
    assert bhp[:, [0, 4]].min() == pytest.approx(1500 * PSI)


def test_a_producer_past_its_water_cut_closes_for_good(plan_of, finish):
    made = rates(finish(plan_of("wells { shut_in_water_cut = 70% }", "waterflood.wag")))
    liquid = made[:, PRODUCERS, OIL] + made[:, PRODUCERS, WATER]
    closed = np.flatnonzero(liquid[-1] == 0)
    assert closed.size > 1
    for well in closed:
        last = np.flatnonzero(liquid[:, well])[-1]
        cut = made[: last + 1, well, WATER] / (liquid[: last + 1, well] + 1e-30)
        assert cut[:-2].max() < 0.7 < cut[-1] + 0.02
