"""Each quantity, from an objective to what the user reads."""

import json
from statistics import fmean

import pytest

import wagopt
from wagopt.dsl.choices import METHODS, STATISTICS
from wagopt.runtime.optimize.directions import FORMULAS
from wagopt.runtime.optimize.measures import WEIGHTS
from wagopt.runtime.report.plots.convergence import convergence
from wagopt.runtime.stored.load import load_plan

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")


@pytest.mark.parametrize(
    ("quantity", "words", "unit"),
    [("water_produced", "Water produced", "STB"), ("gas_injected", "Gas injected", "Bscf")],
)
def test_a_volume_is_minimized_and_shown_in_the_users_units(
    tiny_study, wag, store, quantity, words, unit
):
    tiny_study.write_text(tiny_study.read_text() + f"objective {{ minimize mean({quantity}) }}")
    found = json.loads(wag("run", tiny_study, "--json").out)
    start, end = (
        fmean(getattr(one, quantity) for one in wagopt.simulate(tiny_study, **given).realizations)
        for given in ({}, {"controls": found["controls"]})
    )
    assert found["stages"][0]["value"] == pytest.approx(end)
    assert end < 0.8 * start
    assert f"Mean {words.lower()}" in wag("resume", found["run_id"]).out
    result = wagopt.load()
    assert fmean(getattr(result.final, quantity)) == pytest.approx(result.stages[0].value)
    (axes,) = convergence.figure(result, load_plan(store, result.run_id).stages).axes
    assert axes.get_ylabel().startswith(words)
    assert unit in axes.get_ylabel()


def test_every_statistic_and_direction_has_its_formula():
    assert WEIGHTS.keys() == STATISTICS.keys()
    assert FORMULAS.keys() == {
        m for m, kind in METHODS.items() if kind.algorithm.endswith("Ascent")
    }
