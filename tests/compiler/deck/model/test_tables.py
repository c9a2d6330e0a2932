"""What a deck says that Flow's INIT and restart files do not show."""

import numpy as np
import pytest
from decks import DECK, MSCF, PSI, STB, before, edited, reservoir_of, write_study
from random_models import random_model

from wagopt.compiler.plan.reservoir import DissolutionLimit

CURVES = DECK[DECK.index("SWOF") : DECK.index("PVDG")]
TWO_REGIONS = before("SOLUTION", "REGIONS\nSATNUM\n 30*1 30*2 /")


@pytest.fixture
def read(tmp_path):
    def reservoir(*changes):
        write_study(tmp_path, edited(*changes))
        return reservoir_of(tmp_path / "SMALL.DATA")

    return reservoir


def test_keywords_that_change_no_answer_leave_the_reservoir_as_it_is(read, contents):
    runspec = "PIMTDIMS\n 1 51 /\nMSGFILE\n 0 /\nTRACERS\n 1 /"
    grid = "GDORIENT\n INC INC INC\n DOWN\n RIGHT /\nFLUXNUM\n 60*2 /\nPINCH\n 0.01 /"
    regions = "REGIONS\nFIPZON\n 30*1 30*2 /\nEQUALS\n FIPUNIT 3 /\n/"
    changes = before("FIELD", runspec), before("PROPS", grid), before("SOLUTION", regions)
    assert contents(read(*changes)) == contents(read())


def test_a_table_that_is_left_empty_is_the_one_before_and_stones_exponent_is_by_region(read):
    again = CURVES.replace("/\n", "/\n/\n")
    regions = read((CURVES, f"{again}STONE1\nSTONE1EX\n 2 /\n 3 /\n"), TWO_REGIONS).regions
    first, second = regions.fluids
    np.testing.assert_array_equal(second.water_oil.phase, first.water_oil.phase)
    assert (first.three_phase, first.stone_exponent, second.stone_exponent) == ("stone1", 2, 3)
    assert np.bincount(regions.saturation.ravel()).tolist() == [30, 30]


def test_stone_alone_is_his_second_model(read):
    assert read(before("SOLUTION", "STONE")).fluid.three_phase == "stone2"


def test_rockopts_chooses_the_regions_of_rock_and_unused_tables_are_dropped(read):
    rock = "ROCKOPTS\n 2* ROCKNUM /\nROCK\n 4000 1E-6 /\n 4000 2E-6 /\n 4000 3E-6 /"
    numbers = before("SOLUTION", "REGIONS\nROCKNUM\n 59*3 2 /")
    regions = read(("ROCK\n  4000 4E-6 /", rock), numbers).regions
    by_cell = [regions.fluids[at].rock_compressibility * PSI for at in regions.rock.ravel()[-2:]]
    assert by_cell == pytest.approx([3e-6, 2e-6]) and len(regions.fluids) == 2


def test_without_rockopts_the_first_rock_holds_everywhere_as_in_flow(tmp_path):
    (tmp_path / "MODEL.DATA").write_text(random_model(0))
    regions = reservoir_of(tmp_path / "MODEL.DATA").regions
    assert regions.pvt.any() and not regions.rock.any()


def test_gravity_gives_densities(read):
    fluid = read(("DENSITY\n  50 63 0.06 /", "GRAVITY\n 10 1.05 0.5 /")).fluid
    densities = fluid.oil_density, fluid.water_density, fluid.gas_density
    assert densities == pytest.approx((1000, 1050, 0.61))


def test_drsdt_is_a_ratio_for_each_day(read):
    limit = read(before("TSTEP", "DRSDT\n 0.001 FREE /")).dissolution_limit
    assert limit == DissolutionLimit(pytest.approx(0.001 * MSCF / STB), free_gas_only=True)


def test_aqutab_gives_the_second_influence_table(read):
    aquifer = "AQUCT\n 1 8000 1* 100 0.2 1E-5 900 50 360 1 2 /\n/\nAQUANCON\n 1 1 1 1 4 3 3 I- /\n/"
    changes = before("SOLUTION", "AQUTAB\n 0.1 0.3\n 10 2 /"), before("SUMMARY", aquifer)
    (found,) = read(*changes).aquifers
    assert (found.model.time.tolist(), found.model.pressure.tolist()) == ([0.1, 10], [0.3, 2])
    assert found.cells.tolist() == [40, 45, 50, 55]
