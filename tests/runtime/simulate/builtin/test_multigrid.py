"""Grids of every awkward shape, through the whole simulator."""

import numpy as np
import pytest

STUDY = """
reservoir {{
  grid = {0} x {1} x {2}; cell = 30 x 30 x 5 m; top = 2500 m; porosity = 0.2
  pressure = 300 bar; fluid = co2_oil
}}
ensemble {{ permeability = 150 mD; kv_kh = {3} }}
wells {{ max_bhp = 400 bar; injector I at (1, 1); producer P at ({0}, {1}) }}
schedule {{ lifetime = 1440 days; injection = wag(cycles = 2) }}
controls {{
  fix bhp of P at 250 bar
  fix gas_rate of I at 20000 m3/day; fix water_rate of I at 60 m3/day
}}
economics {{ oil_price = 500 $/m3; water_injection = 1 $/m3; gas_injection = 0.01 $/m3 }}
"""


@pytest.mark.parametrize(
    ("nx", "ny", "nz", "kv_kh"),
    [(17, 1, 1, 1), (2, 3, 9, 1), (33, 7, 2, 0.1), (16, 9, 5, 0.001), (40, 1, 12, 0.5)],
)
def test_swapping_x_and_y_changes_nothing(plan_of, finish, nx, ny, nz, kv_kh):
    one = finish(plan_of(STUDY.format(nx, ny, nz, kv_kh), base=None))
    other = finish(plan_of(STUDY.format(ny, nx, nz, kv_kh), base=None))
    assert one.volumes.sum(axis=0) == pytest.approx(other.volumes.sum(axis=0), rel=2e-3, abs=1)
    remaining = other.detail.oil_saturation.transpose(0, 2, 1)
    assert np.abs(one.detail.oil_saturation - remaining).mean() < 2e-3


def test_the_cycles_of_a_step_do_not_grow_with_the_grid(plan_of, start):
    def cycles(side):
        simulation = start(plan_of(STUDY.format(side, side, 3, 0.1), base=None))
        simulation.advance(simulation.steps)
        return simulation.effort[:, 1].mean()

    assert cycles(96) < 2 * cycles(24)
