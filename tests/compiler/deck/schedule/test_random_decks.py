"""Random decks, followed by each simulator, against plain Flow.

`WAG_RANDOM_DECKS=300` tries that many, half of them fields, in place of a quick sample.
"""

import os
import re
from subprocess import TimeoutExpired

import numpy as np
import pytest
from decks import FOLLOWING, deck_totals, run_by_hand, simulated, totals_of
from random_decks import FIRST_FIELD, random_deck

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.simulate.flow.programs import DRAWDOWN_CHECK

HALF = int(os.environ.get("WAG_RANDOM_DECKS", "12")) // 2
SEEDS = [*range(HALF), *range(FIRST_FIELD, FIRST_FIELD + HALF)]


def errors(ours, flows):
    """Of each stream as a share of Flow's. Water counts as a share of all liquid produced."""
    oil, water, gas, water_injected, gas_injected = flows
    liquid = oil + water
    scales = [oil, liquid, gas, max(water_injected, liquid), max(gas_injected, gas)]
    return np.abs(ours - flows) / np.maximum(scales, 1.0)


def followed(folder, blocks, simulator):
    (folder / "random.wag").write_text(FOLLOWING.format(deck="RANDOM.DATA") + blocks)
    plan = compile_study(read_study(folder / "random.wag"), simulator=simulator)
    production = simulated(plan, detail=True)
    return deck_totals(plan, production), plan, production


def plain_flow(folder, text, flags=()):
    """Its totals, and any fault of its own that makes them no reference. None if it gave up."""
    try:
        vectors = run_by_hand(folder / "RANDOM.DATA", text, flags, timeout=90)
    except TimeoutExpired:  # it usually takes a second
        return None
    except AssertionError as error:
        if "failed to converge" not in str(error):
            raise
        return None
    vectors["FOPT"] -= vectors["FOIT"]  # oil that a producer injects never existed
    oil = vectors["FOIP"] + vectors["FOPT"]
    if abs(oil[-1] - oil[0]) > 0.001 * vectors["FOPT"][-1]:
        return totals_of(vectors), "it loses oil that crosses through an injector"
    if "Problematic well(s) were shut" in (folder / "RANDOM.PRT").read_text():
        return totals_of(vectors), "it shuts a well for which its solver does not converge"
    return totals_of(vectors), None


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("controlled", [False, True])
def test_a_random_deck_gives_what_plain_flow_gives(tmp_path, flow, seed, controlled):
    deck = random_deck(seed)
    # A study that controls a well has Flow check for drawdown more often.
    blocks, flags = (deck.controls, (DRAWDOWN_CHECK,)) if controlled else ("", ())
    flows, fault = plain_flow(tmp_path, deck.text, flags) or pytest.skip("Flow gives up")
    totals, plan, production = followed(tmp_path, blocks, "flow")
    if controlled and (fault or any("m3/day" in warning.message for warning in plan.warnings)):
        pytest.skip("the study corrects a fault of Flow's")
    assert errors(totals, flows).max() < 0.005
    if np.nanmax(production.detail.oil_saturation) > 1.001:
        fault = "its aquifer takes water that is not there"
    try:
        error = errors(followed(tmp_path, blocks, "builtin")[0], flows).max()
    except StudyError as refused:
        for found in refused.diagnostics:
            name = re.match("the built-in simulator does not model ([A-Z]+)", found.message)
            assert name and name[1] in deck.text, found
        return
    if fault and error >= 0.02:
        pytest.skip(f"{error:.1%} from Flow, but {fault}")
    assert error < 0.02
