"""What a study leaves to its deck, and what it takes over."""

import numpy as np
import pytest
from decks import (
    DECK,
    ON_FLOW,
    PSI,
    before,
    edited,
    marked,
    run_by_hand,
    simulated,
)
from following import HALF, P1, P1_BY_HAND, STEPS, assert_as_by_hand, later, planned, refused

from wagopt.compiler.controls.read import read_controls
from wagopt.compiler.controls.write import format_controls
from wagopt.compiler.plan.operations import Status
from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.simulate.flow.export import export_schedule
from wagopt.runtime.simulate.protocol import SimulationError

LIFT_TABLE = """VFPPROD
 1 8000 LIQ WCT GOR THP GRAT FIELD BHP /
 100 5000 /
 100 1000 /
 0 /
 0 /
 0 1000 /
 1 1 1 1 3800 3900 /
 2 1 1 1 4700 4800 /
 1 1 1 2 3300 3400 /
 2 1 1 2 4200 4300 /"""


def test_a_deck_and_a_price_are_a_whole_study_that_can_be_stored(tmp_path, project, wag):
    plan = planned(tmp_path)
    assert plan.settings["schedule.lifetime"] == "720 days" and not plan.warnings + plan.notes
    assert wag("check", tmp_path / "study.wag").status == 0
    done = wag("run", tmp_path / "study.wag")
    assert done.status == 0 and "nothing to vary" in done.out and "Report" in done.out
    assert "warning" not in done.err


def test_a_shorter_lifetime_cuts_the_decks_schedule_within_a_step(tmp_path, flow):
    plan = planned(
        tmp_path, blocks="schedule { lifetime = 100 days }\nexecution { simulator = flow }"
    )
    assert_as_by_hand(tmp_path, plan, edited(("24*30", "3*30 10")))


def test_the_decks_own_schedule_is_there_beside_the_studys(tmp_path, flow):
    deck = later("WELTARG\n 'P*' BHP 3000 /\n/")
    plan = planned(tmp_path, deck, P1 + ON_FLOW)
    assert_as_by_hand(tmp_path, plan, deck, plan.controls.deck_schedule())
    assert_as_by_hand(
        tmp_path, plan, edited((HALF + "WELT", f"{P1_BY_HAND}\n{HALF}WELT"), deck=deck)
    )


def test_a_lift_table_and_its_gas_stay_with_a_named_well(tmp_path, flow):
    lifted = "WCONPROD\n P1 OPEN LRAT 3* {} 1* 1000 300 1 1000 /\n/"
    deck = edited(before("WCONPROD", LIFT_TABLE), before("TSTEP", lifted.format(200)))
    plan = planned(tmp_path, deck, P1.replace("900", "4000") + ON_FLOW)
    assert_as_by_hand(tmp_path, plan, deck.replace("3* 200", "3* 4000"))
    assert np.nanmin(simulated(plan, detail=True).detail.bhp[:, 1]) > 3400 * PSI


def test_a_later_record_that_defaults_the_lift_table_keeps_it(tmp_path, flow):
    lifted = "WCONPROD\n P1 OPEN LRAT 3* 900 1* 1000 {} /\n/"
    deck = edited(before("WCONPROD", LIFT_TABLE), before("TSTEP", lifted.format("300 1 1000")))
    deck = later(lifted.format(700), deck)
    assert_as_by_hand(tmp_path, planned(tmp_path, deck, P1 + ON_FLOW), deck)


def test_a_record_that_shuts_a_well_does_not_take_its_pressure_limit_away(tmp_path):
    plan = planned(tmp_path, later("WCONPROD\n P1 SHUT BHP /\n/"), P1)
    assert plan.realizations[0].operations.kept_limits[:, 1, 0] / PSI == pytest.approx(3500)


def test_a_pressure_limit_counts_from_its_date_though_the_deck_has_the_well_shut(tmp_path):
    deck = edited(
        before("WCONINJE", "WELOPEN\n P1 SHUT /\n/"), deck=later("WELTARG\n P1 BHP 99 /\n/")
    )
    operations = planned(tmp_path, deck, P1).realizations[0].operations
    assert operations.kept_limits[:, 1, 0] / PSI == pytest.approx([3500, 99])


