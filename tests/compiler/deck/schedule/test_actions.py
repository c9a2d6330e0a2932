"""A study's controls beside what only Flow knows: actions, economic limits and dates."""

import pytest
from decks import DECK, ON_FLOW, before, edited, marked
from following import HALF, P1, P1_BY_HAND, STEPS, assert_as_by_hand, later, planned

RATE = edited(before("WCONINJE", P1_BY_HAND))


def with_action(body, deck=RATE, condition="FOPT > 100000"):
    return edited(
        before("WCONINJE", f"ACTIONX\n A 1 /\n {condition} /\n/\n{body}\n/\nENDACTIO"), deck=deck
    )


@pytest.mark.parametrize("body", ["WELTARG\n P1 LRAT 300 /", "WTMULT\n P1 LRAT 0.3 /"])
def test_the_studys_next_target_stands_above_an_actions(tmp_path, flow, body):
    deck = with_action(body)
    plan = planned(tmp_path, deck, P1 + "schedule { step = 360 days }\n" + ON_FLOW)
    assert any("can overrule the study's control of P1" in w.message for w in plan.warnings)
    schedule = plan.controls.schedule(plan.controls.start)
    schedule.target[1, 1] *= 2
    assert_as_by_hand(tmp_path, plan, later("WELTARG\n P1 LRAT 1800 /\n/", deck), schedule)


def test_so_does_a_limit_that_the_deck_sets_again(tmp_path, flow):
    deck = later("WELTARG\n P1 BHP 3500 /\n/", with_action("WELTARG\n P1 BHP 3750 /"))
    assert_as_by_hand(tmp_path, planned(tmp_path, deck, P1 + ON_FLOW), deck)


def test_an_additive_does_not_open_an_injector_that_an_action_has_shut(tmp_path, flow):
    traced = edited(
        before("GRID", "TRACERS\n 0 1 /"),
        before("SOLUTION", "TRACER\n T1 WAT /\n/"),
        before("SUMMARY", "TBLKFT1\n 60*0 /"),
    )
    deck = later("WTRACER\n I1 T1 1 /\n/", with_action("WELOPEN\n I1 SHUT /", traced))
    blocks = "controls { fix water_rate of I1 at 3000 STB/day }\n" + ON_FLOW
    assert_as_by_hand(tmp_path, planned(tmp_path, deck, blocks), deck)


@pytest.mark.parametrize("start", ["", "schedule { start = 2030-02-01 }\n"])
def test_a_time_of_day_moves_no_later_date(tmp_path, flow, start):
    dates = "".join(f" 1 {month} 2030 /\n" for month in ("FEB", "MAR", "APR", "MAY"))
    deck = with_action("WELOPEN\n 'P*' SHUT /", condition="MNTH = MAR")
    deck = edited((STEPS, f"DATES\n 10 JAN 2030 08:00:00 /\n{dates}/\n"), deck=deck)
    plan = planned(tmp_path, deck, start + "execution { simulator = flow }")
    assert_as_by_hand(tmp_path, plan, deck, since=31 if start else 0)


PAIRED = edited(
    ("  'P1' 'G'", "  'G1' 'G' 1 1 1* 'GAS' /\n  'P1' 'G'"),
    ("  'P*' 2* 1 3", "  'G1' 2* 1 3 'OPEN' 2* 0.5 /\n  'P*' 2* 1 3"),
)
PAIR = """wells { injector C = pair(water = I1, gas = G1) }
schedule { injection = wag(cycles = 1) }
controls { fix bhp of C at 5000 psi }
"""
HISTORY = "schedule { start = 2030-07-01 }\n" + P1
SHUT_AND_OPENED = f"WELOPEN\n P1 SHUT 0 0 0 /\n/\n{HALF}WELOPEN\n P1 OPEN 0 0 1 /\n/"


@pytest.mark.parametrize(
    ("deck", "blocks", "said", "at"),
    [
        (with_action("WELOPEN\n P1 SHUT /"), HISTORY, "closes P1 before day 0", "P"),
        (edited(before("TSTEP", "WECON\n P1 9 /\n/")), HISTORY, "closes P1 before day 0", "P"),
        (later("WELOPEN\n I1 SHUT /\n/", PAIRED), PAIR, "has I1 shut with the other", "I"),
        (later("WCONINJE\n G1 GAS OPEN BHP 2* 6000 /\n/", PAIRED), PAIR, "G1 inject only in", "G"),
        (later(SHUT_AND_OPENED, RATE), P1, "has P1 shut for a time", "P"),
    ],
)
def test_what_the_study_opens_or_shuts_against_the_deck_is_said(tmp_path, deck, blocks, said, at):
    found = planned(tmp_path, deck, blocks + ON_FLOW).warnings
    assert [marked(each) for each in found if said in each.message] == [at]


def test_a_well_that_an_action_opens_is_not_said_to_stay_shut(tmp_path):
    deck = with_action("WELOPEN\n P2 OPEN /", edited(before("TSTEP", "WELOPEN\n P2 SHUT /\n/")))
    assert not any("P2" in each.message for each in planned(tmp_path, deck, P1 + ON_FLOW).warnings)


def test_a_step_of_no_length_and_an_efficiency_over_1_are_taken_as_flow_takes_them(tmp_path, flow):
    deck = edited((STEPS, "WEFAC\n P1 1.05 /\n/\nTSTEP\n 30 0 30 /\n"), deck=DECK)
    assert_as_by_hand(tmp_path, planned(tmp_path, deck, ON_FLOW), deck)
