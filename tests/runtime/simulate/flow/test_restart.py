"""`history = restart`, against simulations that run the history again."""

from threading import Event

import pytest
from decks import DECK
from following import P1, later, planned, refused

from wagopt.runtime.simulate.flow import FlowSimulator, simulator
from wagopt.runtime.simulate.protocol import Job

VARIED = """schedule { start = 2030-12-27 }
controls { vary liquid_rate of P1 in 0..3000 STB/day from 900 STB/day }
"""
ON_FLOW, RESTART = "execution { simulator = flow }\n", "execution { history = restart }\n"


def volumes(folder, deck, blocks, jobs=1):
    plan = planned(folder, deck, VARIED + ON_FLOW + blocks)
    flow, job = FlowSimulator(plan), Job(0, plan.controls.schedule(plan.controls.start + 1))
    return [flow.simulate(job, Event()).volumes.sum(axis=0) for _ in range(jobs)][-1]


@pytest.fixture
def restarted(monkeypatch, flow):
    """For each run of Flow, whether it began on day 0."""
    runs, run_deck = [], simulator.run_deck

    def watched(program, deck, *rest):
        runs.append("SKIPREST" in deck.read_text())
        return run_deck(program, deck, *rest)

    monkeypatch.setattr(simulator, "run_deck", watched)
    return runs


def test_the_history_is_run_once_and_other_controls_get_the_same_answer(tmp_path, restarted):
    found = volumes(tmp_path, DECK, RESTART, jobs=2)
    assert restarted == [False, True, True, True]
    assert found == pytest.approx(volumes(tmp_path, DECK, ""), rel=5e-4)


def test_a_restart_that_forgets_a_closed_well_is_not_used(tmp_path, restarted, caplog):
    deck = later("WECON\n P2 0 /\n/").replace("TSTEP", "WECON\n P2 1e6 /\n/\nTSTEP", 1)
    found = volumes(tmp_path, deck, RESTART)
    assert restarted == [False, True, False]
    assert "every simulation runs the history" in caplog.text
    assert found.tolist() == volumes(tmp_path, deck, "").tolist()


def test_a_study_without_history_cannot_restart(tmp_path):
    assert "no history" in refused(tmp_path, DECK, P1 + ON_FLOW + RESTART).message
