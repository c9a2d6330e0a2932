"""Studies that leave much of the small deck as it is."""

import numpy as np
import pytest
from decks import (
    DECK,
    FOLLOWING,
    edited,
    field_totals,
    run_by_hand,
    simulated,
    totals_of,
)

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

STEPS, HALF = "TSTEP\n  24*30 /\n", "TSTEP\n 12*30 /\n"
P1 = "controls { fix liquid_rate of P1 at 900 STB/day }\n"
P1_BY_HAND = "WCONPROD\n P1 OPEN LRAT 3* 900 1* 3500 /\n/"


def planned(folder, deck=DECK, blocks=""):
    (folder / "SMALL.DATA").write_text(deck)
    (folder / "study.wag").write_text(FOLLOWING.format(deck="SMALL.DATA") + blocks)
    return compile_study(read_study(folder / "study.wag"))


def refused(folder, deck=DECK, blocks=""):
    with pytest.raises(StudyError) as raised:
        planned(folder, deck, blocks)
    (error,) = raised.value.diagnostics
    return error


def later(text, deck=DECK):
    return edited((STEPS, f"{HALF}{text}\n{HALF}"), deck=deck)


def assert_as_by_hand(folder, plan, by_hand, schedule=None, since=0):
    flows = totals_of(run_by_hand(folder / "hand" / "HAND.DATA", by_hand), since)
    ours = field_totals(simulated(plan, schedule))
    np.testing.assert_allclose(ours, flows, rtol=5e-3, atol=1e-3 * flows[0])
