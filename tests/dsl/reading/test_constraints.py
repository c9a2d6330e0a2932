"""`subject to` and `weights`, from the text to the Plan."""

from pathlib import Path

import pytest

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.syntax.formatter import format_text

TINY = (Path(__file__).parents[2] / "tiny.wag").read_text()


@pytest.fixture
def planned(tmp_path):
    def plan(text):
        (tmp_path / "study.wag").write_text(TINY + text, encoding="utf-8")
        return compile_study(read_study(tmp_path / "study.wag"))

    return plan


def objective(*lines):
    return "objective {\n" + "\n".join(["maximize mean(npv)", *lines]) + "\n}\n"


@pytest.mark.parametrize(
    ("line", "floor", "bound"),
    [
        ("mean(co2_stored) >= 400000 tonnes", True, 4e5),
        ("MEAN(co2_stored)≥4e8 kg", True, 4e5),
        ("quantile(water_produced, 90%) ≤ 2 MMSTB", False, 317974.59),
        ("worst(npv)>=-5 $", True, -5),
        ("std(gas_injected) <= limit", False, 28316.85),
    ],
)
def test_a_bound_reaches_every_stage_in_inside_units(planned, line, floor, bound):
    text = "let limit = 1 MMscf\n" + objective(f"Subject To {line}", "then maximize worst(npv)")
    first, second = planned(text).stages
    (constraint,) = first.constraints
    assert (constraint.floor, constraint.bound) == (floor, pytest.approx(bound))
    assert second.constraints == first.constraints
    assert planned(format_text(text, Path("a.wag"))).hash == planned(text).hash


def test_a_bound_joins_the_hash_whatever_its_unit(planned):
    free = planned(objective()).hash
    same, again, other = (
        planned(objective(f"subject to mean(co2_stored) >= {bound}")).hash
        for bound in ("4 tonnes", "4000 kg", "5 tonnes")
    )
    assert same == again and len({free, same, other}) == 3


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (objective("subject to mean(co2_stored) >= 4"), "has no unit"),
        (objective("subject to mean(co2_stored) >= 4 STB"), "needs a mass"),
        (objective("subject to mean(co2_stored) >= -4 tonnes"), "must be at least 0"),
        (objective("subject to mean(co2_stored) > 4 tonnes"), "a floor is written `>=`"),
        (objective("subject to mean(co2_stored) = 4 tonnes"), "expected `<=` or `>=`"),
        (objective("subject to co2_stored >= 4 tonnes"), "write `mean(co2_stored)`"),
        (objective("subject mean(npv) >= 4 $"), "expected `to`"),
        (objective("subject to mean(npv) >= 4 $ and std(npv) <= 1 $"), "its own line"),
        ("objective { maximize mean(npv) subject to mean(npv) >= 4 $ }", "its own line"),
        (objective("subject to mean(npv) >= 4 $", "subject to mean(npv) >= 5 $"), "two floors"),
        (objective("subject to mean(npv) >= 4 $", "subject to mean(npv) <= 3 $"), "no room"),
        ("objective { subject to mean(npv) >= 4 $ }", "nothing to maximize"),
        ("optimizer { subject to mean(npv) >= 4 $ }", "it belongs in `objective`"),
        ("ensemble { realizations = 1 }\n" + objective("subject to std(npv) <= 4 $"), "risk"),
        (objective("then maximize worst(npv) { baseline = constant }"), "by the first stage"),
        ("ensemble { weights = [1, 2] }", "one value for each realization, which is 3"),
        ("ensemble { weights = [1, 2, 0] }", "must be above 0"),
    ],
)
def test_a_mistake_is_explained(planned, text, said):
    with pytest.raises(StudyError) as refused:
        planned(text)
    assert said in str(refused.value) and len(refused.value.diagnostics) == 1


def test_weights_are_shared_out_among_the_realizations_that_count(planned):
    plan = planned("ensemble { realizations = 4; held_out = 2; weights = [10%, 30%, 30%, 30%] }")
    assert plan.probabilities() == pytest.approx((0.25, 0.75))
    assert plan.probabilities([2, 3]) is None
