"""Skin, paths, drilling dates and shut-in, and the rock and water that a flood starts with."""

from pathlib import Path
from threading import Event

import numpy as np
import pytest

from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.units import BARREL, MSCF
from wagopt.runtime.simulate.choice import choose_simulator
from wagopt.runtime.simulate.protocol import Job

DECK = (Path(__file__).parents[3] / "cases" / "decks" / "RATE_LIMIT.DATA").read_text()
PATTERN = "../pattern/pattern.wag"
FLOW = "\nexecution { simulator = flow }"
PRICE = "economics { oil_price = 500 $/m3; water_injection = 1 $/m3 }\n"
STUDY = """
reservoir {
  grid = 8 x 8 x 2; cell = 50 x 50 x 10 m; top = 2500 m; pressure = 250 bar
  porosity = 0.2; net_to_gross = [0.5, 0.8]; water_saturation = [0.35, 0.5]
  fluid = file("PROPS.INC", units = metric)
}
ensemble { permeability = 200 mD; layer_factors = [1, 0.3] }
wells {
  diameter = 0.2 m
  injector I1 at (1, 1) { skin = -2 }
  producer P1 along [(8, 8, 2), (5, 8, 2)] { skin = 6 }
  producer P2 along [(8, 1, 1), (8, 3, 1)] { drilled = 2030-10-28 }
}
schedule { start = 2030-01-01; lifetime = 720 days; step = 720 days; injection = water }
controls { fix bhp of producers at 235 bar; fix bhp of I1 at 265 bar }
execution { time_step = 7.5 days }
"""
BY_HAND = """SOLUTION
PRESSURE\n 64*250.39 64*251.18 /\nSWAT\n 64*0.35 64*0.5 /
SCHEDULE
WELSPECS\n P1 G 8 8 1* OIL 2* STOP NO /\n I1 G 1 1 1* WATER 2* STOP NO /\n/
COMPDAT
 I1 2* 1 2 OPEN 2* 0.2 1* -2 /
 P1 8 8 2 2 OPEN 2* 0.2 1* 6 1* X /\n P1 7 8 2 2 OPEN 2* 0.2 1* 6 1* X /
 P1 6 8 2 2 OPEN 2* 0.2 1* 6 1* X /\n P1 5 8 2 2 OPEN 2* 0.2 1* 6 1* X /
/
WCONPROD\n P1 OPEN BHP 5* 235 /\n/\nWCONINJE\n I1 WATER OPEN BHP 2* 265 /\n/
TSTEP\n 40*7.5 /
WELSPECS\n P2 G 8 1 1* OIL 2* STOP NO /\n/
COMPDAT
 P2 8 1 1 1 OPEN 2* 0.2 3* Y /\n P2 8 2 1 1 OPEN 2* 0.2 3* Y /\n P2 8 3 1 1 OPEN 2* 0.2 3* Y /
/
WCONPROD\n P2 OPEN BHP 5* 235 /\n/
TSTEP\n 56*7.5 /
END
"""


def simulated(plan):
    job = Job(0, plan.controls.schedule(plan.controls.start), detail=True)
    return choose_simulator(plan).simulate(job, Event())


def by_well(plan):
    totals = simulated(plan).detail.well_volumes.sum(axis=0)
    return np.array([totals[at] for at in np.argsort([well.name for well in plan.wells])])


@pytest.mark.parametrize(("simulator", "tolerance"), [("", 0.02), (FLOW, 0.005)])
def test_a_study_gives_what_flow_does_on_a_deck_written_by_hand(
    plan_of, tmp_path, flow, simulator, tolerance
):
    model = DECK[: DECK.index("SOLUTION")]
    (tmp_path / "PROPS.INC").write_text(model[model.index("PVTW") :])
    (tmp_path / "A.DATA").write_text(model.replace("PORO", "NTG\n 64*0.5 64*0.8 /\nPORO") + BY_HAND)
    theirs = by_well(plan_of('reservoir { deck = "A.DATA" }\n' + PRICE + FLOW, base=None))
    ours = by_well(plan_of(STUDY + PRICE + simulator, base=None))
    assert ours == pytest.approx(theirs, rel=tolerance)


