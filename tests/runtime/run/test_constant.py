"""`baseline = constant`, and runs with nothing to vary."""

import csv
import json
from collections import defaultdict
from pathlib import Path

import pytest

import wagopt
from wagopt.runtime.origin import Origin
from wagopt.runtime.run.events import BaselineSimulated
from wagopt.runtime.run.lifecycle import advance_run, create_run

pytestmark = pytest.mark.usefixtures("short_iterations")

BASELINE = "optimizer { baseline = constant }\n"
FIXED = """controls {
  fix bhp of producers at 3000 psi; fix icv of producers at 1
  fix gas_rate of injectors at 4 MMscf/day; fix water_rate of injectors at 1500 STB/day
}
"""


def extend(study, text):
    study.write_text(study.read_text() + text)


def test_the_baseline_is_constant_and_the_run_goes_on_from_it(tiny_study, wag):
    extend(
        tiny_study, BASELINE + "controls { vary half_cycle of I1 in 30..330 days from 180 days }"
    )
    found = json.loads(wag("run", tiny_study, "--json").out)
    baseline, final = found["baseline"], found["stages"][0]
    values, lengths = defaultdict(set), defaultdict(list)
    with Path(baseline["controls"]).open() as file:
        for row in csv.DictReader(file):
            values[row["well"], row["control"]].add(row["value"])
            lengths[row["control"]].append(float(row["end_day"]) - float(row["start_day"]))
    assert len(values) == 10 and all(len(each) == 1 for each in values.values())
    first, second = lengths["gas_rate"]
    assert first == pytest.approx(second) and first != pytest.approx(180)
    again = wagopt.simulate(tiny_study, controls=baseline["controls"]).realizations
    assert [one.npv for one in again] == pytest.approx(baseline["npv"], rel=1e-5)
    start = wagopt.simulate(tiny_study).realizations
    assert [one.npv for one in start] == pytest.approx(found["initial"]["npv"])
    assert found["initial"]["mean"] < baseline["mean"] < final["mean"]
    assert found["gain_over_baseline"] == pytest.approx(
        100 * (final["mean"] / baseline["mean"] - 1)
    )
    assert max(found["simulations"], baseline["simulations"]) <= 40
    assert "Against the best constant plan" in wag("resume", found["run_id"]).out
    report = wagopt.load().controls.with_name("report.html").read_text()
    assert "Gain over the best constant plan" in report


@pytest.mark.usefixtures("no_reports")
def test_a_run_stopped_within_its_baseline_resumes_to_the_same_result(tiny_study, store):
    extend(tiny_study, BASELINE)
    whole = wagopt.run(tiny_study)
    origin = Origin(tiny_study)
    plan = origin.compile(origin.read())
    run_id, seen = create_run(store, plan, origin), []

    def listener(event):
        if isinstance(event, BaselineSimulated):
            seen.append(event.simulations)
            if len(seen) == 20:
                raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        advance_run(store, run_id, plan, listener=listener)
    resumed = advance_run(store, run_id, plan, listener=listener)
    assert 15 < seen[20] <= 20
    assert (resumed.baseline, resumed.stages) == (whole.baseline, whole.stages)


def test_a_study_with_nothing_to_vary_is_stored_and_compared(tiny_study, wag):
    optimized = json.loads(wag("run", tiny_study, "--json").out)
    extend(tiny_study, FIXED + BASELINE + "optimizer { budget = 1 }")
    done = wag("run", tiny_study, "--json")
    found = json.loads(done.out)
    assert "warning" not in done.err
    assert (found["simulations"], found["stages"][0]["stop_reason"]) == (3, "nothing_to_vary")
    simulated = wagopt.simulate(tiny_study).realizations
    assert found["stages"][0]["npv"] == pytest.approx([one.npv for one in simulated])
    assert wag("compare", found["run_id"], optimized["run_id"]).status == 0
    assert wag("export", found["run_id"]).status == 0
