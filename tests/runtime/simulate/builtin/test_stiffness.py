"""Thin cells, steep capillary curves and barriers, which must cost neither accuracy nor time."""

from dataclasses import replace

import numpy as np
import pytest
from field_deck import AT_REST, SHAPE, corners, field_plan, water_table
from random_decks.model import keyword

from wagopt.compiler.plan.reservoir import Connections
from wagopt.runtime.simulate.builtin.grid.thin_cells import thickened

LARGE = """
reservoir {
  grid = 32 x 32 x 9; cell = 30 x 30 x 2 m; top = 2500 m; porosity = 0.2
  pressure = 300 bar; fluid = co2_oil
}
ensemble { permeability = 150 mD }
wells { max_bhp = 400 bar; injector I at (1, 1); producer P at (32, 32) }
schedule { lifetime = 720 days; step = 360 days; injection = water }
controls { fix bhp of P at 250 bar; fix water_rate of I at 300 m3/day }
economics { oil_price = 500 $/m3 }
"""


def with_reservoir(plan, **changes):
    (realization,) = plan.realizations
    reservoir = replace(realization.reservoir, **changes)
    return replace(plan, realizations=(replace(realization, reservoir=reservoir),))


def test_thin_cells_borrow_little_and_less_in_short_steps(tmp_path):
    plan = field_plan(tmp_path, cells=corners(thickness=(8, 0.01, 0.02, 0.01, 8)))
    reservoir = plan.realizations[0].reservoir
    volume, usual = reservoir.pore_volume, thickened(reservoir, 30.0)
    assert usual.sum(axis=0) == pytest.approx(volume.sum(axis=0), rel=1e-12)
    assert (usual[1:4] > 5 * volume[1:4]).all()
    assert (usual[::4] >= 0.9 * volume[::4]).all()
    assert np.array_equal(thickened(reservoir, 1e-3), volume)


def test_a_thin_layer_takes_few_substeps(tmp_path, start):
    simulation = start(field_plan(tmp_path, cells=corners(2, 0, (8, 8, 0.001, 8, 8))))
    simulation.advance(simulation.steps)
    assert simulation.effort[:, 2].mean() < 10 * np.prod(SHAPE)


@pytest.mark.parametrize("most", [30.0, 3000.0])
def test_capillarity_evens_water_out_without_oscillating(tmp_path, start, most):
    curve = [(0.2 + 0.6 * s, 0.5 * s, 1 - s, most * (1 - s)) for s in (0.0, 0.5, 1.0)]
    densities = "\n 900 800 0.9 /\n"  # of water and live oil, nearly the same
    plan = field_plan(tmp_path, SWOF=keyword("", *curve), DENSITY=densities, **AT_REST)
    initial = plan.realizations[0].reservoir.initial
    water = np.random.default_rng(0).uniform(-1, 1, SHAPE) * (3 / most) + 0.5
    simulation = start(with_reservoir(plan, initial=replace(initial, water_saturation=water)))
    simulation.advance(simulation.steps)
    assert np.ptp(simulation.oil_saturation()) < 0.2 * np.ptp(water)


def test_faces_in_the_list_of_connections_act_as_they_do_in_the_box(tmp_path, finish):
    plan = field_plan(tmp_path, cells=corners(dip=3), SWOF=water_table(most=8))
    rock = plan.realizations[0].reservoir.transmissibility
    moved = (np.random.default_rng(0).random(rock.shape) < 0.4) & (rock > 0)
    axis, cell = np.nonzero(moved.reshape(3, -1))
    pairs = np.c_[cell, cell + np.array([1, SHAPE[2], SHAPE[1] * SHAPE[2]])[axis]]
    listed = Connections(pairs, rock[moved], np.zeros(cell.size))
    other = with_reservoir(plan, transmissibility=rock * ~moved, connections=listed)
    totals = finish(plan).volumes.sum(axis=0)
    assert finish(other).volumes.sum(axis=0) == pytest.approx(totals, rel=1e-3)


# Coarse cells that straddle a seal cost cycles, but no more as it gets tighter.
@pytest.mark.parametrize(("sealing", "times"), [(1.0, 1.5), (1e-3, 5), (1e-6, 5)])
def test_faults_barriers_and_pinch_outs_cost_few_cycles(plan_of, start, sealing, times):
    def cycles(plan):
        simulation = start(plan)
        simulation.advance(20)
        return simulation.effort[:20, 1].mean()

    plan = plan_of(LARGE, base=None)
    reservoir = plan.realizations[0].reservoir
    rock, volume = reservoir.transmissibility.copy(), reservoir.pore_volume.copy()
    cell = np.arange(volume.size).reshape(volume.shape)
    joins = [(cell[5], cell[7], rock[2, 5])]
    for i in 4, 12, 22:
        joins.append((cell[:4, :, i], cell[2:6, :, i + 1], sealing * rock[0, :4, :, i]))
        rock[0, :, :, i] = 0
    rock[2, 2] *= sealing
    before, after, joining = (
        np.concatenate([p.ravel() for p in part]) for part in zip(*joins, strict=True)
    )
    volume[6] = rock[:, 6] = rock[2, 5] = 0
    connections = Connections(np.c_[before, after], joining, 0 * joining)
    index = tuple(each * (np.arange(9) != 6) for each in reservoir.well_index)
    changes = {"transmissibility": rock, "pore_volume": volume, "well_index": index}
    found, plain = cycles(with_reservoir(plan, connections=connections, **changes)), cycles(plan)
    assert found < times * plain
