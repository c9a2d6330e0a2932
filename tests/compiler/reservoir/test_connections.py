import numpy as np
import pytest

from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.reservoir.connections import transmissibility, well_index

METRIC_DARCY = 0.00852702  # the constant in the manuals of Eclipse and Flow
SHAPE = (2, 2, 2)


def grid(active=True):
    dz = np.ones(SHAPE) * [[[4.0]], [[6.0]]]
    return Grid(np.full(SHAPE, active), np.full(SHAPE, 50.0), np.full(SHAPE, 20.0), dz, dz)


def test_transmissibility_is_that_of_two_half_cells_in_series():
    permeability = np.full((3, *SHAPE), 100.0)
    permeability[0, 0, 0, 1], permeability[2, 1] = 300, 10
    tx, ty, tz = transmissibility(grid(), permeability)[:, 0, 0, 0] / METRIC_DARCY
    assert tx == pytest.approx(20 * 4 / (25 / 100 + 25 / 300), rel=1e-6)
    assert ty == pytest.approx(50 * 4 * 100 / 20, rel=1e-6)
    assert tz == pytest.approx(50 * 20 / (2 / 100 + 3 / 10), rel=1e-6)


def test_nothing_passes_to_an_inactive_cell_or_off_the_grid():
    active = np.ones(SHAPE, dtype=bool)
    active[1, 1, 1] = False
    faces = transmissibility(grid(active), np.full((3, *SHAPE), 100.0))
    assert np.count_nonzero(faces) == 12 - 3
    assert faces[0, 1, 1, 0] == faces[1, 1, 0, 1] == faces[2, 0, 1, 1] == 0


def test_peacemans_index_holds_in_an_anisotropic_cell():
    permeability = np.ones((3, *SHAPE)) * np.reshape([400, 25, 1], (3, 1, 1, 1))
    radius = 0.28 * (50**2 / 4 + 20**2 * 4) ** 0.5 / 2.5
    expected = METRIC_DARCY * 2 * np.pi * 100 * 6 * 0.5 / (np.log(radius / 0.1) + 2)
    index = well_index(grid(), permeability, np.array([[1, 0, 1]]), 0.2, skin=2, net_to_gross=0.5)
    assert index == pytest.approx([expected], rel=1e-6)
