"""Stored CO2 and its credit, from volumes."""

import numpy as np
import pytest

from wagopt.compiler.plan.economics import Co2, Economics
from wagopt.dsl.choices import QUANTITIES
from wagopt.runtime.simulate.co2 import storage_is_known
from wagopt.runtime.simulate.protocol import Production
from wagopt.runtime.simulate.valuation import value

PURE, MIXED, SOLVENT = Co2(2.0), Co2(2.0, mixed=True), Co2(2.0, is_solvent=True)


def flows(injected, produced, solvent=None):
    """In steps of 10 days, in units of 500 m3, which weigh a tonne."""
    volumes = np.zeros((len(injected), 5))
    volumes[:, 4], volumes[:, 2] = injected, produced
    solvent = None if solvent is None else 500.0 * np.array(solvent)
    return Production(10.0 * np.arange(len(injected) + 1), 500 * volumes, solvent=solvent)


def stored(production, co2):
    """Tonnes in each step, which the credit must agree with."""
    ends = production.days[[0, -1]]
    economics = Economics(ends, np.zeros((1, 5)), 0.0, np.array([0.03]), co2)
    found = dict(
        zip(QUANTITIES, value(production, economics, production.days).increments, strict=True)
    )
    assert found["npv"] == pytest.approx(30 * found["co2_stored"])
    return found["co2_stored"]


def test_pure_co2_is_stored_as_injected_less_produced():
    production = flows([10, 0, 5], [1, 4, 0])
    assert stored(production, PURE) == pytest.approx([9, -4, 5])
    assert storage_is_known(production, PURE)


def test_other_gas_stores_nothing():
    assert not stored(flows([10, 0], [1, 4]), None).any()


@pytest.mark.parametrize("co2", [PURE, MIXED])
@pytest.mark.parametrize("rounding", [0, 1e-7])
def test_nothing_is_stored_or_lost_if_no_gas_is_injected(co2, rounding):
    production = flows([0, rounding], [7, 4])
    assert not stored(production, co2).any()
    assert storage_is_known(production, co2)


def test_a_solvent_is_told_from_the_gas_that_flows_with_it():
    production = flows([10, 10], [20, 20], solvent=[[10, 1], [4, 3]])
    assert stored(production, SOLVENT) == pytest.approx([9, 1])
    production = flows([10, 10], [2, 5], solvent=[[10, 2], [4, 3]])
    assert stored(production, PURE) == pytest.approx([0, 4])


def test_in_an_oil_with_gas_all_produced_gas_counts_while_any_co2_remains():
    production = flows([0, 10, 0, 0, 6], [50, 3, 4, 9, 1])
    assert stored(production, MIXED) == pytest.approx([0, 7, -4, -3, 5])
    assert not storage_is_known(production, MIXED)


def test_no_share_of_co2_in_the_produced_gas_stores_less_than_the_lower_bound():
    rng = np.random.default_rng(0)
    for _ in range(200):
        injected, produced = rng.random((2, 12)) * (rng.random((2, 12)) < 0.7)
        least = stored(flows(injected, produced), MIXED).cumsum()
        assert least.min() > -1e-12
        for shares, is_least in ((rng.random(12), False), (np.ones(12), True)):
            held = [0.0]
            for into, out in zip(injected, shares * produced, strict=True):
                held.append(max(held[-1] + into - out, 0))
            assert (least <= np.array(held[1:]) + 1e-12).all()
            assert not is_least or least == pytest.approx(held[1:])
