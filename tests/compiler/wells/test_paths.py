import numpy as np
import pytest

from wagopt.compiler.wells.paths import trace


def test_a_path_straight_down_is_a_vertical_well(compiled):
    plan = compiled("wells { producer P1 along [(4, 3, 1), (4, 3, 2)] }")
    first, second = plan.realizations[0].reservoir.well_index[:2]
    assert plan.wells[0].cells.tolist() == plan.wells[1].cells.tolist()
    assert first == pytest.approx(second, rel=1e-12)


def test_a_bend_has_half_a_cell_each_way():
    cells, lengths = trace(((1, 1, 1), (1, 1, 2), (3, 1, 2)))
    assert cells.tolist() == [[0, 0, 0], [0, 0, 1], [1, 0, 1], [2, 0, 1]]
    assert lengths.tolist() == [[0, 0, 1], [0.5, 0, 0.5], [1, 0, 0], [1, 0, 0]]


def test_a_diagonal_opens_no_cell_that_it_only_touches():
    cells, lengths = trace(((3, 1, 1), (1, 3, 1)))
    assert cells.tolist() == [[2, 0, 0], [1, 1, 0], [0, 2, 0]]
    assert lengths.tolist() == [[1, 1, 0]] * 3


@pytest.mark.parametrize("seed", range(10))
def test_each_cell_gets_the_share_of_the_line_that_lies_in_it(seed):
    random = np.random.default_rng(seed)
    heel, toe = random.integers(1, 5, 3), random.integers(5, 12, 3)
    cells, lengths = trace((tuple(heel), tuple(toe)))
    beyond = (toe - heel) / (2 * (toe - heel).max())
    along = (np.arange(20_000)[:, None] + 0.5) / 20_000
    span = toe - heel + 2 * beyond
    points = np.rint(heel - 1 - beyond + along * span)
    shares = [(points == cell).all(axis=1).mean() for cell in cells]
    assert lengths == pytest.approx(np.outer(shares, span), abs=2e-3)
    assert sum(shares) == pytest.approx(1)


def test_nothing_is_varied_in_a_well_before_it_is_drilled_nor_held_against_a_field_limit(compiled):
    plan = compiled(
        "wells { injector I2 at (3, 2) { drilled = 400 days } }\n"
        "controls { max_gas_injection = 15000 m3/day }"
    )
    space = plan.controls
    assert [series.start_day[0] for series in space.series if series.well == 3] == [360, 540]
    schedule = space.schedule(space.start)
    days = schedule.days[:-1].tolist()
    rates = [schedule.target[days.index(day), 2:].tolist() for day in (0, 360, 400)]
    assert np.array(rates) == pytest.approx(np.array([[10000, 0], [10000, 0], [7500, 7500]]))
