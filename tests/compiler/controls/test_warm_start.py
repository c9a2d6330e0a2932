import numpy as np
import pytest
from numpy.testing import assert_allclose

from wagopt.compiler.controls.write import format_controls
from wagopt.dsl.diagnostics import StudyError

HEADER = "well,control,start_day,end_day,value,unit\n"
WARM = 'controls { warm_start = file("earlier.csv") }\n'
MOVING = "controls { vary half_cycle of injectors in 1..400 days from 180 days }\n"


def start_of(plan):
    return plan.controls.schedule(plan.controls.start)


def test_a_study_starts_exactly_where_an_earlier_one_ended_even_as_sag(compiled):
    blocks = MOVING + "controls { vary icv of all in 0..1 from 0.5 }\n"
    earlier = compiled(blocks)
    logits = np.random.default_rng(0).standard_normal(earlier.controls.start.size)
    final = earlier.controls.schedule(logits)
    files = {"earlier.csv": format_controls(earlier, final)}
    later = compiled(blocks + WARM + "schedule { injection = sag(cycles = 2) }", files)
    for part in ("days", "target", "valves", "injects_gas"):
        assert_allclose(getattr(start_of(later), part), getattr(final, part), rtol=1e-7)
    assert later.warnings == ()


def test_a_step_takes_the_mean_over_its_days_or_else_the_nearest_row(compiled):
    rows = (
        "P1,bhp,0,30,120,bar\nP1,bhp,30,200,180,bar\n"
        "I1,water_rate,0,100,50,m3/day\nI1,water_rate,700,900,70,m3/day\n"
    )
    target = start_of(compiled(WARM, {"earlier.csv": HEADER + rows})).target
    assert_allclose(target[:, 0], [160] + [180] * 7)
    assert_allclose(target[:, 1], 200)
    assert_allclose(target[:, 2], [1e4, 1e4, 50, 50, 1e4, 1e4, 70, 70])


def test_a_value_outside_the_new_bounds_is_warned_of(compiled):
    plan = compiled(WARM, {"earlier.csv": HEADER + "P1,bhp,0,720,50,bar\n"})
    assert (plan.controls.start[:8] == -7).all()
    assert "`bhp` outside this study's bounds" in plan.warnings[0].message


def test_a_file_with_nothing_to_start_from_is_refused(compiled):
    with pytest.raises(StudyError, match="none of the controls that this study varies"):
        compiled(WARM, {"earlier.csv": HEADER + "P1,icv1,0,720,0.5,\n"})


def test_a_runs_fetched_controls_count_in_the_hash_by_their_content(compiled, tmp_path):
    blocks = 'controls { warm_start = run("abc") }'
    files = dict.fromkeys(("a.csv", "b.csv"), HEADER + "P1,bhp,0,720,150,bar\n")
    first, second = (compiled(blocks, files, start=tmp_path / name) for name in files)
    assert_allclose(start_of(first).target[:, 0], 150)
    assert first.hash == second.hash != compiled(blocks).hash