@pytest.mark.parametrize(
    "no_rate", ["WCONINJE\n I1 WATER OPEN RATE 0 /\n/", "WCONINJH\n I1 WATER OPEN 0 /\n/"]
)
def test_a_well_without_rate_or_crossflow_is_shut_as_in_flow(tmp_path, flow, no_rate):
    deck = edited(
        ("1* 'WATER' /", "1* 'WATER' 3* NO /"),
        before("TSTEP", no_rate),
        (STEPS, "TSTEP\n 30 /\nWELTARG\n I1 WRAT 900 /\n/\nTSTEP\n 30 /\n"),
    )
    assert run_by_hand(tmp_path / "hand" / "HAND.DATA", deck)["FWIT"][-1] == 0
    assert (planned(tmp_path, deck).realizations[0].operations.status[:, 0] == Status.SHUT).all()


def test_a_limit_that_comes_later_neither_opens_a_closed_well_nor_changes_units(tmp_path, flow):
    closing = "WECON\n P2 2* 0.01 2* WELL /\n/"
    limit = "WELTARG\n 'P*' ORAT 300 /\n/"
    deck = edited(before("WCONINJE", closing), deck=later(limit))
    blocks = "controls { fix bhp of producers at 3500 psi }\nwells { deck_limits = keep }\n"
    plan = planned(tmp_path, deck, blocks + ON_FLOW)
    assert any("reads this limit of P1 in m3/day" in found.message for found in plan.warnings)
    assert_as_by_hand(tmp_path, plan, edited(("'BHP' 5* 3500", "'BHP' 1E9 4* 3500"), deck=deck))


def test_valves_outlast_workovers_in_a_well_that_follows_the_deck(tmp_path, flow):
    workover = "COMPDAT\n P1 2* 1 1 OPEN 1* {} /\n/\nWPIMULT\n P1 2 0 0 2 /\n/"
    valves = "icvs { zones = [1..3]; wells = P1 }\ncontrols { fix icv of P1 at 0.1 }\n"
    plan = planned(tmp_path, later(workover.format(20)), valves + ON_FLOW)
    throttled = edited(before("WCONINJE", "WPIMULT\n P1 0.1 /\n/"), deck=later(workover.format(2)))
    assert_as_by_hand(tmp_path, plan, throttled)


def test_valves_are_refused_where_an_action_may_undo_them(tmp_path):
    action = "ACTIONX\n A 1 /\n FOPT > 1 /\n/\nCOMPDAT\n P1 2* 1 1 OPEN /\n/\nENDACTIO"
    error = refused(tmp_path, later(action), "icvs { zones = [1] }\n" + ON_FLOW)
    assert "connections of P1" in error.message


def test_an_injector_keeps_the_decks_fluids_unless_the_study_gives_its_own(tmp_path, flow):
    deck = edited((STEPS, "TSTEP\n 7*30 /\nWCONINJE\n I1 GAS OPEN RATE 1 1* 6000 /\n/\n" + HALF))
    water = "vary water_rate of I1 in 0..6000 STB/day from 3000 STB/day"
    assert "gas injection of I1" in refused(tmp_path, deck, f"controls {{ {water} }}").message
    blocks = f"controls {{ {water}; fix gas_rate of I1 at 2 MMscf/day }}\n"
    plan = planned(tmp_path, deck, blocks + "schedule { step = 180 days }\n" + ON_FLOW)
    assert plan.controls.step_days.tolist() == [0, 180, 210, 360, 570]
    assert_as_by_hand(tmp_path, plan, deck.replace("RATE 1 ", "RATE 2000 "))


def test_a_controls_file_leaves_out_and_cannot_set_a_well_that_follows(tmp_path):
    plan, path = planned(tmp_path, blocks=P1), tmp_path / "controls.csv"
    text = format_controls(plan, plan.controls.schedule(plan.controls.start))
    assert [row.split(",")[0] for row in text.splitlines()[1:]] == ["P1"]
    path.write_text(text + "P2,bhp,0,720,3000,psi\n")
    with pytest.raises(StudyError, match="P2 follows the deck"):
        read_controls(plan, path)


