import json
import re
from pathlib import Path

import numpy as np
import pytest
from decks import DECK, ON_FLOW, before, edited, run_by_hand, totals_of, write_study

import wagopt


def npv_of(vectors):
    days = np.array([0, *vectors["TIME"]])
    cash = 80 * (vectors["FOPT"] - vectors["FOIT"]) - 1.5 * vectors["FGIT"]
    cash -= 5 * (vectors["FWIT"] + vectors["FWPT"])
    return np.diff(cash, prepend=0) @ 1.1 ** -((days[1:] + days[:-1]) / 2 / 365)


def test_an_exported_deck_run_by_flow_gives_the_runs_npv(flow, tiny_study, no_reports, wag):
    tiny_study.write_text(tiny_study.read_text() + "optimizer { method = stosag; ratio = 1:1 }\n")
    result = wagopt.run(tiny_study, simulator="flow", overrides={"budget": 9})
    assert result.final.mean > result.initial.mean
    done = wag("export", "--deck", "--realization", result.realizations[1], "--json")
    deck = Path(json.loads(done.out)["path"])
    assert npv_of(run_by_hand(deck)) == pytest.approx(result.final.npv[1], rel=0.02)
    # With the option that the deck's heading names, Flow also takes the run's time steps.
    as_in_the_run = run_by_hand(deck, flags=re.findall(r"--enable-[\w=-]+", deck.read_text()))
    assert npv_of(as_in_the_run) == pytest.approx(result.final.npv[1], rel=1e-3)


def test_an_exported_include_takes_the_place_of_a_decks_controls(flow, project, wag):
    study = write_study(project, DECK, ON_FLOW)
    (project / "a.csv").write_text(
        "well,control,start_day,end_day,value,unit\nI1,water_rate,180,360,1000,STB/day\n"
    )
    assert wag("export", study, "--controls", "a.csv").out == "SMALL_WAGOPT.SCH\n"
    deck = edited((DECK[DECK.index("WCONPROD") :], "INCLUDE\n SMALL_WAGOPT.SCH /\n"))
    totals = totals_of(run_by_hand(project / "HAND.DATA", deck))
    (ours,) = wagopt.simulate(study, controls="a.csv").realizations
    assert totals[[0, 3]] == pytest.approx([ours.oil_produced, 3000 * 540 + 1000 * 180], rel=1e-3)


def test_an_exported_deck_keeps_the_users_own_output(project, wag):
    deck = edited(
        ("FGIT\n", "FGIT\nWGOR\n  p_one\n/\n"), ("'P1'", "'p_one'"), before("GRID", "NOSIM")
    )
    wag("export", write_study(project, deck), "-o", "out/my case.data")
    text = (project / "out" / "my case.data").read_text()
    assert "\nINIT\n" in text and "WGOR\n  p_one\n/" in text and "NOSIM" not in text


def test_only_an_earlier_export_is_overwritten(project, wag):
    study = write_study(project)
    done = wag("export", study, "--output", "SMALL.DATA")
    assert done.status == 2 and (project / "SMALL.DATA").read_text() == DECK
    assert [wag("export", study, "--deck").status for _ in range(2)] == [0, 0]


def test_a_title_and_a_well_name_stay_text(flow, tiny_study, wag):
    text = tiny_study.read_text().replace("Three small realizations", "a' / END -- ø")
    tiny_study.write_text(
        text.replace("P2", '"*\' / END"').replace("P1", '"-- 1"'), encoding="utf-8"
    )
    assert wag("export", tiny_study, "-o", "A.DATA").status == 0
    vectors = run_by_hand(tiny_study.with_name("A.DATA"))
    assert (
        vectors["TIME"][-1] == 720 and vectors["WOPT:__ / END"][-1] > 0 < vectors["WOPT:-- 1"][-1]
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["tiny.wag", "--realization", "none"], "no realization called none"),
        (["--controls", "a.csv"], "go with a study"),
        ([], "there are no runs"),
        (["tiny.wag", "-o", "mlruns"], "cannot write mlruns"),
    ],
)
def test_a_bad_request_is_refused(tiny_study, wag, arguments, cause):
    done = wag("export", *arguments)
    assert done.status == 2 and cause in done.err
