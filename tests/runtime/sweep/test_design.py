from pathlib import Path

import pytest
from sweeps import TWO_STAGES, design

from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.origin import Origin
from wagopt.runtime.stored.compiling import compile_origin
from wagopt.runtime.sweep.design import design_sweep, origin_at

PROJECT = Path(__file__).parents[3]


def refusal(folder, *lines):
    with pytest.raises(StudyError) as raised:
        design(folder, *lines)
    return raised.value.diagnostics


def test_lists_make_a_grid_whose_last_axis_runs_fastest(tmp_path):
    found = design(tmp_path, "sweep { sigma in [0.1, 1]; variant in [base, held_out] }")
    assert [tuple(point.values()) for point in found.grid] == [
        ("0.1", "base"),
        ("0.1", "held_out"),
        ("1", "base"),
        ("1", "held_out"),
    ]
    there = origin_at(found.origin, found.grid[3])
    assert (there.overrides, there.variant) == ({"sigma": "1"}, "held_out")


def test_trials_take_a_sample_of_a_grid_that_more_trials_go_on_with(tmp_path):
    grid = "sigma in [0.1, 0.2, 0.3]; budget in [30, 40]"
    few, many = (design(tmp_path, f"sweep {{ {grid}; trials = {n} }}") for n in (2, 50))
    assert (few.trials, many.trials) == (2, 6)
    assert few.key == many.key
    assert few.grid != design(tmp_path, f"sweep {{ {grid} }}").grid


def test_the_command_line_holds_an_axis_at_one_value(tmp_path):
    block = "sweep { sigma in 0.1..1; budget in [30, 40]; variant in [base, held_out]; trials = 9 }"
    found = design(tmp_path, block, overrides={"SIGMA": "7"}, variant="held_out")
    assert found.trials == 2
    assert {(point["sigma"], point["variant"]) for point in found.grid} == {("7", "held_out")}


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("tail in [20%, 80%]", "cvar(npv, 80%)` at tail=80%"),
        ("tail in 20..80 %; trials = 3", "cvar(npv, 20%)"),
        ("variant in [base, two_stages]", "worst(npv)` at variant=two_stages"),
        ("price in [60 $/STB, 90 $/STB]", "other prices at price=90 $/STB"),
    ],
)
def test_a_sweep_that_changes_what_the_objective_means_needs_a_score(tmp_path, block, cause):
    (error,) = refusal(tmp_path, TWO_STAGES, f"sweep {{ {block} }}")
    assert "needs a `score`" in error.message
    assert cause in error.message
    scored = design(tmp_path, TWO_STAGES, f"sweep {{ {block}; score = worst(npv) }}")
    assert str(scored.score) == "worst(npv)"


def test_the_score_itself_may_not_be_swept(tmp_path):
    (error,) = refusal(
        tmp_path, TWO_STAGES, "sweep { tail in [20%, 80%]; score = cvar(npv, tail) }"
    )
    assert "score" in error.message


def test_a_risk_score_needs_an_ensemble_at_every_point(tmp_path):
    lines = "let n = 3", "ensemble { realizations = n }", "sweep { n in [3, 1]; score = std(npv) }"
    (error,) = refusal(tmp_path, *lines)
    assert "at n=1 there is one realization" in error.message


@pytest.mark.parametrize(
    ("lines", "score", "maximize"),
    [
        ([TWO_STAGES, "sweep { sigma in [1] }"], "cvar(npv, 50%)", True),
        (
            ["objective { minimize mean(co2_stored) }", "sweep { sigma in [1] }"],
            "mean(co2_stored)",
            False,
        ),
        (["sweep { sigma in [1]; score = std(npv) }"], "std(npv)", False),
        (["sweep { sigma in [1]; score = mean(water_produced) }"], "mean(water_produced)", False),
        (
            [
                "objective { maximize mean(gas_injected) }",
                "sweep { sigma in [1]; score = worst(gas_injected) }",
            ],
            "worst(gas_injected)",
            True,
        ),
    ],
)
def test_the_score_is_the_last_stages_unless_one_is_given(tmp_path, lines, score, maximize):
    found = design(tmp_path, *lines)
    assert (str(found.score), found.maximize) == (score, maximize)


@pytest.mark.parametrize("axis", ["budget in [40, 2]", "budget in 2..40; trials = 3"])
def test_a_point_that_cannot_run_is_refused_once_and_by_name(tmp_path, axis):
    (error,) = refusal(tmp_path, f"sweep {{ sigma in [0.1, 1]; {axis} }}")
    assert "too small for one iteration" in error.message
    assert "at the point sigma=0.1, budget=2 of the sweep" in str(error)


def test_a_study_without_a_sweep_is_refused(tmp_path):
    (error,) = refusal(tmp_path)
    assert error.message == "the study has no `sweep` block"


def test_a_sweep_is_known_by_what_it_computes_and_not_by_its_comments(tmp_path):
    block = "sweep { sigma in [0.1, 1] }"
    key = design(tmp_path, block).key
    assert design(tmp_path, "# a remark", block).key == key
    assert design(tmp_path, block, overrides={"price": "81 $/STB"}).key != key
    assert design(tmp_path, block, "sweep { repeats = 2 }").key != key


def test_only_a_search_that_asks_for_it_is_pruned(tmp_path):
    blocks = "0.1..1; trials = 3; prune = on", "0.1..1; trials = 3"
    assert [design(tmp_path, f"sweep {{ sigma in {b} }}").prune for b in blocks] == [True, False]


@pytest.mark.parametrize(
    ("name", "setting"),
    [
        ("perturbation", lambda stage: stage.perturbation),
        ("ratio", lambda stage: stage.ratio),
        ("percentile", lambda stage: stage.measure),
        ("front", lambda stage: stage.keeping),
    ],
)
def test_each_point_of_the_projects_sweeps_changes_what_they_are_named_for(name, setting):
    found = design_sweep(Origin(PROJECT / f"studies/sweeps/{name}.wag"), None)
    plans = [compile_origin(origin_at(found.origin, point), None) for point in found.grid]
    assert len({setting(plan.stages[-1]) for plan in plans}) == found.trials > 2
    assert not found.warnings


def test_the_projects_search_is_over_two_ranges():
    found = design_sweep(Origin(PROJECT / "studies/sweeps/search.wag"), None)
    assert (len(found.axes), found.grid, found.prune, found.warnings) == (2, (), True, ())


def test_the_channel_cases_sweep_has_eighteen_points_under_one_score():
    found = design_sweep(Origin(PROJECT / "tests/cases/channel/robust.wag"), None)
    assert (found.trials, str(found.score), found.traded) == (18, "cvar(npv, 20%)", None)
