"""The limits of `facilities`, on one CO2 pattern and on a deck."""

from pathlib import Path
from threading import Event

import numpy as np
import pytest

from benchmarks.smoothness import departure
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.units import BARREL, MSCF
from wagopt.runtime.simulate.choice import choose_simulator
from wagopt.runtime.simulate.flow.facilities import passed_limit
from wagopt.runtime.simulate.protocol import Job, Production
from wagopt.runtime.simulate.valuation import value

CASES = Path(__file__).parents[3] / "cases"
PATTERN = "../pattern/pattern.wag"
TEMPLATE = "studies/templates/co2_flood.wag"
FLOW = "\nexecution { simulator = flow }"
GAS = (
    "facilities {\n recycle = 90%; max_co2_purchase = 1.2 MMscf/day\n"
    " max_gas_production = 0.7 MMscf/day\n}\n"
)
LIQUID = "facilities { max_water_production = 150 STB/day; max_liquid_production = 450 STB/day }\n"
LIMITS = {
    GAS: {"purchase": 1200 * MSCF, "gas": 700 * MSCF},
    LIQUID: {"water": 150 * BARREL, "liquid": 450 * BARREL},
}
WELLS = {
    "pressures": "",
    "rates": "wells { min_bhp = 1200 psi }\n"
    "controls { vary liquid_rate of producers in 0..500 STB/day from 200 STB/day }",
    "injector on pressure": "controls { vary bhp of I1 in 2600..3600 psi from 3200 psi }",
    "moving switches": "controls { vary half_cycle of I1 in 100..700 days from 365 days }",
    "late wells": "wells { injector I2 at (3, 5) { drilled = 500 days } }",
}


def simulated(plan, logits=None, realization=0, simulator=None):
    schedule = plan.controls.schedule(plan.controls.start if logits is None else logits)
    return (simulator or choose_simulator(plan)).simulate(Job(realization, schedule), Event())


def rates_of(production):
    oil, water, gas, _, injected = production.volumes.T / np.diff(production.days)
    return {"purchase": injected - 0.9 * gas, "gas": gas, "water": water, "liquid": oil + water}


def npv(plan, production):
    return value(production, plan.economics, plan.controls.step_days).totals[0]


@pytest.mark.parametrize("wells", WELLS)
@pytest.mark.parametrize("plant", LIMITS, ids=["gas", "liquid"])
def test_limits_hold_in_every_step_of_every_realization_and_bind(plan_of, plant, wells):
    plan, random = plan_of(plant + WELLS[wells], PATTERN), np.random.default_rng(0)
    simulator, highest = choose_simulator(plan), dict.fromkeys(LIMITS[plant], 0.0)
    for realization in 0, 1, 2, 0, 1, 2:
        logits = plan.controls.start + 2 * random.normal(size=plan.controls.start.size)
        rates = rates_of(simulated(plan, logits, realization, simulator))
        highest = {name: max(most, rates[name].max()) for name, most in highest.items()}
    assert highest == pytest.approx(LIMITS[plant], rel=1e-4)


def test_a_plant_that_is_too_small_stays_full(plan_of):
    production = simulated(plan_of("facilities { max_gas_production = 0.3 MMscf/day }", PATTERN))
    gas = rates_of(production)["gas"] / (300 * MSCF)
    since = gas[(gas > 0.99).argmax() :]
    assert since.size > 0.8 * gas.size and since.mean() > 0.995


def test_with_nothing_to_buy_or_recycle_no_gas_is_injected(plan_of):
    plant = "facilities { recycle = 100%; max_co2_purchase = 0 MMscf/day }"
    _, _, _, water, gas = simulated(plan_of(plant, PATTERN)).volumes.sum(axis=0)
    assert (gas, water) == (0, pytest.approx(700 * BARREL * 1460, rel=0.05))


def test_limits_that_are_never_reached_change_nothing(plan_of):
    ample = "facilities { max_gas_production = 99 MMscf/day; max_co2_purchase = 99 MMscf/day }"
    free, limited = (simulated(plan_of(text, PATTERN)).volumes.sum(axis=0) for text in ("", ample))
    assert limited == pytest.approx(free, rel=2e-3)


