import html
import re
from dataclasses import replace

import numpy as np
import pytest
from reports import MARKUP, optimized, plan_of

from wagopt.runtime.display.wording import money
from wagopt.runtime.report import answer
from wagopt.runtime.report.plots import style
from wagopt.runtime.report.run_report import run_files
from wagopt.runtime.result import Failure, Values


@pytest.fixture
def page(monkeypatch):
    """A run's page. Its figures are built, but not turned into pixels."""
    monkeypatch.setattr(style.Plot, "__call__", lambda plot, *a: plot.figure(*a) and b"PNG")
    return lambda *run: run_files(*run)["report.html"].decode("ascii")


def sections(text):
    parts = re.findall(r"<h2>(.*?)</h2>(.*?)</section>", text, re.DOTALL)
    return {title: "<img" in body for title, body in parts}


def values(*npv):
    return Values(npv=npv, oil_produced=npv, co2_stored=npv)


def test_a_report_opens_with_the_answer_and_needs_no_other_file(done, page):
    text, result = page(*done), done.result
    opening = text.partition("<section>")[0]
    gain = 100 * (sum(result.final.npv) / sum(result.initial.npv) - 1)
    assert f"Gain in mean NPV<strong>+{gain:.1f}%" in opening
    assert f"Risk: worst NPV of 3<strong>{money(min(result.final.npv))}" in opening
    assert "Gain on 2 held-out realizations" in opening
    assert "Why it stopped<strong>Budget spent" in opening
    drawn = [
        "Project",
        "Limits",
        "Convergence",
        "NPV distribution",
        "Controls",
        "WAG cycles",
        "Production",
    ]
    drawn += ["Wells and layers", "Maps"]
    listed = ["Cash flow", "Total variation", "Realizations", "Settings"]
    assert sections(text) == dict.fromkeys(drawn, True) | dict.fromkeys(listed, False)
    assert set(re.findall(r'(?:src|href)="(\w*)', text)) == {"data"}
    assert MARKUP not in text
    assert html.unescape(re.search("<h1>(.*)</h1>", text)[1]) == MARKUP


def test_a_run_that_has_simulated_nothing_has_a_report_that_says_so(done, page):
    nothing = {"history": (), "stages": (), "initial": None, "held_out": None}
    result = done.result.model_copy(update=nothing | {"status": "failed", "error": "<disk> full"})
    text = page(done.plan, result, (), ())
    assert "The run failed: &lt;disk&gt; full" in text
    assert [title for title, drawn in sections(text).items() if drawn] == [
        "Controls",
        "WAG cycles",
        "Maps",
    ]


def test_what_a_simulator_cannot_tell_is_named_and_left_out(done, page):
    unknown = [replace(realization, reservoir=None) for realization in done.plan.realizations]
    after = [replace(production, detail=None) for production in done.after]
    text = page(replace(done.plan, realizations=unknown), done.result, done.before, after)
    for gap in (
        "no volumes per well",
        "no permeability map",
        "no map of remaining oil",
        "no ratios",
    ):
        assert gap in text


def test_one_realization_with_every_injector_shut_has_no_risk_and_no_ratio(page):
    shut = "controls { fix gas_rate of I1 at 0 Mscf/day; fix water_rate of I1 at 0 STB/day }"
    text = page(*optimized(plan_of("ensemble { realizations = 1 }", "let budget = 6", shut)))
    assert "Risk<strong>Not measured" in text
    assert "<td>no gas</td>" in text
    assert "NPV distribution" not in sections(text)


def test_whatever_weakens_the_answer_is_warned_of(done):
    first = done.result.stages[0].model_copy(update={"feasible": False, "message": "It broke."})
    held = done.result.held_out.model_copy(update={"final": values(0, 0)})
    failure = Failure(realization="r", reason="", recovered=True, log="")
    changes = {"stages": (first,), "held_out": held, "failures": (failure,), "status": "pruned"}
    assert answer.warnings(done.result.model_copy(update=changes)) == [
        "The run has not finished. These are its best controls so far.",
        "Stage 1: It broke.",
        "On the held-out realizations these controls do worse than the start.",
        "1 simulation failed, 0 of them twice.",
    ]


@pytest.mark.parametrize(
    ("start", "end", "text"), [(200, 250, "+25.0%"), (-200, -100, "+50.0%"), (0, 70, "$70")]
)
def test_a_gain_is_positive_from_a_loss_and_in_dollars_from_nothing(start, end, text):
    assert answer.gain_text(values(start), values(end)) == text


def test_the_projects_table_has_weighted_percentiles_and_its_cash_adds_up_to_the_npv(page):
    lines = "ensemble { weights = [1, 1, 3] }", "economics { capital = 30 MM$; tax = 30% }"
    done = optimized(plan_of(*lines, "let budget = 9", "schedule { start = 2031-07-01 }"))
    text, npv = page(*done), np.repeat(done.result.final.npv, [1, 1, 3]) / 1e6

    def row(label):
        return re.findall("<td>(.*?)</td>", re.search(f"<tr><td>{label}</td>(.*)</tr>", text)[1])

    unit, *figures, _ = row("NPV")
    assert unit == "million $"
    expected = [*np.quantile(npv, [0.1, 0.5, 0.9]), npv.mean()]
    assert list(map(float, figures)) == pytest.approx(expected, rel=1e-3)
    assert float(row("Total")[-1]) == pytest.approx(npv.mean(), abs=0.006)
    assert [year for year in range(2030, 2035) if f"<td>{year}</td>" in text] == [2031, 2032, 2033]
