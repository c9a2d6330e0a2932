"""A deck's wells, followed by the built-in simulator, against plain Flow at steps of two days."""

from threading import Event

import numpy as np
import pytest
from decks import DECK, FIELD_SIZES, FOLLOWING, edited, marked, run_by_hand, simulated

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.simulate.builtin import BuiltinSimulator, simulator
from wagopt.runtime.simulate.protocol import Job

VECTORS = "WOPT", "WWPT", "WGPT", "WWIT", "WGIT"
MODEL = edited(
    ("6 6 2 6", "6 6 4 6"),
    ("\nFGIT\n", "\n" + "".join(f"{vector}\n/\n" for vector in VECTORS)),
    deck=DECK[: DECK.index("SCHEDULE")],
)
HALF = "TSTEP\n 90*2 /\n"


def records(*lines):
    """Each line is a keyword and one record of it."""
    return "".join("{}\n {} /\n/\n".format(*line.split(maxsplit=1)) for line in lines)


WELLS = "SCHEDULE\n" + records(
    # Flow loses oil that crosses through an injector, and often fails on it.
    "WELSPECS I1 WEST 1 1 1* WATER 3* NO",
    "WELSPECS I2 WEST 1 4 1* WATER 3* NO",
    "WELSPECS P1 EAST 5 4 1* OIL",
    "WELSPECS P2 EAST 5 1 1* OIL",
    "WELSPECS P3 WEST 3 3 1* OIL",
    "COMPDAT 'I*' 2* 1 3 OPEN 2* 0.5",
    "COMPDAT P1 2* 1 3 OPEN 2* 0.5",
    "COMPDAT P2 2* 2 3 OPEN 2* 0.5",
    "COMPDAT P3 2* 1 2 OPEN 2* 0.5",
    "WCONPROD 'P*' OPEN BHP 5* 3000",
    "WCONINJE 'I*' WATER OPEN RATE 2500 1* 6000",
)
GAS = "WCONINJE I2 GAS OPEN RATE 2500 1* 6000"


def compiled(folder, schedule, blocks="", on="builtin"):
    (folder / "A.DATA").write_text(MODEL + WELLS + schedule)
    (folder / "a.wag").write_text(FOLLOWING.format(deck="A.DATA") + blocks)
    return compile_study(read_study(folder / "a.wag"), simulator=on, optimizing=False)


def by_hand(folder, plan, schedule, since=0):
    """By well and stream."""
    found = run_by_hand(folder / "flow" / "A.DATA", MODEL + WELLS + schedule)
    days = [0, *found["TIME"]]
    totals = [[found[f"{vector}:{well.name}"] for vector in VECTORS] for well in plan.wells]
    return np.array([[t[-1] - np.interp(since, days, [0, *t]) for t in well] for well in totals])


def by_well(plan):
    return simulated(plan, detail=True).detail.well_volumes.sum(axis=0) / FIELD_SIZES


def error(ours, flows):
    """The worst of any well, and of the field, as a share of the field's liquid or gas."""
    oil, water, gas, water_injected, gas_injected = flows.sum(axis=0)
    scales = oil, oil + water, gas, max(water_injected, oil), max(gas_injected, gas)
    misses = np.vstack([ours - flows, (ours - flows).sum(axis=0)]) / scales
    return np.abs(misses).max()


# What the first half of the year adds to `WELLS`, and what the second does.
CASES = {
    "water cut": (["WECON 'P*' 2* 0.3 2* WELL"], []),
    "workovers": (["WECON 'P*' 2* 0.3 2* CON"], []),
    "gas-oil ratio": ([GAS, "WECON P1 3* 1 1* WELL"], []),
    "water-gas ratio": (["WECON 'P*' 4* 0.8 WELL"], []),
    "lowest oil rate": (["WECON P3 1100", "WEFAC P3 0.7"], []),
    "lowest gas rate": (["WECON P3 1* 400"], []),
    "reopened": (["WECON P3 2* 0.001 2* WELL"], ["WECON P3 0", "WELTARG P3 BHP 2900"]),
    "producers' voidage": ([GAS, "WCONPROD 'P*' OPEN RESV 4* 2000 1000"], []),
    "injectors' voidage": (
        ["WCONINJE I1 WATER OPEN RESV 1* 2000 6000", "WCONINJE I2 GAS OPEN RESV 1* 2000 6000"],
        [],
    ),
    "observed voidage": (
        ["WCONHIST P1 OPEN RESV 900 100 1200", "WELTARG P1 BHP 1000"],
        ["WCONHIST P1 OPEN RESV 1200 0 100"],
    ),
    "field oil": (["GCONPROD FIELD ORAT 2000"], ["GCONPROD FIELD NONE"]),
    "group's limits": (
        ["GCONPROD EAST LRAT 1* 100 1* 1700 RATE", "WCONPROD P1 OPEN ORAT 1300 4* 3000"],
        [],
    ),
    "field gas": ([GAS, "GCONPROD FIELD NONE 2* 2500 1* RATE"], []),
    "field liquid": (["GCONPROD FIELD ORAT 9000 2* 3000", "WEFAC P1 0.5"], []),
    "field voidage": (["GCONPROD FIELD RESV 11* 3500"], []),
    "field injection": (
        ["WCONINJE 'I*' WATER OPEN GRUP 2* 6000", "GCONINJE FIELD WATER RATE 3500"],
        ["WELTARG I1 BHP 3300"],
    ),
    "voidage replacement": (
        [
            "WCONPROD 'P*' OPEN LRAT 3* 1200 1* 1000",
            "WCONINJE 'I*' WATER OPEN GRUP 2* 6000",
            "GCONINJE FIELD WATER VREP 3* 0.9",
        ],
        [GAS],
    ),
    "voidage replacement on pressures": (
        ["WCONPROD 'P*' OPEN BHP 5* 3800", "GCONINJE FIELD WATER VREP 3* 1"],
        [],
    ),
    "reinjection": (["WCONINJE I2 GAS OPEN GRUP 2* 6000", "GCONINJE FIELD GAS REIN 2* 0.7"], []),
}


