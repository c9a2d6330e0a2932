"""The physics of real fields, against plain Flow and against what must hold."""

import numpy as np
import pytest
from decks import deck_totals, run_by_hand, simulated, totals_of
from field_deck import (
    AT_REST,
    EAST,
    PLAIN,
    SHAPE,
    I,
    K,
    corners,
    errors,
    field_plan,
    gas_table,
    oil_table,
    water_table,
)
from random_decks.model import array

from wagopt.compiler import compile_study
from wagopt.dsl import read_study

GAS = {"injection": "WCONINJE\n I GAS OPEN RATE 80000 1* 400 /\n/\n"}
DEPLETION = {"injection": "WCONINJE\n I WATER SHUT RATE 0 1* 400 /\n/\n"}
FAULT = {"cells": corners(dip=3, throw=-28)}
CONTACTS = {"EQUIL": "\n 2512 200 2536 0 2512 0 1 0 0 /\n"}
CAPILLARITY = {"SWOF": water_table(most=8), "SGOF": gas_table(most=0.3)}
THREE_PHASES = GAS | {"EQUIL": "\n 2500 250 2550 0 2000 0 1 0 0 /\n", "SWOF": water_table(most=8)}
FLOOD = "WCONINJE\n I WATER OPEN RATE 500 1* 400 /\n/\n"
GIVEN = {"PRESSURE": 200, "SWAT": 0.4, "SGAS": 0.2, "RS": 130}
ALL_MOBILE = {
    "EQUIL": "",
    "RSVD": "",
    "solution": "".join(array(name, np.full(SHAPE, value)) for name, value in GIVEN.items()),
    "production": "WCONPROD\n P OPEN BHP 5* 198 /\n/\n",
}
WET_GAS = {
    "phases": PLAIN["phases"] + "VAPOIL\n",
    "PVDG": "",
    "solution": "RVVD\n 2000 3e-4\n 3000 3e-4 /\n",
    "PVTG": """
 20 2e-5 0.055 0.016  0 0.0549 0.0159 /
 100 1e-4 0.0102 0.021  0 0.01 0.02 /
 200 4e-4 0.0054 0.034  0 0.005 0.028 /
 500 9e-4 0.0032 0.07  0 0.0027 0.05 /
/
""",
}
JOINED = "AQUANCON\n 1 1 1 1 3 1 5 I- /\n/\n"
CARTER_TRACY = {"solution": f"AQUCT\n 1 2520 1* 30 0.2 1e-4 600 40 120 1 1 /\n/\n{JOINED}"}
FETKOVICH = {"solution": f"AQUFETP\n 1 2520 255 3e7 1e-4 8 1 /\n/\n{JOINED}"}
CONNATE = 0.1 + 0.03 * K
END_POINTS = {
    "options": "ENDSCALE\n/\n",
    "props": array("SWL", CONNATE)
    + array("SWCR", CONNATE + 0.1)
    + array("SGU", 1 - CONNATE)
    + array("SOWCR", 0.15 + 0.03 * I)
    + array("SGCR", np.full(SHAPE, 0.08))
    + array("KRW", np.full(SHAPE, 0.8)),
}
TWO_OF_EACH = {name: 2 * PLAIN[name] for name in ("PVTO", "PVDG", "PVTW", "ROCK", "DENSITY")}

