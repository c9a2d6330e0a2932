"""Compositional flow: its flash against the exact one, and its floods against laws and others."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from wagopt.compiler.fluids.eos.flash import flash, mixture_volume
from wagopt.compiler.fluids.eos.laboratory import separate
from wagopt.compiler.fluids.eos.miscibility import minimum_miscibility
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.fluids.eos.solubility import co2_solubility
from wagopt.compiler.fluids.eos.viscosity import viscosity
from wagopt.compiler.plan.economics import STREAMS
from wagopt.dsl.units import BARREL
from wagopt.runtime.simulate.builtin.composition.sampling import sample_mixtures
from wagopt.runtime.simulate.builtin.fluid.eos_tables import eos_tables
from wagopt.runtime.simulate.co2 import gas_supply, stored_by_state
from wagopt.runtime.simulate.protocol import SimulationError
from wagopt.runtime.simulate.valuation import value

DECK = (Path(__file__).parents[3] / "cases" / "compositional" / "DIPPING.DATA").read_text()
OIL, GAS, INJECTED = map(STREAMS.index, ("oil_produced", "gas_produced", "gas_injected"))
SMALL = """
reservoir {
  grid = 8 x 8 x 2; cell = 40 x 40 x 8 m; top = 2000 m
  porosity = 0.2; pressure = 170 bar; fluid = co2_oil_eos
}
ensemble { permeability = gaussian(mean_lnk = 4.5, std_lnk = 0.7, range = 120 m); kv_kh = 0.1 }
wells { diameter = 0.2 m; max_bhp = 300 bar; injector I at (1, 1); producer P at (8, 8) }
schedule { lifetime = 1440 days; step = 180 days; injection = wag(cycles = 4) }
controls {
  vary bhp of producers in 60..200 bar from 130 bar
  vary gas_rate of injectors in 0..150000 m3/day from 60000 m3/day
  vary water_rate of injectors in 0..500 m3/day from 200 m3/day
}
economics { oil_price = 500 $/m3; water_injection = 10 $/m3; gas_injection = 0.05 $/m3 }
"""
EVERYTHING = """
reservoir {
  injected_gas = mixture(["CO2", "C1"], [90%, 10%])
  co2_in_water = brine(salinity = 3%)
  trapping = land(max_trapped_gas = 0.3)
}
schedule { injection = sag(cycles = 4) }
"""


@pytest.fixture
def small(plan_of):
    return lambda more="": plan_of(SMALL + more, None)


@pytest.fixture
def on_deck(plan_of, tmp_path):
    def compile_(*edits, path="D.DATA", study=""):
        text = DECK
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert text.count(old) == 1
            text = text.replace(old, new)
        (tmp_path / "D.DATA").write_text(text)
        return plan_of(
            f'reservoir {{ deck = "{path}" }}\neconomics {{ oil_price = 1 $/m3 }}\n{study}', None
        )

    return compile_


def run_out(simulation):
    """Also checks that each component and the volume are conserved."""
    first = simulation.filling().moles.sum(axis=0)
    simulation.advance(simulation.steps)
    injected, produced = simulation.cells.mixtures.exchanged.sum(axis=0)
    last = simulation.filling().moles
    assert last.sum(axis=0) + produced == pytest.approx(first + injected, rel=1e-4, abs=1e-3)
    assert (last > -1e-4 * last.sum(axis=1).max()).all()
    return simulation.production(detail=True)


def assert_exact(fluid, found, z, pressure):
    isotherm = Isotherm(fluid.eos)
    exact = flash(isotherm, z, pressure)
    error = np.abs(found.volume / found.moles / mixture_volume(isotherm, exact, pressure) - 1)
    # Where three phases would form, either of two splits is a minimum of the energy.
    assert np.quantile(error, 0.998) < 1e-4
    assert error.max() < 0.01
    apart = exact.two_phases & (np.abs(exact.vapor - exact.liquid).max(axis=1) > 0.1)
    assert apart.sum() > 500
    assert found.vapor_fraction[apart] == pytest.approx(exact.vapor_fraction[apart], abs=2e-3)
    thick = viscosity(fluid.eos, exact.liquid, isotherm.molar_volume(exact.liquid, pressure))
    assert found.liquid_viscosity[apart] == pytest.approx(thick[apart], rel=2e-3)


def test_the_fast_flash_is_the_exact_one(small):
    fluid, random = small().composition, np.random.default_rng(2)
    shifted = replace(fluid, eos=replace(fluid.eos, volume_shift=np.linspace(-0.1, 0.15, 7)))
    flooded = fluid.oil + random.random((2500, 1)) ** 0.5 * (fluid.streams[0] - fluid.oil)
    z = np.vstack(
        [flooded * random.lognormal(0, 0.3, (2500, 7)), random.dirichlet([0.7] * 7, 1500)]
    )
    z, pressure = z / z.sum(axis=1, keepdims=True), random.uniform(3, 300, len(z))
    assert_exact(shifted, sample_mixtures(eos_tables(shifted, 1, 400), z, pressure), z, pressure)


def test_no_flash_that_a_flood_skips_would_have_found_a_second_phase(small, start):
    simulation, hidden, split = start(small()), [], 0
    isotherm = Isotherm(simulation.model.reservoir.fluid.composition.eos)
    cells, datum = simulation.model.mesh.cells, simulation.model.tables.datum
    while simulation.step + 3 < simulation.steps:
        simulation.advance(2)
        moles, pressure = simulation.filling().moles, simulation.cells.pressure[cells] + datum
        simulation.advance(1)  # which begins with a flash of those
        exact = flash(isotherm, moles / moles.sum(axis=1, keepdims=True), pressure.astype(float))
        share = np.minimum(exact.vapor_fraction, 1 - exact.vapor_fraction)
        lesser = simulation.cells.mixtures.saturation[:, cells].min(axis=0)
        apart = np.abs(exact.vapor - exact.liquid).max(axis=1) > 0.15
        hidden.append(share[apart & (lesser < 2e-5)].max(initial=0))
        split += apart.sum()
    assert split > 1000
    assert max(hidden) < 0.005


def test_a_reservoir_at_rest_stays_so_with_a_gradient_of_composition_and_a_contact(on_deck, start):
    still = "P OPEN ORAT 30", "P OPEN ORAT 1E-9", "RATE 10000", "RATE 1E-9"
    level = (
        "2000 2004 2008 2012 2016 2020",
        "6*2015",
        "1* GAS",
        "1* GAS 3* NO",
        "1* OIL",
        "1* OIL 3* NO",
    )
    simulation = start(on_deck(*still, *level, "2010 150 2040", "2010 150 2035"))
    before, moles = simulation.cells.pressure.copy(), simulation.filling().moles
    run_out(simulation)
    assert np.abs(simulation.cells.pressure - before).max() < 0.05
    assert np.abs(simulation.filling().moles - moles).max() < 2e-3 * moles.max()


def test_a_deck_s_wells_hold_their_rates_with_each_stream_and_two_separators(on_deck, start):
    plan = on_deck()
    simulation = start(plan)
    production, eos = run_out(simulation), plan.composition.eos
    injected, produced = simulation.cells.mixtures.exchanged.swapaxes(0, 1)
    assert injected.sum(axis=0) * eos.standard_volume == pytest.approx(
        [4.8e6, 1.2e6, 0], rel=1e-3, abs=10
    )
    rates = production.volumes[:, OIL] / np.diff(production.days)
    assert rates[:20] == pytest.approx(30, rel=1e-3)
    moles = produced.sum(axis=1)
    surface = separate(eos, produced / moles[:, None])
    assert production.volumes[:, OIL] == pytest.approx(moles * surface.oil, rel=2e-3)
    assert production.volumes[:, GAS] == pytest.approx(moles * surface.gas, rel=2e-3)


def test_fluid_that_crosses_between_layers_keeps_its_components(on_deck, start):
    apart = "18*10 /\n\nPROPS", "18*0 /\n\nPROPS", "I 2* 1 3", "I 2* 1 1", "ORAT 30", "ORAT 2"
    simulation = start(on_deck(*apart))
    production = run_out(simulation)
    assert production.detail.connection_volumes[1][1, OIL] < -10
    assert production.volumes[:, OIL].sum() == pytest.approx(2 * 600, rel=0.02)
    assert (
        simulation.filling().moles[6:12, 0].sum() > 1
    )  # CO2, which only the well can have brought


def test_a_study_starts_with_the_moles_that_its_history_left(on_deck, start):
    dated = (
        "TSTEP\n 300 /\nWINJGAS",
        "DATES\n 1 JAN 2031 /\n/\nWINJGAS",
        "WATER\n",
        "WATER\nCO2SOL\n",
    )
    steps = "execution { time_step = 5 days }\n"
    whole = start(on_deck(*dated, study=steps))
    later = start(on_deck(*dated, study=steps + "schedule { start = 2031-01-01 }"))
    for simulation in whole, later:
        run_out(simulation)
    assert later.filling().moles == pytest.approx(whole.filling().moles, rel=0.01, abs=5)


def test_a_gas_cap_starts_as_gas(on_deck, start):
    cap = " 2000 0 0.99 0.01\n 2012 0 0.99 0.01\n 2012.1 0 0.4 0.6\n"
    simulation = start(on_deck(" 2000 0 0.35 0.65\n", cap))
    above = simulation.model.reservoir.grid.depth.ravel() < 2012
    assert (simulation.fluids().gas_saturation > 0.75).tolist() == above.tolist()
    run_out(simulation)


def test_equal_reservoir_rates_hold_the_pressure(on_deck, start):
    edits = "ORAT 30 4*", "RESV 4* 20", "RATE 10000 1*", "RESV 1* 20", "STREAM PURE", "STREAM LEAN"
    simulation = start(on_deck(*edits, "LEAN 0.6 0.4", "LEAN 0 0.3 0.7"))
    before, cells = simulation.cells.pressure.copy(), simulation.model.mesh.cells
    assert run_out(simulation).volumes[:, OIL].sum() > 9000
    assert abs((simulation.cells.pressure - before)[cells].mean()) < 3


TUBE = """
reservoir {{
  grid = 200 x 1 x 1; cell = 1 x 5 x 5 m; top = 0 m; porosity = 0.25; pressure = {pressure} bar
  fluid = co2_oil_eos; injected_gas = mixture(["C1", "C3", "C6"], [77%, 20%, 3%])
}}
ensemble {{ permeability = 10 D }}
wells {{ diameter = 0.1 m; max_bhp = 400 bar; injector I at (1, 1); producer P at (200, 1) }}
schedule {{ lifetime = 120 days; step = 120 days; injection = gas }}
controls {{ fix bhp of P at {pressure} bar; fix gas_rate of I at {rate} m3/day }}
economics {{ oil_price = 1 $/m3 }}
"""


def test_a_slim_tube_gives_up_its_oil_only_near_the_miscibility_pressure(plan_of, start):
    fluid = plan_of(TUBE.format(pressure=200, rate=1), None).composition
    mmp, recovered = minimum_miscibility(fluid).pressure, []
    for pressure in mmp * np.array([0.85, 1.05]):
        volume = Isotherm(fluid.eos).molar_volume(fluid.streams[0], pressure)
        rate = 10 / volume * fluid.eos.standard_volume  # 1.2 of the oil's volume in all
        simulation = start(plan_of(TUBE.format(pressure=pressure, rate=rate), None))
        heavy = simulation.filling().moles[:, 4:].sum()
        run_out(simulation)
        recovered.append(1 - simulation.filling().moles[:, 4:].sum() / heavy)
    assert recovered[0] < 0.9
    assert recovered[1] > 0.97


def test_all_options_together_conserve_and_account_for_the_stored_co2(small, start):
    plan = small(EVERYTHING)
    random = np.random.default_rng(3)
    for logits in plan.controls.start, *random.normal(0, 3, (3, plan.controls.start.size)):
        production = run_out(start(plan, plan.controls.schedule(logits)))
        states = stored_by_state(production, plan.economics.co2)
        injected, produced = production.solvent.sum(axis=0)
        assert injected == pytest.approx(0.9 * production.volumes[:, INJECTED].sum(), rel=1e-4)
        assert sum(states.values()) == pytest.approx((injected - produced) * 1.858e-3, rel=1e-3)
        assert min(states.values()) > 0


def test_water_beside_pure_co2_holds_its_solubility_and_beside_half_of_it_about_half(small):
    fluid = small("reservoir { co2_in_water = brine() }").composition
    moles, pressure = np.eye(7)[[0, 0]] * 50 + np.eye(7)[1] * [[0], [50]], np.full(2, 60.0)
    found = sample_mixtures(eos_tables(fluid, 1, 400), moles, pressure, 1.0)
    most = co2_solubility(pressure, fluid.eos.temperature, 0.0)
    assert (found.dissolved / most).tolist() == [pytest.approx(1, 1e-3), pytest.approx(0.5, 0.04)]
    assert found.moles + found.dissolved == pytest.approx(moles.sum(axis=1), rel=1e-6)


def test_foam_and_trapping_each_keep_more_of_the_gas_in(small, finish):
    more = (
        "",
        "schedule { injection = sag(cycles = 4) }",
        "reservoir { trapping = land(max_trapped_gas = 0.3) }",
    )
    plain, foam, trapped = (finish(small(text)).solvent.sum(axis=0) for text in more)
    assert foam[1] / foam[0] < 0.9 * plain[1] / plain[0]
    assert trapped[1] / trapped[0] < 0.97 * plain[1] / plain[0]


def test_only_co2_counts_towards_the_limit_on_its_purchase(small, finish):
    impure = 'reservoir { injected_gas = mixture(["CO2", "C1"], [80%, 20%]) }\n'
    plan = small(impure + "facilities { recycle = 90%; max_co2_purchase = 20000 m3/day }")
    production = finish(plan)
    bought = gas_supply(production, plan.economics).purchased / np.diff(production.days)
    assert bought.max() < 20000 * 1.005
    assert (bought > 20000 * 0.98).mean() > 0.3


@pytest.mark.parametrize("more", ["", EVERYTHING])
def test_npv_is_smooth_in_the_controls(small, finish, more):
    plan, along = small(more), np.linspace(-0.05, 0.05, 9)
    for direction in np.random.default_rng(4).normal(size=(3, plan.controls.start.size)):
        runs = (
            finish(plan, plan.controls.schedule(plan.controls.start + x * direction)) for x in along
        )
        npv = np.array(
            [value(run, plan.economics, plan.controls.step_days).totals[0] for run in runs]
        )
        misfit = npv - np.polyval(np.polyfit(along, npv, 3), along)
        assert misfit.std() < 5e-5 * npv.mean()


def test_a_flash_that_fails_fails_the_simulation(small, start):
    simulation = start(small())
    simulation.model.tables.eos.isotherms[0, 0, 3] = np.nan
    with pytest.raises(SimulationError, match="a flash of the equation of state did not converge"):
        simulation.advance(simulation.steps)


def test_spe5_is_within_2_percent_of_eclipse_300_and_gem(on_deck, shared_cases, start):
    production = run_out(start(on_deck(path=shared_cases / "spe5" / "SPE5_EOS.DATA")))
    oil = np.append(0, production.volumes[:, OIL].cumsum()) / BARREL / 1e6
    found = np.interp(365.25 * np.array([2, 5, 10, 15, 20]), production.days, oil)
    assert (found > 0.98 * np.array([7.74, 12.33, 20.93, 27.66, 29.61])).all()
    assert (found < 1.02 * np.array([7.86, 12.66, 21.36, 27.67, 29.92])).all()


@pytest.mark.parametrize("case", [1, 2, 3])
def test_the_co2_scenarios_of_spe5_run(on_deck, shared_cases, start, case):
    deck = shared_cases / "spe5" / "norce" / f"SPE5CASE{case}_E300.DATA"
    assert run_out(start(on_deck(path=deck))).volumes[:, OIL].sum() > 1e7 * BARREL
