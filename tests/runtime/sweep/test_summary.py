import csv
import io

import numpy as np
import pytest

import wagopt
from wagopt.runtime.report.plots import scores
from wagopt.runtime.sweep import summary
from wagopt.runtime.sweep.result import Axis, Score, SweepResult, Trial


def test_the_front_holds_the_trials_that_none_beats_on_both_measures():
    merits = np.array([[1, 5], [2, 4], [2, 3], [3, 1], [0, 0], [3, 1]])
    assert summary.unbeaten(merits).tolist() == [True, True, False, True, False, True]


def test_sweeping_keeping_draws_the_mean_against_the_risk(sweep, store, no_reports, monkeypatch):
    drawn, draw = [], scores.front.figure
    monkeypatch.setattr(scores.front, "figure", lambda *a: drawn.append(a) or draw(*a))
    objective = "objective { maximize mean(npv); then minimize std(npv) keeping share }"
    answer = sweep(objective, "sweep { share in [100%, 80%] }")
    finals = [wagopt.load(trial["run_id"]).final for trial in answer["trials"]]
    ((risk, kept, _, labels),) = drawn
    assert (risk.label, kept.label) == ("std(npv) (million $)", "mean(npv) (million $)")
    assert 1e6 * risk.values == pytest.approx([final.std for final in finals])
    assert 1e6 * kept.values == pytest.approx([final.mean for final in finals])
    assert labels == ["share=100%", "share=80%"]
    assert answer["best"]["score"] == pytest.approx(min(final.std for final in finals))
    for name in ("front.png", "scores.png"):
        assert store.download(answer["run_id"], name).read_bytes().startswith(b"\x89PNG")


def test_users_text_stays_text_in_the_table_the_plots_and_the_page():
    values = '=1+1, "<b>"', r"$\oops{$"
    trials = [
        Trial(number=1, params={"x": values[0]}, state="finished", runs=("a",), scores=(1.0,)),
        Trial(number=2, params={"x": values[1]}, state="failed", runs=("b",), error="@<i>"),
    ]
    result = SweepResult(
        run_id="c",
        status="finished",
        name="s",
        title="<script>",
        units="field",
        axes=[Axis(name="x", values=values)],
        score=Score(measure="mean(npv)", quantity="npv", maximize=True),
        planned=2,
        trials=trials,
    )
    first, second = csv.DictReader(io.StringIO(summary.csv_text(result)))
    assert (first["x"], second["error"]) == ("'" + values[0], "'@<i>")
    page = summary.sweep_files(result)["report.html"].decode()
    assert "&lt;script&gt;" in page
    assert not any(tag in page for tag in ("<script>", "<b>", "<i>"))