@pytest.mark.parametrize("cut", ["WCONPROD", "TSTEP"])
def test_an_exported_schedule_holds_the_wells_that_follow(tmp_path, flow, cut):
    workover = (
        "WELOPEN\n P2 SHUT 0 0 1 /\n/\nCOMPDAT\n P2 2* 1 1 OPEN 1* 9 /\n/\nWPIMULT\n P2 0.2 /\n/"
    )
    deck = later("WELOPEN\n P2 SHUT /\n/", edited(before("WCONPROD", workover)))
    plan = planned(tmp_path, deck, P1 + ON_FLOW)
    include = export_schedule(plan, plan.controls.schedule(plan.controls.start), tmp_path / "A.SCH")
    assert_as_by_hand(tmp_path, plan, deck[: deck.index(cut)] + include.read_text())


@pytest.mark.parametrize(
    ("deck", "blocks", "said", "at"),
    [
        (later("WELTARG\n P1 LRAT 77 /\n/", edited(before("WCONINJE", P1_BY_HAND))), P1,
         "later change to the liquid rate of P1", "77"),
        (edited(before("TSTEP", "WCONPROD\n P1 OPEN ORAT 55 4* 3500 /\n/")), P1,
         "drops the oil rate limit of P1", "55"),
        (edited(before("TSTEP", P1_BY_HAND)), P1 + "wells { min_bhp = 900 psi }",
         "`min_bhp` replaces this pressure limit of P1", "3500"),
        (edited(before("TSTEP", P1_BY_HAND)), "controls { fix bhp of P1 at 3000 psi }",
         "may take P1 past this pressure limit", "3500"),
        (later("WCYCLE\n P1 9 9 /\n/"), P1, "drops the deck's cycling of P1", "P"),
        (DECK, "wells { max_bhp = 5000 psi }", "`max_bhp` does not apply to I1", "5000 psi"),
        (DECK, "schedule { lifetime = 900 days }", "ends on day 720", "900 days"),
    ],
)  # fmt: skip
def test_what_is_overridden_is_said_with_its_well_and_line(tmp_path, deck, blocks, said, at):
    found = [each for each in planned(tmp_path, deck, blocks).warnings if said in each.message]
    assert [marked(each) for each in found] == [at]


def test_check_notes_each_target_that_the_study_replaces(tmp_path, wag):
    planned(tmp_path, blocks="controls { fix bhp of P2 at 3000 psi }")
    line = DECK[: DECK.index("5* 3500")].count("\n") + 1
    assert f":{line}:24: note: the study replaces this bottom-hole pressure of P2" in (
        wag("check", tmp_path / "study.wag").err
    )


def test_a_field_limit_is_refused_while_an_injector_follows(tmp_path):
    error = refused(tmp_path, blocks="controls { max_water_injection = 100 STB/day }")
    assert "while I1 follows the deck" in error.message


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("WCONPROD\n P1 OPEN CRAT /\n/", "CRAT"),
        ("WCONINJE\n I1 OIL OPEN RATE 9 /\n/", "the injection of OIL"),
        ("UDQ\n DEFINE FUP FPR / 2 /\n/\nWELTARG\n P1 BHP FUP /\n/", "a UDQ formula"),
        ("WCYCLE\n P1 9 9 /\n/", "WCYCLE"),
        ("WNEWFANG\n P1 9 /\n/", "WNEWFANG"),
    ],
)
def test_what_only_flow_can_follow_is_refused_by_name_and_kept_for_flow(tmp_path, text, cause):
    assert cause in refused(tmp_path, later(text)).message
    (case,) = planned(tmp_path, later(text), ON_FLOW).deck.cases
    assert text in "".join(passage.text for step in case.steps for passage in step.passages)


def test_what_the_study_replaces_hinders_only_the_decks_own_schedule(tmp_path):
    plan = planned(tmp_path, later("WCONPROD\n P1 OPEN CRAT 5* 3500 /\n/"), P1)
    assert "CRAT" in plan.deck_refusal.message


@pytest.mark.parametrize("wrong", ["WNEWFANG\n P1 9 /\n/", "GCONPROD\n G ORAT many few /\n/"])
def test_flows_errors_cite_the_users_file_and_line(tmp_path, flow, wrong):
    (tmp_path / "LATER.INC").write_text(f"-- one\n-- two\n{wrong}\n")
    plan = planned(tmp_path, later("INCLUDE\n 'LATER.INC' /"), P1 + ON_FLOW)
    with pytest.raises(SimulationError, match=r"LATER.INC,? line 3") as raised:
        simulated(plan)
    assert "CASE.DATA" not in raised.value.reason
