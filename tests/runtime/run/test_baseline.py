import json

import numpy as np
import pytest
from decks import edited, run_by_hand, totals_of, write_study
from mishaps import meddle_with_simulations

import wagopt
from wagopt.compiler.plan.schedule import FOLLOW
from wagopt.runtime.report import answer
from wagopt.runtime.simulate.protocol import SimulationError

pytestmark = pytest.mark.usefixtures("no_reports")
SHORT = "optimizer { ratio = 2:1; budget = 8 }\n"
# The study starts from 3,000 STB/day.
SLOW = edited(("'RATE' 3000", "'RATE' 1000"))


def follows(job):
    return bool(np.all(job.schedule.mode == FOLLOW))


def test_the_decks_npv_is_plain_flows_and_the_gain_over_it_is_reported(flow, project, wag, store):
    study = write_study(project, SLOW, SHORT + "economics { discount = 0 %/year }")
    found = json.loads(wag("run", study, "--json").out)
    oil, _, _, water, _ = totals_of(run_by_hand(project / "plain" / "SMALL.DATA", SLOW))
    deck, final = found["deck"]["mean"], found["stages"][0]["mean"]
    assert deck == pytest.approx(80 * oil - 5 * water, rel=0.02)
    assert deck < 0.8 * found["initial"]["mean"]
    assert found["gain_over_deck"] == pytest.approx(100 * (final / deck - 1))
    metrics = store.find().metrics
    assert (metrics["deck_npv_mean"], metrics["gain_over_deck"]) == (deck, found["gain_over_deck"])
    gain = f"{found['gain_over_deck']:+.1f}%"
    assert gain in wag("resume", found["run_id"]).out.partition("Against the deck's schedule")[2]
    assert gain in [headline.value for headline in answer.headlines(wagopt.load())]


def test_it_is_simulated_once_and_outside_the_budget(project, monkeypatch):
    jobs = []
    meddle_with_simulations(monkeypatch.setattr, lambda _, job: job.detail or jobs.append(job))
    first = wagopt.run(write_study(project, SLOW, SHORT))
    longer = wagopt.resume(first.run_id, budget=14)
    assert sum(map(follows, jobs)) == 1
    assert (longer.deck, longer.simulations) == (first.deck, len(jobs) - 1)


def test_if_it_fails_the_run_says_so_and_goes_on(project, wag, monkeypatch):
    def fail(_, job):
        if follows(job):
            raise SimulationError("no convergence")

    meddle_with_simulations(monkeypatch.setattr, fail)
    finished = wag("run", write_study(project, SLOW, SHORT), "--json")
    found = json.loads(finished.out)
    assert (finished.status, found["deck"], found["gain_over_deck"]) == (0, None, None)
    assert found["deck_error"].endswith("no convergence")
    assert "warning: The gain over the deck's own schedule is not known" in finished.err


def test_a_schedule_that_the_simulator_cannot_follow_is_named_with_its_line(project):
    deck = edited(("'P*' 'OPEN' 'BHP' 5* 3500", "'P*' 'OPEN' 'CRAT' 2000 4* 3500"))
    result = wagopt.run(write_study(project, deck, SHORT))
    line = deck[: deck.index("CRAT")].count("\n") + 1
    assert (result.status, result.deck) == ("finished", None)
    assert f"(SMALL.DATA, line {line})" in answer.warnings(result)[0]


def test_a_report_warns_of_controls_that_lose_to_the_deck(project):
    poor = "controls { vary water_rate of injectors in 0..500 STB/day from 300 STB/day }\n"
    result = wagopt.run(write_study(project, more=SHORT + poor))
    assert result.gain_over_deck < 0
    assert any("lower NPV than the deck's" in text for text in answer.warnings(result))
