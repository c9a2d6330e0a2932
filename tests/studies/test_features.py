"""Every study that shows a feature runs, in each of its variants, on a tiny budget."""

from pathlib import Path

import pytest

import wagopt
from wagopt.compiler import compile_study
from wagopt.dsl import read_study

STUDIES = Path(__file__).parents[2] / "studies"
FEATURES = [
    pytest.param(path, variant, id=f"{path.stem}-{variant or 'base'}")
    for path in sorted((STUDIES / "features").glob("*.wag"))
    for variant in (None, *read_study(path).variants)
]


@pytest.mark.parametrize(("path", "variant"), FEATURES)
def test_a_feature_study_improves_its_first_objective(project, no_reports, path, variant):
    result = wagopt.run(path, overrides={"budget": "60"}, variant=variant, workers=1)
    assert result.status == "finished"
    assert result.stages[0].value > result.stages[0].start_value
    assert all(stage.feasible and stage.simulations <= 60 for stage in result.stages)


@pytest.mark.parametrize(
    "path",
    [
        STUDIES / "demo.wag",
        *sorted(STUDIES.glob("features/*.wag")),
        *sorted(STUDIES.glob("templates/*.wag")),
    ],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_a_study_that_we_ship_has_no_warnings_and_takes_a_budget(path):
    plan = compile_study(read_study(path, overrides={"budget": "77"}))
    assert plan.warnings == ()
    assert {stage.budget for stage in plan.stages} == {77}
