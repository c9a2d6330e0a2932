"""A study that repeats what a deck does must get what Flow gets from the deck itself."""

import numpy as np
import pytest
from decks import (
    DECK,
    ON_FLOW,
    PSI,
    before,
    compiled,
    edited,
    field_totals,
    refusals,
    run_by_hand,
    simulated,
    totals_of,
)

STEPS = "TSTEP\n  24*30 /\n"
PRODUCERS = "WCONPROD\n  'P*' 'OPEN' 'BHP' 5* 3500 /\n/\n"
INJECTOR = "WCONINJE\n  'I1' 'WATER' 'OPEN' 'RATE' 3000 1* 6000 /\n/\n"
HALF = "TSTEP\n 12*30 /\n"


def assert_as_by_hand(folder, deck, more="", by_hand=None, since=0):
    ours = field_totals(simulated(compiled(folder, deck, ON_FLOW + more)))
    flows = totals_of(run_by_hand(folder / "hand" / "HAND.DATA", by_hand or deck), since)
    np.testing.assert_allclose(ours, flows, rtol=5e-3, atol=1e-3 * flows[0])


def test_wells_come_from_the_deck(tmp_path):
    wells = compiled(tmp_path).wells
    assert [(well.name, well.injector) for well in wells] == [
        ("I1", True),
        ("P1", False),
        ("P2", False),
    ]
    assert wells[1].cells.tolist() == [[4, 3, 0], [4, 3, 1], [4, 3, 2]]
    assert [well.bhp_limit / PSI for well in wells] == pytest.approx([6000, 3500, 3500])


def test_a_well_that_the_deck_keeps_shut_stays_shut_unless_the_study_names_it(tmp_path):
    deck = edited(before("TSTEP", "WELOPEN\n P2 SHUT /\n/"))
    plan = compiled(tmp_path, deck)
    assert [well.name for well in plan.wells] == ["I1", "P1"]
    assert plan.warnings[0].message.startswith("P2 stays shut")
    assert len(compiled(tmp_path, deck, "controls { fix bhp of p2 at 3000 psi }").wells) == 3


def test_completions_restated_unchanged_are_no_change(tmp_path):
    again = "COMPDAT\n 'P*' 2* 1 3 'OPEN' 2* 0.5 /\n/\n"
    plan = compiled(
        tmp_path, edited((STEPS, HALF + again + PRODUCERS + HALF)), "icvs { zones = [1] }\n"
    )
    assert plan.realizations[0].reservoir


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        (before("TSTEP", "GCONPROD\n G ORAT 100 /\n/"), "GCONPROD still applies"),
        (before("TSTEP", "WCONHIST\n P1 OPEN ORAT 100 /\n/"), "replaces the history"),
        (("5* 3500 /", "5* 3500 200 /"), "tubing-head pressure limit of P1 and P2"),
        (("5* 3500 /", "3* 800 1* 3500 /"), "rate limit of P1 and P2"),
        (("3000 1* 6000", "3000 2900 6000"), "rate limit of I1"),
        ((STEPS, f"{HALF}WELOPEN\n P2 SHUT /\n/\n{HALF}"), "has P2 shut for a time"),
        ((INJECTOR, HALF + INJECTOR), "has I1 shut for a time"),
        ((STEPS, f"{HALF}WCONINJE\n P2 WATER OPEN RATE 1 /\n/\n{HALF}"), "P2 stays a producer"),
    ],
)
def test_what_the_study_overrides_or_cannot_override_is_said(tmp_path, change, warning):
    (found,) = compiled(tmp_path, edited(change), ON_FLOW).warnings
    assert warning in found.message


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        (ON_FLOW + "schedule { start = 2029-01-01 }", "starts later than this, on 2030-01-01"),
        (ON_FLOW + "schedule { start = 2033-01-01 }", "ends before this, on 2031-12-22"),
        ("wells { injector W = pair(water = I1, gas = P1) }", "P1 is a producer"),
        ("wells { injector W = pair(water = I1, gas = I7) }", "no completed well `I7`"),
    ],
)
def test_a_study_that_does_not_fit_its_deck_is_refused_in_the_study(tmp_path, more, cause):
    (error,) = refusals(tmp_path, DECK, more)
    assert cause in error.message and error.place.file.name == "small.wag"


@pytest.mark.parametrize(
    ("steps", "until_start"),
    [
        ("DATES\n 1 APR 2030 /\n 1 JLY 2030 /\n/\n", None),
        ("DATES\n 1 APR 2030 /\n 1 JAN 2031 /\n/\n", "TSTEP\n 90 91 /\n"),
        ("TSTEP\n 9*90 /\n", "TSTEP\n 90 90 1 /\n"),
    ],
    ids=["at its end", "between dates", "within a step"],
)
def test_history_is_kept_up_to_the_start_and_earns_nothing(tmp_path, flow, steps, until_start):
    history = "WCONHIST\n P1 OPEN ORAT 900 /\n P2 OPEN ORAT 300 /\n/\n"
    history += "WCONINJH\n I1 WATER OPEN 2000 /\n/\n"
    own = PRODUCERS + INJECTOR + STEPS
    by_hand = edited((own, history + (until_start or steps) + own))
    start = "schedule { start = 2030-07-01 }"
    assert_as_by_hand(tmp_path, edited((own, history + steps)), start, by_hand, since=181)