def test_what_the_plant_holds_back_stays_in_the_reservoir(plan_of, start):
    simulation = start(plan_of(GAS, PATTERN))
    before = simulation.cells.mass.sum(axis=0, dtype=float)[:3]
    simulation.advance(simulation.steps)
    oil, water, gas, water_in, gas_in = simulation.production(False).volumes.sum(axis=0)
    gained = simulation.cells.mass.sum(axis=0, dtype=float)[:3] - before
    assert gained == pytest.approx([water_in - water, -oil, gas_in - gas], rel=1e-4)


@pytest.mark.parametrize("plant", LIMITS, ids=["gas", "liquid"])
def test_npv_is_smooth_in_the_controls(plan_of, plant):
    plan, along = plan_of(plant, PATTERN), np.linspace(-0.05, 0.05, 11)
    simulator, lines = choose_simulator(plan), []
    for seed in range(6):
        offset, way = np.random.default_rng(seed).normal(size=(2, plan.controls.start.size))
        points = (plan.controls.start + 0.3 * offset + length * way for length in along)
        values = [npv(plan, simulated(plan, x, seed % 3, simulator)) for x in points]
        lines.append(departure(along, np.array(values)))
    assert np.mean(lines) < 1e-4


def test_only_the_wells_that_give_most_are_cut_back_and_to_one_rate(plan_of, finish):
    production = finish(plan_of("facilities { max_gas_production = 0.3 MMscf/day }", PATTERN))
    gas, bhp = production.detail.well_volumes[:, :4, 2], production.detail.bhp[:, :4]
    choked = bhp > bhp.min() + 0.5
    assert (choked.any(axis=1) & ~choked.all(axis=1)).any()
    assert np.median((gas / (gas.max(axis=1, keepdims=True) + 1e-9))[choked]) > 0.95


def test_npv_has_no_jump_where_a_limit_begins_to_bind(plan_of):
    peak = rates_of(simulated(plan_of("", PATTERN)))["gas"].max()
    plans = [
        plan_of(f"facilities {{ max_gas_production = {share * peak} m3/day }}", PATTERN)
        for share in np.linspace(1.1, 0.9, 11)
    ]
    values = np.array([npv(plan, simulated(plan)) for plan in plans])
    assert np.abs(np.diff(values, 2)).max() < 2e-4 * values[0]


@pytest.mark.parametrize("plant", LIMITS, ids=["gas", "liquid"])
def test_flow_agrees_where_limits_bind(plan_of, flow, plant):
    plans = plan_of(plant, PATTERN), plan_of(plant + FLOW, PATTERN)
    ours, theirs = map(simulated, plans)
    assert npv(plans[0], ours) == pytest.approx(npv(plans[1], theirs), rel=0.03)
    # Flow's guide rates are of one fluid, so it shares a second limit on production otherwise.
    streams = [0, 2, 4] if plant == GAS else [0]
    assert ours.volumes.sum(0)[streams] == pytest.approx(theirs.volumes.sum(0)[streams], rel=0.03)
    for name, limit in LIMITS[plant].items():
        assert (abs(rates_of(theirs)[name] / limit - 1) < 0.01).sum() > 5


def on_deck(tmp_path, keywords, blocks):
    """Two producers with crossflow, which give 150 m3/day or more when they are free."""
    text = (CASES / "decks" / "RATE_LIMIT.DATA").read_text().replace("STOP NO", "STOP YES")
    second = (
        "WELSPECS\n P2 G 8 1 1* OIL /\n/\nCOMPDAT\n P2 2* 1 2 OPEN 2* 0.2 /\n/\n"
        "WCONPROD\n P2 OPEN BHP 5* 230 /\n/\n"
    )
    (tmp_path / "A.DATA").write_text(text.replace("TSTEP", f"{second}{keywords}\nTSTEP"))
    return f'reservoir {{ deck = "A.DATA" }}\neconomics {{ oil_price = 500 $/m3 }}\n{blocks}'


