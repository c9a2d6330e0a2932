from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import wagopt.compiler.fluids
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.fluids.file import read_fluid
from wagopt.dsl.diagnostics import Place

WATER = "PVTW\n200 1.02 5e-5 0.4 1e-4 /\nROCK\n200 3e-5 /\nDENSITY\n800 1* 2 /\n"
SWOF = "SWOF\n0.2 0 1 0\n0.4 1* 0.3 1*\n0.8 0.6 0 0 /\n"
GAS = "PVDG\n50 0.02 0.01\n300 0.004 0.03 /\nSGOF\n0 0 1 0\n0.8 1 0 0 /\n"
PVCDO = "PVCDO\n200 1.2 1e-4 2 /\n"


def fluid(text, units="metric"):
    return read_fluid(Scanner(Path("F.INC"), text), units, Place(Path("F.INC")))


def test_constant_compressibilities_follow_their_exponential_laws():
    tables = fluid(WATER + SWOF + PVCDO)
    water, (oil,) = tables.water, tables.oil
    near = water.pressure <= 600
    excess = water.pressure[near] - 200
    assert_allclose(water.volume_factor[near], 1.02 * np.exp(-5e-5 * excess), rtol=1e-5)
    assert_allclose(water.viscosity[near], 0.4 * np.exp(1e-4 * excess), rtol=1e-5)
    assert_allclose(oil.volume_factor[near], 1.2 * np.exp(-1e-4 * excess), rtol=2e-5)
    assert_allclose(oil.viscosity, 2)
    assert tables.gas is None


def test_defaults_are_interpolated_in_a_table_and_take_eclipses_value_in_a_row():
    tables = fluid(WATER + SWOF + PVCDO)
    assert_allclose(tables.water_oil.phase, [0, 0.2, 0.6])
    assert tables.water_density == pytest.approx(999.014)


def test_oil_without_undersaturated_rows_borrows_them_from_the_next_that_has_some():
    pvto = "PVTO\n10 50 1.1 2 /\n20 100 1.2 1.5 /\n30 150 1.25 1 250 1.2 1.2 /\n"
    tables = fluid(WATER + SWOF + GAS + pvto + "40 200 1.3 0.9 300 1.1 2 /\n/\n")
    assert tables.dissolved_gas.tolist() == [10, 20, 30, 40]
    assert_allclose(tables.oil[0].pressure, [50, 150])
    assert_allclose(tables.oil[0].volume_factor, [1.1, 1.1 * 0.96])
    assert_allclose(tables.oil[0].viscosity, [2, 2.4])


def test_field_units_are_converted(compiled):
    tables = compiled().realizations[0].reservoir.fluid
    assert tables.dissolved_gas[1] == pytest.approx(0.14 * 178.1076, rel=1e-6)
    assert tables.gas.volume_factor[0] == pytest.approx(6.05242 / 178.1076, rel=1e-6)
    assert tables.gas.pressure[0] == pytest.approx(34.47379, rel=1e-6)
    assert tables.oil_density == pytest.approx(52 * 16.01846, rel=1e-6)
    assert tables.rock_compressibility == pytest.approx(5e-6 * 14.50377, rel=1e-6)


@pytest.mark.parametrize(
    ("ours", "theirs"), [("CO2_OIL", "WAG_PROPS"), ("WATER_OIL", "WATER_PROPS")]
)
def test_the_built_in_fluids_are_those_of_the_channel_case(channel, ours, theirs):
    built_in = Path(wagopt.compiler.fluids.__file__).with_name(f"{ours}.INC")
    assert built_in.read_text() == (channel / f"{theirs}.INC").read_text()