def test_flow_agrees_on_wells_that_are_slanted_and_bend(plan_of, flow):
    wells = (
        "wells {\n producer P1 along [(1, 1, 1), (1, 1, 2), (4, 2, 2)]\n"
        " injector I1 along [(4, 5, 1), (7, 6, 2)] { skin = 3 }\n}"
    )
    ours, theirs = (by_well(plan_of(wells + more, PATTERN)) for more in ("", FLOW))
    assert ours[:, 0] == pytest.approx(theirs[:, 0], rel=0.03)


def test_an_injector_without_a_pressure_limit_waits_until_it_is_drilled(plan_of, tmp_path):
    (tmp_path / "PROPS.INC").write_text(DECK[DECK.index("PVTW") : DECK.index("SOLUTION")])
    late = (
        "wells { injector I1 at (1, 1) { drilled = 100 days } }\n"
        "controls { fix water_rate of I1 at 50 m3/day }\n"
    )
    production = simulated(plan_of(STUDY + PRICE + late, base=None))
    starts, lengths = production.days[:-1], np.diff(production.days)
    assert production.volumes[:, 3] / lengths == pytest.approx(50.0 * (starts >= 100), rel=1e-4)
    assert production.open_wells[[0, -1]].tolist() == [1, 3]


@pytest.mark.parametrize("simulator", ["", FLOW], ids=["builtin", "flow"])
def test_a_producer_closes_for_good_past_its_gas_oil_ratio(plan_of, request, simulator):
    if simulator:
        request.getfixturevalue("flow")
    limited = "wells { producer P1 at (1, 1) { shut_in_gas_oil_ratio = 2 Mscf/STB } }"
    free, shut = (simulated(plan_of(text + simulator, PATTERN)) for text in ("", limited))
    oil, _, gas = free.detail.well_volumes[:, 0, :3].T
    passed = free.days[1:][gas > oil * 2 * MSCF / BARREL][0]
    flowing = shut.detail.well_volumes[:, 0, 0] > 0
    last = shut.days[1:][flowing][-1]
    assert abs(last - passed) < 65 and flowing[shut.days[1:] <= last].all()
    assert shut.open_wells[[0, -1]].tolist() == [5, 4]


def on_gas_deck(blocks):
    deck = Path(__file__).parents[3] / "cases" / "decks" / "GAS_INJECTOR.DATA"
    return f'reservoir {{ deck = "{deck}" }}\n{PRICE}{blocks}'


def test_a_decks_producer_closes_past_its_gas_oil_ratio_when_it_does_on_flow(plan_of, flow):
    blocks = "wells { shut_in_gas_oil_ratio = 150 m3/m3 }\ncontrols { fix bhp of P1 at 200 bar }"
    ends = []
    for simulator in "", FLOW:
        production = simulated(plan_of(on_gas_deck(blocks + simulator), base=None))
        ends.append(production.days[1:][production.volumes[:, 0] > 0][-1])
    assert ends[0] < 600 and ends[0] == pytest.approx(ends[1], abs=30)


def test_slugs_in_a_deck_go_by_its_own_pores_and_are_refused_on_flow(plan_of):
    blocks = (
        "schedule { injection = wag(cycles = 2, slug = 2% HCPV) }\n"
        "controls { fix gas_rate of I1 at 30000 m3/day; fix water_rate of I1 at 200 m3/day }"
    )
    water_days = np.diff(plan_of(on_gas_deck(blocks), base=None).controls.step_days)[1]
    assert water_days * 200 * 1.01 == pytest.approx(0.02 * 400 * 400 * 20 * 0.2 * 0.8, rel=1e-3)
    with pytest.raises(StudyError, match="`slug` needs the reservoir's volumes"):
        plan_of(on_gas_deck(blocks + FLOW), base=None)