GCONPROD = "GCONPROD\n FIELD LRAT 3* 120 RATE /\n/"
ON_DECK = "facilities { max_liquid_production = 120 m3/day }"


@pytest.mark.parametrize("simulator", ["", FLOW], ids=["builtin", "flow"])
def test_wells_that_follow_a_deck_do_as_under_its_own_group_limit(
    plan_of, tmp_path, flow, simulator
):
    guides = "\nWGRUPCON\n 'P*' YES 1 LIQ /\n/"
    theirs = simulated(plan_of(on_deck(tmp_path, GCONPROD + guides, FLOW), base=None))
    ours = simulated(plan_of(on_deck(tmp_path, "", ON_DECK + simulator), base=None))
    assert rates_of(ours)["liquid"] == pytest.approx(120, rel=0.01)
    assert ours.volumes.sum(0) == pytest.approx(theirs.volumes.sum(0), abs=0.005 * 120 * 720)


def test_beside_a_decks_own_group_limit_the_lower_holds_but_flow_is_refused(plan_of, tmp_path):
    for own, right in ("100", 100), ("140", 120):
        text = on_deck(tmp_path, GCONPROD.replace("120", own), ON_DECK)
        liquid = rates_of(simulated(plan_of(text, base=None)))["liquid"]
        assert liquid == pytest.approx(right, rel=0.01)
    with pytest.raises(StudyError, match="`max_liquid_production` beside the deck's GCONPROD"):
        plan_of(text + FLOW, base=None)


def test_a_sudden_breakthrough_into_a_full_plant_makes_no_surge_of_pressure(plan_of, start):
    hard = "controls { vary bhp of producers in 2000..2400 psi from 2100 psi }"
    plan, random = plan_of(hard, CASES.parents[1] / TEMPLATE), np.random.default_rng(0)
    for realization in range(5):
        logits = plan.controls.start + 1 + random.normal(size=plan.controls.start.size)
        simulation = start(plan, plan.controls.schedule(logits), realization)
        while simulation.step < simulation.steps:
            simulation.advance(1)
            highest = simulation.cells.pressure.max() + simulation.model.tables.datum
            assert highest < 1.1 * plan.wells[0].bhp_limit


@pytest.mark.parametrize("simulator", ["", FLOW], ids=["builtin", "flow"])
def test_limits_begin_on_day_0_and_leave_a_decks_history_alone(plan_of, tmp_path, flow, simulator):
    later = "\nschedule { start = 2030-12-27 }"
    ours = simulated(plan_of(on_deck(tmp_path, "", ON_DECK + later + simulator), base=None))
    from_then = f"TSTEP\n 24*15 /\n{GCONPROD}\nWGRUPCON\n 'P*' YES 1 LIQ /\n/"
    same = later + "\nschedule { lifetime = 360 days }" + FLOW
    theirs = simulated(plan_of(on_deck(tmp_path, from_then, same), base=None))
    assert rates_of(ours)["liquid"] == pytest.approx(120, rel=0.01)
    assert ours.volumes.sum(0) == pytest.approx(theirs.volumes.sum(0), abs=0.02 * 120 * 360)


def test_a_limit_on_gas_is_left_out_of_a_fluid_without_any(plan_of, tmp_path):
    plan = plan_of(on_deck(tmp_path, "", ON_DECK + GAS + FLOW), base=None)
    assert plan.facilities.limits == {"max_liquid_production": 120}
    assert sum("the fluid has no gas" in warning.message for warning in plan.warnings) == 2


@pytest.mark.parametrize(
    ("share", "words"),
    [(1.005, None), (1.2, "Flow passes `max_gas_production` by up to 20.0%, on 30 days in all")],
)
def test_it_is_said_when_flow_passes_a_limit(plan_of, share, words):
    limits = "facilities { max_gas_production = 100 m3/day; max_co2_purchase = 0 m3/day }"
    volumes = np.outer([10 * 100, 30 * 100 * share], [0, 0, 1, 0, 0])
    production = Production(np.array([0.0, 10, 40]), volumes)
    assert passed_limit(plan_of(limits, PATTERN), production) == words
