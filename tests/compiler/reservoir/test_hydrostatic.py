import numpy as np
import pytest
from numpy.testing import assert_allclose

from wagopt.compiler.fluids.curves import Curves
from wagopt.compiler.reservoir.hydrostatic import Equilibration
from wagopt.compiler.reservoir.saturations import balance

PSI, FOOT = 0.0689475729, 0.3048


@pytest.fixture
def fluid(compiled):
    return compiled().realizations[0].reservoir.fluid


def test_a_reservoir_starts_with_dead_oil_and_connate_water_under_the_oils_weight(compiled):
    blocks = "reservoir { thickness = [20, 100] ft; pressure = 4500 psi }"
    initial = compiled(blocks).realizations[0].reservoir.initial
    gradient = 52 / 1.0506 / 144  # psi/ft, with Bo read off the table
    assert_allclose(
        initial.pressure[:, 0, 0] / PSI - 4500, [10 * gradient, 70 * gradient], rtol=1e-3
    )
    assert (initial.water_saturation == 0.2).all()
    assert not initial.gas_saturation.any() and not initial.dissolved_gas.any()


def test_each_phase_has_its_own_gradient_between_the_contacts(fluid):
    depth = np.array([10.0, 11, 30, 31, 50, 51]) * FOOT
    rs = lambda at: np.full_like(at, 0.9 * 178.1076)  # noqa: E731
    column = Equilibration(fluid, 30 * FOOT, 4500 * PSI, 40 * FOOT, 20 * FOOT, dissolved_gas=rs)
    curves = Curves((fluid,), np.zeros(6, dtype=int), None)
    water_saturation, gas_saturation, pressure, *_ = balance(
        column, curves, np.arange(6), depth, None
    )
    gas, oil, water = 116.7 / 5.614583 / 0.476228, (52 + 0.9 * 116.7 / 5.614583) / 1.4388, 63 / 1.01
    assert_allclose(np.diff(pressure)[::2] / PSI * 144, [gas, oil, water], rtol=2e-3)
    assert pressure[2] == pytest.approx(4500 * PSI)
    assert_allclose(water_saturation[::2], [0.2, 0.2, 1])
    assert_allclose(gas_saturation[::2], [0.8, 0, 0])
