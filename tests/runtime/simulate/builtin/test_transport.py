"""One-dimensional floods against fractional-flow theory."""

from dataclasses import replace

import numpy as np
import pytest

CELLS, PORES, DAYS = 400, 400 * 10 * 10 * 0.25, 1000
WATER_VISCOSITY, OIL_VISCOSITY, GAS_VISCOSITY = 1.0, 4.0, 0.2
FINE = np.linspace(0, 1, 2001)

CORE = f"""
reservoir {{
  grid = {CELLS} x 1 x 1; cell = 1 x 10 x 10 m; top = 2000 m; porosity = 0.25; pressure = 200 bar
  fluid = file("FLUID.INC", units = metric)
  MIXING
}}
ensemble {{ permeability = 5000 mD }}
wells {{ max_bhp = 400 bar; injector I at (1, 1); producer P at ({CELLS}, 1) }}
schedule {{ lifetime = {DAYS} days; step = {DAYS // 2} days; injection = INJECTION }}
controls {{ fix bhp of P at 200 bar; RATES }}
economics {{ oil_price = 1 $/m3 }}
"""


@pytest.fixture
def core(tmp_path, plan_of):
    """Quadratic curves without residuals, and volume factors of 1."""

    def compile_(injection, mixing="", **pore_volumes):
        curves = "".join(f"{s:g} {s**2:g} {(1 - s) ** 2:g} 0\n" for s in FINE[::10])
        tables = f"PVTW\n200 1 1e-6 {WATER_VISCOSITY} 0 /\nROCK\n200 0 /\nDENSITY\n800 1000 1 /\n"
        tables += f"PVCDO\n200 1 1e-6 {OIL_VISCOSITY} 0 /\nSWOF\n{curves}/\n"
        if injection != "water":
            gas = f"1 1.0002 {GAS_VISCOSITY}\n401 0.9998 {GAS_VISCOSITY}"
            tables += f"PVDG\n{gas} /\nSGOF\n{curves}/\n"
        (tmp_path / "FLUID.INC").write_text(tables)
        rates = "; ".join(
            f"fix {fluid}_rate of I at {volumes * PORES / DAYS} m3/day"
            for fluid, volumes in pore_volumes.items()
        )
        text = CORE.replace("INJECTION", injection).replace("RATES", rates)
        return plan_of(text.replace("MIXING", mixing), base=None)

    return compile_


def profile(fractional_flow, pore_volumes):
    """The entropy solution: at the speed x/t stands the saturation that maximizes f − S·x/t."""
    speed = (np.arange(CELLS) + 0.5) / CELLS / pore_volumes
    return FINE[(fractional_flow - speed[:, None] * FINE).argmax(axis=1)]


def saturation(simulation, component):
    simulation.advance(simulation.steps)
    return simulation.cells.mass[simulation.model.mesh.cells, component] / (PORES / CELLS)


def share(displacing, displaced):
    return displacing / (displacing + displaced)


def test_a_waterflood_has_the_buckley_leverett_front(core, start):
    found = saturation(start(core("water", water=0.4)), 0)
    flow = share(FINE**2 / WATER_VISCOSITY, (1 - FINE) ** 2 / OIL_VISCOSITY)
    assert np.abs(found - profile(flow, 0.4)).mean() < 0.005
    height = (1 + OIL_VISCOSITY / WATER_VISCOSITY) ** -0.5  # Welge's tangent, in closed form
    reach = 0.4 * (1 + 1 / height) / 2
    assert (found > height / 2).mean() == pytest.approx(reach, abs=0.01)


def test_recovery_after_breakthrough_is_welges(core, finish):
    oil = finish(core("water", water=2.0)).volumes[:, 0].sum() / PORES
    flow = share(FINE**2 / WATER_VISCOSITY, (1 - FINE) ** 2 / OIL_VISCOSITY)
    assert oil == pytest.approx(profile(flow, 2.0).mean(), rel=0.005)


@pytest.mark.parametrize("mixing", [0.33, 0.67, 1])
def test_a_miscible_flood_follows_todd_and_longstaff(core, start, mixing):
    setting = f"miscibility = todd_longstaff(pressure = 100 bar, mixing = {mixing})"
    found = saturation(start(core("gas", setting, gas=0.3)), 2)
    mixed = (FINE / GAS_VISCOSITY**0.25 + (1 - FINE) / OIL_VISCOSITY**0.25) ** -4
    gas, oil = (own ** (1 - mixing) * mixed**mixing for own in (GAS_VISCOSITY, OIL_VISCOSITY))
    # A contact, unlike a shock, does not sharpen itself against numerical diffusion.
    allowed = 0.02 if mixing == 1 else 0.008
    assert np.abs(found - profile(share(FINE / gas, (1 - FINE) / oil), 0.3)).mean() < allowed


def test_below_the_miscibility_pressure_a_flood_is_immiscible(core, start):
    setting = "miscibility = todd_longstaff(pressure = 390 bar, mixing = 0.7)"
    found = saturation(start(core("gas", setting, gas=0.2)), 2)
    flow = share(FINE**2 / GAS_VISCOSITY, (1 - FINE) ** 2 / OIL_VISCOSITY)
    assert np.abs(found - profile(flow, 0.2)).mean() < 0.005
    assert np.array_equal(found, saturation(start(core("gas", gas=0.2)), 2))


def test_within_the_transition_a_flood_is_partly_miscible(core, start):
    def reach(settings):
        plan = core("gas", f"miscibility = todd_longstaff(mixing = 1, {settings})", gas=0.2)
        return (saturation(start(plan), 2) > 0.05).sum()

    partly = reach("pressure = 390 bar, transition = 380 bar")
    assert reach("pressure = 100 bar") < partly < reach("pressure = 390 bar")


@pytest.mark.parametrize(("concentration", "enough"), [("0.5%", 1.0), ("0.02%", 0.2)])
def test_gas_after_a_surfactant_slug_follows_the_foams_fractional_flow(
    core, start, concentration, enough
):
    foam = f"strength = 40, concentration = {concentration}, critical_concentration = 0.1%"
    foam += ", dry_out_saturation = 0.3, dry_out_sharpness = 20"
    plan = core(f"sag(cycles = 1, first = water, {foam})", water=4.0, gas=0.6)
    reservoir = plan.realizations[0].reservoir
    wet = replace(reservoir.initial, water_saturation=np.ones((1, 1, CELLS)))
    aquifer = replace(plan.realizations[0], reservoir=replace(reservoir, initial=wet))
    found = saturation(start(replace(plan, realizations=(aquifer,))), 2)

    plain, water = FINE**2 / GAS_VISCOSITY, (1 - FINE) ** 2 / WATER_VISCOSITY
    foamed = plain / (1 + 40 * enough * (0.5 + np.arctan(20 * (1 - FINE - 0.3)) / np.pi))
    assert np.abs(found - profile(share(foamed, water), 0.3)).mean() < 0.006
    assert np.abs(found - profile(share(plain, water), 0.3)).mean() > 0.05


def test_foam_without_strength_is_plain_wag(plan_of, finish):
    foamless = plan_of("schedule { injection = sag(cycles = 8, strength = 0) }")
    assert np.array_equal(finish(foamless).volumes, finish(plan_of()).volumes)


def test_oil_that_kills_foam_lets_gas_through_sooner(plan_of, finish):
    def gas_produced(limit):
        plan = plan_of(f"schedule {{ injection = sag(cycles = 8, oil_limit = {limit}) }}")
        return finish(plan).volumes[:, 2].sum()

    assert gas_produced(0.1) > 1.05 * gas_produced("off")