# Each piece of physics: a deck without it, and the changes that add it.
PHYSICS = {
    "dip": (GAS, {"cells": corners(dip=15)}),
    "fault": ({"cells": corners(dip=3)}, FAULT),
    "pinch-out": (
        GAS | {"cells": corners(thickness=(8, 8, 0, 8, 8)), "rock": array("MULTZ", 1 - (K == 1))},
        {"rock": "PINCH\n 0.1 /\n"},
    ),
    "listed connection": ({}, {"rock": "NNC\n 2 1 1 8 2 2 30 /\n/\n"}),
    "thin layer": (
        GAS | {"cells": corners(2, 0, (8, 8, 0.02, 8, 8)), "rock": array("MULTZ", 1 - (K == 1))},
        {"rock": ""},
    ),
    "threshold pressure": (
        FAULT,
        {
            "options": "EQLDIMS\n 2 /\nEQLOPTS\n THPRES /\n",
            "regions": array("EQLNUM", EAST),
            "EQUIL": 2 * PLAIN["EQUIL"],
            "RSVD": 2 * PLAIN["RSVD"],
            "solution": "THPRES\n 1 2 60 /\n/\n",
        },
    ),
    "capillary pressure": ({}, {"SWOF": water_table(most=60)}),
    "contacts": ({"cells": corners(dip=2)}, CONTACTS | CAPILLARITY),
    "saturation regions": (
        {},
        {
            "tables": "2 1",
            "SWOF": water_table(most=3) + water_table(power=1, most=9),
            "SGOF": 2 * gas_table(),
            "regions": array("SATNUM", 1 + (K < 3)),
        },
    ),
    "PVT regions": (
        {},
        TWO_OF_EACH
        | {
            "tables": "1 2",
            "PVTO": oil_table() + oil_table(thicker=4),
            "PVTW": PLAIN["PVTW"] + "\n 250 1.04 4e-5 0.9 0 /\n",
            "DENSITY": PLAIN["DENSITY"] + "\n 900 1100 1.1 /\n",
            "regions": array("PVTNUM", EAST),
        },
    ),
    "rock regions": (
        DEPLETION,
        TWO_OF_EACH
        | {
            "tables": "1 2",
            "ROCK": PLAIN["ROCK"] + "\n 200 6e-4 /\n",
            "props": "ROCKOPTS\n 2* PVTNUM /\n",
            "regions": array("PVTNUM", EAST),
        },
    ),
    "vaporized oil": (GAS, WET_GAS | {"EQUIL": "\n 2500 250 3000 0 2000 0 1 1 0 /\n"}),
    "condensate in a gas cap": (CONTACTS, WET_GAS),
    "Carter-Tracy": (DEPLETION, CARTER_TRACY),
    "Fetkovich": (DEPLETION, FETKOVICH),
    "water lost to an aquifer": (
        {"EQUIL": "\n 2500 250 2516 0 2000 0 1 0 0 /\n"},
        {"solution": "AQUFETP\n 1 2520 150 3e7 1e-4 4 1 /\n/\nAQUANCON\n 1 1 8 1 3 5 5 K+ /\n/\n"},
    ),
    "end points": ({}, END_POINTS),
    "end points of gas": (GAS, END_POINTS),
    "three end points": (
        END_POINTS,
        {"props": END_POINTS["props"] + "SCALECRS\n YES /\n"},
    ),
    "SWATINIT": (THREE_PHASES, {"props": array("SWATINIT", 0.3 + 0.04 * K)}),
    "Stone I": (ALL_MOBILE, {"props": "STONE1\n"}),
    "Stone II": (ALL_MOBILE, {"props": "STONE2\n"}),
    "DRSDT": (GAS, {"injection": GAS["injection"] + "DRSDT\n 0 /\n"}),
    "DRSDT with free gas": (
        ALL_MOBILE | {"injection": FLOOD},
        {"injection": FLOOD + "DRSDT\n 0 FREE /\n"},
    ),
    "no water": (
        DEPLETION,
        {
            "phases": "OIL\nGAS\nDISGAS\n",
            "SWOF": "",
            "PVTW": "",
            "SGOF": gas_table(connate=0),
            "injection": "WCONINJE\n I GAS SHUT RATE 0 1* 400 /\n/\n",
        },
    ),
}


@pytest.mark.parametrize("name", PHYSICS)
def test_each_piece_of_physics_does_what_it_does_in_flow(tmp_path, flow, name):
    without, changes = PHYSICS[name]
    # These change so fast at first that steps of 8 days cost each simulator a percent.
    days = 1 if name in ("contacts", "Stone I", "Stone II") else 8
    steps, flag = f"execution {{ time_step = {days} days }}", "--solver-max-time-step-in-days"
    plan = field_plan(tmp_path, steps, **without | changes)
    flows = totals_of(run_by_hand(tmp_path / "FIELD.DATA", flags=[f"{flag}={days}"], timeout=20))
    found, ignoring = errors(plan, flows), errors(field_plan(tmp_path, steps, **without), flows)
    assert found.max() < 0.01
    assert ignoring.max() > 3 * found.max()


@pytest.mark.parametrize("more", [{}, WET_GAS, END_POINTS])
def test_a_field_without_wells_stays_at_rest(tmp_path, start, more):
    plan = field_plan(tmp_path, **AT_REST | FAULT | CONTACTS | CAPILLARITY | more)
    simulation = start(plan)
    oil, pressure = simulation.oil_saturation(), simulation.cells.pressure.copy()
    simulation.advance(simulation.steps)
    active = simulation.model.mesh.cells
    assert oil.min() < 1e-6 and oil.max() > 0.5
    assert np.abs(simulation.oil_saturation() - oil).max() < 0.005
    assert np.abs(simulation.cells.pressure - pressure)[active].max() < 0.05


def test_each_component_is_conserved_in_a_field(tmp_path, start):
    changes = GAS | FAULT | CONTACTS | CAPILLARITY | WET_GAS
    changes["solution"] += CARTER_TRACY["solution"]
    simulation = start(field_plan(tmp_path, **changes))
    cells = simulation.model.mesh.cells
    first = simulation.cells.mass[cells, :3].sum(axis=0, dtype=float)
    simulation.advance(simulation.steps)
    oil, water, gas, _, gas_in = simulation.production(False).volumes.sum(axis=0)
    last, influx = simulation.cells.mass[cells, :3], simulation.aquifers.influx[0]
    assert abs(influx) > 0.01 * first[0]
    left = first + np.array([influx - water, -oil, gas_in - gas])
    assert last.sum(axis=0, dtype=float) == pytest.approx(left, rel=1e-5)
    assert (last.min(axis=0) >= -1e-3 * last.max(axis=0)).all()


# Flow 2022.10 with --solver-max-time-step-in-days=2, in the deck's units.
@pytest.mark.parametrize(
    ("name", "oil", "water"),
    [
        ("spe9_cp", 9792128, 367869.8),
        ("model2_faults", 3429563, 3050437),
        ("ct_aquifer", 616.9243, 37829.11),
    ],
)
def test_public_fields_agree_with_flow_at_short_steps(shared_cases, name, oil, water):
    study = read_study(shared_cases / "fields" / f"{name}.wag")
    plan = compile_study(study, simulator="builtin", optimizing=False)
    ours = deck_totals(plan, simulated(plan, plan.controls.deck_schedule()))
    assert ours[0] == pytest.approx(oil, rel=0.02)
    assert ours[1] == pytest.approx(water, abs=0.03 * (oil + water))
