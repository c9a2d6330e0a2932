"""`wag init --deck` writes a study whose start is what the deck does."""

import json

import numpy as np
import pytest
from decks import DECK, edited, field_totals, run_by_hand, simulated, totals_of

from wagopt.compiler import compile_study
from wagopt.dsl import read_study

STEPS, HALF = "TSTEP\n  24*30 /\n", "TSTEP\n 12*30 /\n"
CHANGING = edited(
    (
        STEPS,
        "TSTEP\n 5*30 /\nWCONINJE\n I1 GAS OPEN RATE 2000 1* 6000 /\n/\nTSTEP\n 7*30 /\n"
        f"WELTARG\n P1 BHP 3000 /\n/\nWELOPEN\n P2 SHUT /\n/\n{HALF}",
    )
)
HISTORY = "WCONHIST\n 'P*' OPEN RESV 500 100 /\n/\nWCONINJH\n I1 WATER OPEN 900 /\n/\n" + HALF


def written(wag, project, deck):
    (project / "my decks").mkdir()
    (project / "my decks" / "2-SMALL.DATA").write_text(deck)
    done = wag("init", "field", "--deck", "my decks/2-SMALL.DATA")
    assert done.status == 0, done.err
    assert wag("fmt", "--check", "field/study.wag").status == 0
    return project / "field" / "study.wag"


@pytest.mark.parametrize(
    "deck", [DECK, CHANGING, DECK.replace("'P2'", "'P-2 H'")], ids=["steady", "changing", "names"]
)
def test_the_study_starts_from_what_the_deck_does(wag, project, flow, deck):
    plan = compile_study(read_study(written(wag, project, deck)), simulator="flow")
    assert len({series.well for series in plan.controls.series}) == 3 - (deck is CHANGING)
    flows = totals_of(run_by_hand(project / "hand" / "HAND.DATA", deck))
    np.testing.assert_allclose(field_totals(simulated(plan)), flows, rtol=2e-3)


@pytest.mark.parametrize(
    ("deck", "lifetime"),
    [
        (edited(("WCONPROD", HISTORY + "WCONPROD")), 720),
        (DECK[: DECK.index("WCONPROD")] + HISTORY, 1825),
    ],
    ids=["and a forecast", "alone"],
)
def test_a_history_is_kept(wag, project, deck, lifetime):
    study = read_study(written(wag, project, deck))
    assert str(study.schedule.start) == "2030-12-27"
    plan = compile_study(study)
    assert plan.controls.step_days[-1] == lifetime and len(plan.controls.series) == 3


def test_a_deck_beyond_the_builtin_simulator_runs_on_flow_and_gains_over_its_own_schedule(
    wag, project, flow, no_reports
):
    action = "ACTIONX\n A 1 /\n FOPT > 900000 /\n/\nWELOPEN\n P2 SHUT /\n/\nENDACTIO\n"
    deck = edited((STEPS, action + "TSTEP\n 12*30 /\n"))
    study = written(wag, project, deck)
    assert "simulator = flow  # the built-in simulator does not model ACTIONX" in study.read_text()
    run = json.loads(wag("run", study, "--set", "budget=10", "--json").out)
    assert run["deck"]["mean"] == pytest.approx(run["initial"]["mean"], rel=1e-3)
    assert run["gain_over_deck"] > 1


def test_nothing_is_overwritten_and_a_bad_deck_leaves_no_study(wag, project):
    study = written(wag, project, DECK)
    study.write_text("mine")
    assert wag("init", study, "--deck", "my decks/2-SMALL.DATA").status == 2
    assert study.read_text() == "mine"
    (project / "BAD.DATA").write_text(DECK.replace("'P*' 'OPEN'", "'P9' 'OPEN'"))
    done = wag("init", "--deck", "BAD.DATA")
    assert done.status == 2 and "BAD.DATA:" in done.err and not (project / "study.wag").exists()
