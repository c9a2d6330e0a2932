"""`subject to` and `weights` in whole runs of one CO2 pattern."""

import json
from pathlib import Path

import numpy as np
import pytest

import wagopt

pytestmark = pytest.mark.usefixtures("no_reports")
PATTERN = Path(__file__).parents[2] / "cases" / "pattern" / "pattern.wag"


@pytest.fixture
def run(project, wag):
    def of(*bounds, more="", budget=1000):
        lines = ["maximize mean(npv)", *(f"subject to {bound}" for bound in bounds)]
        text = f'include "{PATTERN.as_posix()}"\n{more}\nobjective {{ {"; ".join(lines)} }}'
        Path("study.wag").write_text(text)
        done = wag("run", "study.wag", "--json", "--set", f"budget={budget}", "--workers", 1)
        assert done.status == 0
        found = json.loads(done.out)
        return (
            found,
            wagopt.simulate("study.wag", controls=found["controls"]).realizations,
            done.err,
        )

    return of


def test_a_floor_on_stored_co2_above_the_free_optimums_is_met_and_binds(run):
    free, realizations, _ = run()
    floor = 1.15 * np.mean([one.co2_stored for one in realizations])
    found, realizations, _ = run(f"mean(co2_stored) >= {floor} tonnes")
    (stage,) = found["stages"]
    assert floor <= np.mean([one.co2_stored for one in realizations]) <= 1.01 * floor
    assert stage["feasible"] and stage["constraints"][0]["binds"]
    assert 0.97 * free["stages"][0]["mean"] < stage["mean"] < free["stages"][0]["mean"]


def test_a_ceiling_on_utilization_holds_for_the_weighted_mean(run):
    more = "ensemble { weights = [1, 1, 4] }\nfacilities { recycle = 50% }"
    found, realizations, _ = run("mean(co2_utilization) <= 1 Mscf/STB", more=more, budget=150)
    (stage,), weights = found["stages"], [1, 1, 4]
    ratios = [one.co2_purchased / one.oil_produced for one in realizations]
    assert stage["constraints"][0]["value"] == pytest.approx(np.average(ratios, weights=weights))
    assert 0.99 <= np.average(ratios, weights=weights) <= 1
    mean = np.average([one.npv for one in realizations], weights=weights)
    assert (stage["value"], stage["mean"]) == pytest.approx((mean, mean))


def test_a_floor_out_of_reach_is_said_with_its_shortfall(run, wag):
    found, realizations, err = run("mean(co2_stored) >= 400000 tonnes", budget=60)
    (stage,), stored = found["stages"], np.mean([one.co2_stored for one in realizations])
    (constraint,) = stage["constraints"]
    assert not (stage["feasible"] or constraint["met"])
    assert constraint["shortfall"] == pytest.approx(400_000 - stored)
    assert f"which is {400_000 - stored:.0f} tonnes" in err
    assert "not met, by" in wag("resume", found["run_id"]).out