@pytest.mark.parametrize("case", CASES)
def test_each_well_gives_what_it_gives_on_flow(tmp_path, flow, case):
    first, second = CASES[case]
    plan = compiled(tmp_path, schedule := records(*first) + HALF + records(*second) + HALF)
    flows = by_hand(tmp_path, plan, schedule)
    assert error(by_well(plan), flows) < 0.02
    limits = "WECON", "GCON", "RESV"
    without = [line for line in first if not any(word in line for word in limits)]
    assert error(by_well(compiled(tmp_path, records(*without) + HALF + HALF)), flows) > 0.04


@pytest.mark.parametrize(
    ("lines", "what", "text"),
    [
        (["WECON P1 2* 0.5 2* PLUG"], "WECON with the workover PLUG", "PLUG"),
        (["WECON P1 100 5* YES"], "ending the run", "YES"),
        (["WECON P1 100 7* POTN"], "limits on potentials", "POTN"),
        (["WECON P1 100", "WTEST P1 30 E"], "WTEST of what WECON has closed", "P"),
        (["WECON P1 2* 0.5 2* CON", "COMPLUMP P1 4* 1"], "lumped completions", "CON"),
        (["GCONPROD EAST ORAT 100 3* WELL"], "GCONPROD with the procedure WELL", "WELL"),
        (["GCONPROD EAST ORAT 100 5* 5 OIL"], "GCONPROD with a guide rate", "OIL"),
        (["GCONPROD EAST ORAT 100", "GCONPROD FIELD ORAT 300"], "within a limited group", "E"),
        (["GCONPROD EAST ORAT 100", "WCONHIST P1 OPEN ORAT 50"], "observed rates", "E"),
        (["GCONINJE WEST WATER VREP 3* 1 4* FIELD"], "another group's production", "FIELD"),
        (["GEFAC EAST 0.9"], "GEFAC", "GEFAC"),
    ],
)
def test_what_is_not_modelled_is_refused_by_name(tmp_path, lines, what, text):
    with pytest.raises(StudyError, match=f"does not model .*{what}") as refused:
        compiled(tmp_path, records(*lines) + HALF)
    assert marked(refused.value.diagnostics[0]) == text


# By day 0, P2 is shut for good, P3 has watered out, and P1 has lost its top connection.
HISTORY = (
    records(GAS, "WCONHIST P1 OPEN RESV 900 100 500", "WECON P3 2* 0.001 2* WELL")
    + HALF
    + records("WELOPEN P2 SHUT", "WELOPEN P1 SHUT 0 0 1", "WECON P3 0")
    + records("WCONPROD P1 OPEN BHP 5* 3000", "WCONINJE I2 WATER OPEN RATE 1000 1* 6000")
    + HALF
)
START = "schedule { start = 2030-06-30 }\n"


def test_a_study_starts_from_the_state_that_the_history_leaves(tmp_path, flow):
    plan = compiled(tmp_path, HISTORY, START)
    assert [well.name for well in plan.wells] == ["I1", "I2", "P1", "P3"]
    ours = by_well(plan)
    assert error(ours, by_hand(tmp_path, plan, HISTORY, since=180)) < 0.02
    assert not ours[3].any()


def test_a_history_is_simulated_once_and_jobs_leave_it_as_it_was(tmp_path, monkeypatch):
    begun, start_history = [], simulator.start_history
    monkeypatch.setattr(simulator, "start_history", lambda *a: begun.append(a) or start_history(*a))
    plan = compiled(tmp_path, HISTORY, START + "controls { fix bhp of P3 at 3000 psi }")
    builtin, job = BuiltinSimulator(plan), Job(0, plan.controls.schedule(plan.controls.start), True)
    first, second = (builtin.simulate(job, Event()) for _ in range(2))
    assert len(begun) == 1
    assert np.array_equal(first.volumes, second.volumes)
    assert first.detail.well_volumes[:, 3].any()  # the study has opened it again


def test_what_only_the_history_asks_for_is_refused_too(tmp_path):
    past = records("WCONPROD P1 OPEN THP 6* 200 1") + HALF + records("WCONPROD P1 OPEN BHP 5* 3000")
    with pytest.raises(StudyError, match="tubing-head pressure"):
        compiled(tmp_path, past + HALF, START)


SEGMENTS = """WELSEGS
 P1 8010 0 1* ABS HFA /
 2 2 1 1 20 8020 0.05 0.001 /
 3 3 1 2 90 8090 0.05 0.001 /
/
COMPSEGS
 P1 /
 5 4 1 1 0 20 /
 5 4 2 1 20 50 /
 5 4 3 1 50 90 /
/
"""


@pytest.mark.parametrize("on", ["builtin", "flow"])
def test_a_multisegment_well_is_a_plain_one_only_where_the_study_says_so(tmp_path, request, on):
    if on == "flow":
        request.getfixturevalue("flow")
    else:
        with pytest.raises(StudyError, match="WELSEGS") as refused:
            compiled(tmp_path, SEGMENTS + HALF)
        assert "multisegment = plain" in refused.value.diagnostics[0].help
    steps = "TSTEP\n 2*30 /\n"
    plan = compiled(tmp_path, SEGMENTS + steps, "wells { multisegment = plain }", on)
    assert any("P1 is treated as a plain well" in note.message for note in plan.notes)
    assert np.array_equal(by_well(plan), by_well(compiled(tmp_path, steps, on=on)))
