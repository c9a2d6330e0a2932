from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from wagopt.compiler.plan.economics import Co2, Economics
from wagopt.runtime.simulate.cash_flow import cash_flow
from wagopt.runtime.simulate.co2 import gas_supply
from wagopt.runtime.simulate.protocol import Production
from wagopt.runtime.simulate.valuation import value

RATES = np.array([100.0, 40.0, 3000.0, 150.0, 5000.0])  # per day, in the order of STREAMS
CASH = np.array([500.0, -30.0, -0.01, -20.0, -0.05])


def steady(days):
    days = np.array(days, dtype=float)
    return Production(days, np.outer(np.diff(days), RATES))


def economics(discount, days=(0, 1000), cash=(CASH,)):
    days, cash = np.array(days, dtype=float), np.array(cash, dtype=float)
    return Economics(days, cash, discount, np.zeros(len(cash)), Co2(1.87))


@pytest.mark.parametrize("discount", [0.0, 1e-12, 0.1, 2.0])
@pytest.mark.parametrize("days", [(0, 1000), (0, 1, 333.3, 999, 1000)])
def test_npv_is_the_integral_of_discounted_cash_whatever_the_time_steps(discount, days):
    expected, _ = quad(lambda day: RATES @ CASH / (1 + discount) ** (day / 365), 0, 1000)
    valuation = value(steady(days), economics(discount), np.array([0.0, 500, 1000]))
    assert valuation.totals[0] == pytest.approx(expected, rel=1e-12)


def test_a_price_that_changes_within_a_time_step_applies_from_its_day():
    prices = economics(0.0, days=(0, 250, 1000), cash=[[500, 0, 0, 0, 0], [300, 0, 0, 0, 0]])
    valuation = value(steady((0, 1000)), prices, np.array([0.0, 1000]))
    assert valuation.totals[0] == pytest.approx(100 * (250 * 500 + 750 * 300))


def test_stored_co2_is_the_mass_injected_less_that_produced():
    valuation = value(steady((0, 400, 1000)), economics(0.1), np.array([0.0, 1000]))
    assert valuation.totals[1:5] == pytest.approx(
        [100_000, 2_000_000 * 1.87 / 1000, 40_000, 5_000_000]
    )


def test_each_control_step_gets_what_was_gained_within_it():
    production = Production(np.array([0.0, 300, 1000]), np.outer([30, 7], [1, 0, 0, 0, 0.0]))
    valuation = value(production, economics(0.0), np.array([0.0, 100, 500, 1000]))
    assert valuation.increments[1] == pytest.approx([10, 22, 5])
    assert valuation.increments[0] == pytest.approx([5000, 11000, 2500])


def test_a_last_day_that_is_off_by_rounding_changes_nothing():
    steps = np.array([0.0, 1000])
    exact = value(steady((0, 1000)), economics(0.1), steps).totals
    for end in (1000 - 1e-9, 1000 + 1e-9):
        assert value(steady((0, end)), economics(0.1), steps).totals == pytest.approx(exact)


def gas(injected, produced, solvent=None):
    volumes = np.zeros((len(injected), 5))
    volumes[:, 4], volumes[:, 2] = injected, produced
    return Production(np.arange(len(injected) + 1.0), volumes, solvent=solvent)


def test_no_more_is_recycled_than_is_injected_and_nothing_is_sold_back():
    supply = gas_supply(gas([100, 20, 0], [50, 50, 50]), replace(economics(0), recycle=0.8))
    assert np.array(supply).tolist() == [[60, 0, 0], [40, 20, 0], [10, 30, 50]]


def test_where_co2_is_told_apart_only_it_is_recycled_and_only_the_rest_is_sold():
    terms = replace(economics(0), recycle=0.5, co2=Co2(1.87, is_solvent=True))
    supply = gas_supply(gas([100], [90], solvent=np.array([[100.0, 20]])), terms)
    assert np.array(supply).tolist() == [[90], [10], [70]]


@pytest.mark.parametrize(
    ("depreciation", "saved"),
    [(0, [0, 30, 0, 0]), (500, [0, 15, 15, 0]), (1000, [0, 7.5, 7.5, 15])],
)
def test_capital_saves_tax_as_it_is_deducted(depreciation, saved):
    terms = replace(
        economics(0, cash=[[0] * 5]), capital=((250, 100),), tax=0.3, depreciation=depreciation
    )
    cash = cash_flow(steady((0, 250, 500, 750, 1000)), terms)
    assert cash.terms["tax"] == pytest.approx(saved)
    assert cash.net.sum() == pytest.approx(cash.discounted.sum()) == pytest.approx(-70)


@pytest.mark.parametrize(("late_oil", "days", "npv"), [(9, 300, 900), (5, 100, 700)])
def test_a_lean_spell_ends_a_field_only_if_nothing_later_makes_up_for_it(late_oil, days, npv):
    oil = np.outer([1200, 0, 100 * late_oil + 300, 0], [1.0, 0, 0, 0, 0])
    production = Production(np.array([0.0, 100, 200, 300, 1000]), oil)
    terms = replace(economics(0, cash=[[1, 0, 0, 0, 0]]), fixed_cost=5.0, economic_limit=True)
    valuation = value(production, terms, np.array([0.0, 1000]))
    assert (cash_flow(production, terms).last_day, valuation.totals[0]) == (days, npv)
    assert valuation.totals[1] == oil[: days // 100].sum()
    assert cash_flow(valuation.production, terms).discounted.sum() == npv
