import shutil

import pytest

from wagopt.compiler import compile_study
from wagopt.dsl import read_study

TWO_STAGES = "objective {{ maximize mean(npv); then maximize mean(co2_stored) {{ budget = {} }} }}"


def test_the_hash_follows_the_data_and_not_the_folder(channel, tmp_path):
    moved = shutil.copytree(channel, tmp_path / "moved")
    before = compile_study(read_study(channel / "co2_wag.wag"))
    assert compile_study(read_study(moved / "co2_wag.wag")).hash == before.hash
    (moved / "PERMX.INC").write_text((moved / "PERMX.INC").read_text().replace("36.14", "36.15"))
    after = compile_study(read_study(moved / "co2_wag.wag"))
    assert after.hash != before.hash
    changed = [
        path.name for path, sha in after.sources.items() if sha not in before.sources.values()
    ]
    assert changed == ["PERMX.INC"]


@pytest.mark.parametrize(
    "blocks", ["# a note", "execution { executor = dask }", "wells { max_bhp = 400 bar }"]
)
def test_what_cannot_change_the_result_leaves_the_hash_alone(compiled, blocks):
    assert compiled(blocks).hash == compiled().hash


@pytest.mark.parametrize(
    "blocks",
    [
        "reservoir { porosity = 0.21 }",
        "ensemble { kv_kh = 0.5 }",
        "wells { max_bhp = 401 bar }",
        "icvs { wells = P1 }",
        "schedule { injection = sag(cycles = 2) }",
        "controls { vary bhp of P1 in 100..300 bar from 200 bar { perturbation = 1 } }",
        "controls { max_water_injection = 500 m3/day }",
        "economics { discount = 0 %/year }",
        "execution { time_step = 5 days }",
        "execution { simulator = flow }",
    ],
)
def test_each_part_of_the_problem_counts(compiled, blocks):
    assert compiled(blocks).problem_hash != compiled().problem_hash


def test_studies_that_differ_in_a_later_stage_share_the_hashes_of_the_earlier(compiled):
    one, other = compiled(TWO_STAGES.format(100)), compiled(TWO_STAGES.format(200))
    assert one.stage_hashes[0] == other.stage_hashes[0] == compiled().hash
    assert one.problem_hash == other.problem_hash
    assert one.hash != other.hash


def test_an_exact_share_and_a_tolerated_violation_hash_differently(compiled):
    exact, tolerant = (
        compiled(TWO_STAGES.format(100) + more) for more in ("", "\noptimizer { violation = 1% }")
    )
    assert [plan.stages[1].violation for plan in (exact, tolerant)] == [0, 0.01]
    assert exact.hash != tolerant.hash
