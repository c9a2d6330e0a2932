import math

import numpy as np


def test_a_well_is_open_in_its_layers_and_passes_through_inactive_ones(compiled):
    plan = compiled(
        'reservoir { grid = 4 x 3 x 3; active = file("A.INC") }\n'
        "wells { producer P3 at (4, 1) layers 2..3 }",
        {"A.INC": "ACTNUM\n12*1 0 23*1 /"},
    )
    assert plan.wells[0].cells.tolist() == [[0, 0, 0], [0, 0, 2]]
    assert plan.wells[4].cells.tolist() == [[3, 0, 1], [3, 0, 2]]
    assert [index.size for index in plan.realizations[0].reservoir.well_index] == [2, 3, 3, 3, 2]


def test_valves_are_in_the_named_wells_and_zones_only(compiled):
    plan = compiled(
        "reservoir { grid = 4 x 3 x 4 }\nicvs { zones = [1..2, 4]; wells = p2, I1 }\n"
        "controls { vary icv of all in 0..1 from 0.25 }"
    )
    assert [well.valve.tolist() for well in plan.wells[:2]] == [[-1] * 4, [0, 0, -1, 1]]
    valves = plan.controls.schedule(plan.controls.start).valves
    np.testing.assert_allclose(valves[0], [[1, 1], [0.25, 0.25], [0.25, 0.25], [1, 1]])


def test_a_wells_own_settings_stand_above_the_blocks(compiled):
    plan = compiled(
        "wells {\n shut_in_water_cut = 90%\n injector I3 at (1, 3) { max_bhp = 350 bar }\n"
        " producer P3 at (4, 1) { min_bhp = 50 bar; diameter = 0.1 m; shut_in_water_cut = off }\n}"
    )
    assert [well.bhp_limit for well in plan.wells] == [1.01325, 1.01325, 400, 400, 350, 50]
    assert [well.shut_in_water_cut for well in plan.wells] == [0.9, 0.9, None, None, None, None]
    wide, *_, narrow = plan.realizations[0].reservoir.well_index
    radius = 0.14 * math.hypot(50, 40)
    np.testing.assert_allclose(wide / narrow, math.log(radius / 0.05) / math.log(radius / 0.1))