def test_a_well_drilled_later_and_a_workover_keep_their_dates(tmp_path, flow):
    later = "WELSPECS\n P3 G 1 4 1* OIL /\n/\nCOMPDAT\n P3 2* 1 3 OPEN 2* 0.5 /\n/\n"
    later += "WELOPEN\n P1 SHUT 0 0 1 /\n/\nWEFAC\n I1 0.5 /\n/\n" + PRODUCERS
    assert_as_by_hand(tmp_path, edited((STEPS, f"TSTEP\n 7*30 /\n{later}TSTEP\n 17*30 /\n")))


def test_an_action_is_passed_on_whole(tmp_path, flow):
    action = "ACTIONX\n A 1 /\n FOPT > 300000 /\n/\nWELOPEN\n P2 SHUT /\n/\nENDACTIO"
    deck = edited(before("TSTEP", action))
    assert_as_by_hand(tmp_path, deck, "schedule { step = 720 days }")


PAIRED = edited(
    ("  'P1' 'G'", "  'G1' 'G' 1 1 1* 'GAS' /\n  'P1' 'G'"),
    ("  'P*' 2* 1 3", "  'G1' 2* 1 3 'OPEN' 2* 0.5 /\n  'P*' 2* 1 3"),
    (
        STEPS,
        f"{HALF}WELOPEN\n I1 SHUT /\n/\nWCONINJE\n G1 GAS OPEN RATE 2500 1* 6000 /\n/\n{HALF}",
    ),
)
WAG = """
wells { injector WAG1 = pair(water = I1, gas = G1) }
schedule { injection = wag(cycles = 1, first = water) }
controls { fix gas_rate of WAG1 at 2.5 MMscf/day }
"""


def test_a_water_well_and_a_gas_well_take_turns_as_one_injector(tmp_path, flow):
    assert_as_by_hand(tmp_path, PAIRED, WAG)


def test_the_builtin_simulator_takes_a_pair_as_one_well_if_it_is_one(tmp_path):
    plan = compiled(tmp_path, PAIRED, WAG)
    assert [well.name for well in plan.wells] == ["WAG1", "P1", "P2"] and not plan.warnings
    apart = edited(("'G1' 2* 1 3", "'G1' 2* 1 1"), deck=PAIRED)
    assert "connections differ" in refusals(tmp_path, apart, WAG)[0].message


def test_valves_multiply_the_decks_own_connection_factors(tmp_path, flow):
    def completed(first, second):
        rows = [f"'P1' 2* 1 1 {first} /", f"'P1' 2* 2 3 {second} /"]
        return "COMPDAT\n " + "\n ".join(rows) + "\n/\n" + PRODUCERS + "TSTEP\n 6*30 /\n"

    deck = edited((STEPS, completed("OPEN 1* 2", "OPEN 1* 1")))
    plan = compiled(tmp_path, deck, ON_FLOW + "icvs { zones = [1, 2..3]; wells = P1 }")
    schedule = plan.controls.schedule(plan.controls.start)
    assert len(schedule.valves) == 4
    schedule.valves[:, 1] = [[0.5, 0.1], [0, 0.4], [0, 0], [0.25, 1]]
    by_hand = completed("OPEN 1* 1", "OPEN 1* 0.1") + completed("SHUT", "OPEN 1* 0.4")
    by_hand += completed("SHUT", "SHUT") + completed("OPEN 1* 0.5", "OPEN 1* 1")
    flows = totals_of(run_by_hand(tmp_path / "hand" / "HAND.DATA", edited((STEPS, by_hand))))
    np.testing.assert_allclose(field_totals(simulated(plan, schedule)), flows, rtol=5e-3)


def test_a_corner_point_grid_runs_on_flow_from_text_or_from_a_grid_file(tmp_path, flow):
    pillars = [
        f"{300 * i} {250 * j} 7000 {300 * i} {250 * j} 9000" for j in range(5) for i in range(6)
    ]
    dip = 8 * np.repeat(np.arange(6), 2)[1:-1]
    corners = [top + dip for top in (8000, 8020, 8020, 8050, 8050, 8090) for _ in range(8)]
    grid = "\n".join(
        ["COORD", *pillars, "/", "ZCORN", *(" ".join(map(str, c)) for c in corners), "/"]
    )
    boxes = DECK[DECK.index("DX\n") : DECK.index("\nPORO")]
    deck = edited((boxes, grid))
    assert_as_by_hand(tmp_path, deck)
    assert_as_by_hand(tmp_path, edited((boxes, "GDFILE\n 'hand/HAND.EGRID' /")), by_hand=deck)
