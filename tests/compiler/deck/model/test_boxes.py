"""The built-in simulator's view of a deck, against Flow's own."""

import numpy as np
import pytest
from decks import (
    DECK,
    FOOT,
    MSCF,
    ON_FLOW,
    PSI,
    STB,
    before,
    compiled,
    edited,
    field_totals,
    marked,
    output,
    refusals,
    run_by_hand,
    simulated,
    totals_of,
)
from random_models import array, corner_points

EQUIL = "  8000 4000 9000 0 7000 0 1 0 0 /"
EDITS = f"""
ACTNUM
  7*1 0 52*1 /
NTG
  {" ".join(f"{0.5 + cell / 150:.3f}" for cell in range(60))} /
BOX
  2 3 1 4 2 2 /
MULTX
  8*0.3 /
PORO
  4*0.1 4*0.25 /
ENDBOX
EQUALS
  MULTZ 0.05 1 5 1 4 1 1 /
  MULTY 0.5 /
  MULTX- 0.2 4 4 1 4 1 3 /
  MULTPV 3 1 1 4 4 1 3 /
  PORO 0 3 3 4 4 3 3 /
/
MULTIPLY
  PERMY 0.4 1 5 1 4 1 3 /
/
ADD
  PERMZ 7 1 2 1 4 1 3 /
/
"""
COMPLETIONS = """  'I1' 2* 1 1 'OPEN' 1* 5 /
/
WPIMULT
  'I1' 0.3 /
  'I1' 0.8 /
/
COMPDAT
  'I1' 2* 1 1 'OPEN' 1* 12.5 /
  'I1' 2* 2 2 'OPEN' 2* 0.4 1* 2.5 /
  'I1' 2* 3 3 'OPEN' 2* 0.4 9000 /
  'P1' 5 4 1 1 'OPEN' 2* 0.5 3* 'X' /
  'P1' 5 3 1 1 'OPEN' 2* 0.5 3* 'Y' /
  'P1' 5 3 2 2 'OPEN' /
  'P2' 2* 1 3 'OPEN' 2* 0.5 4* 30 /
/
WPIMULT
  'P2' 0.5 2* 2 /
/
WELOPEN
  'P2' 'SHUT' 0 0 3 /
"""
INTRICATE = edited(
    ("DX\n  60*300 /\nDY\n  60*250 /", "DXV\n  200 300 400 300 200 /\nDYV\n  250 200 300 250 /"),
    before("PROPS", EDITS),
    before("UNIFOUT", "GRIDOPTS\n  YES /"),
    ("  'I1' 2* 1 3 'OPEN' 2* 0.5 /\n  'P*' 2* 1 3 'OPEN' 2* 0.5 /\n", COMPLETIONS),
    before("SCHEDULE", "CTFAC\n '*' /\n/"),
)


def test_pore_volumes_transmissibilities_and_well_indices_are_flows(tmp_path, flow):
    plan = compiled(tmp_path, INTRICATE)
    vectors = run_by_hand(tmp_path / "SMALL.DATA")
    init, reservoir = output(tmp_path / "SMALL.DATA", "INIT"), plan.realizations[0].reservoir
    np.testing.assert_allclose(reservoir.pore_volume.ravel() / STB, init["PORV"], rtol=1e-5)
    for axis, faces in zip("XYZ", reservoir.transmissibility, strict=True):
        ours = faces[reservoir.grid.active] * PSI / STB
        np.testing.assert_allclose(ours, init[f"TRAN{axis}"], rtol=1e-5)
    assert [len(well.cells) for well in plan.wells] == [3, 3, 2]
    for well, indices in zip(plan.wells, reservoir.well_index, strict=True):
        flows = [
            vectors[f"CTFAC:{well.name}:{1 + i + 5 * j + 20 * k}"][0] for i, j, k in well.cells
        ]
        np.testing.assert_allclose(indices * PSI / STB, flows, rtol=1e-4)


EXPLICIT = """PRESSURE
  20*3000 40*3100 /
SWAT
  40*0.2 20*0.6 /
SGAS
  20*0.3 40*0 /
RS
  20*0.75 40*0.4 /"""


@pytest.mark.parametrize(
    "change",
    [
        (EQUIL, "  8030 3000 8050 0 8020 0 1 0 0 /"),
        (EQUIL, "  8020 3000 9000 0 8020 0 0 0 0 /"),
        (EQUIL, "  8080 3000 8050 0 7000 0 1 0 0 /"),
        (EQUIL, "  8000 3000 8062 0 8007 0 1 /"),
        (EQUIL, "  8000 3000 8041 0 8027 0 1 0 -2 /"),
        ("  7000 0.5\n  9000 0.5 /", "  8000 0.9\n  8100 0.3 /"),
        ("RSVD\n  7000 0.5\n  9000 0.5 /", "PBVD\n  8000 4500\n  8100 600 /"),
        (f"EQUIL\n{EQUIL}\nRSVD\n  7000 0.5\n  9000 0.5 /", EXPLICIT),
    ],
    ids=[
        "gas cap and aquifer",
        "saturated",
        "datum in water",
        "contacts in cells",
        "in one cell",
        "RSVD",
        "PBVD",
        "explicit",
    ],
)
def test_the_initial_state_is_flows(tmp_path, flow, change):
    deck = edited(change, before("SUMMARY", "RPTRST\n BASIC=2 /"), ("24*30", "0.1"))
    initial = compiled(tmp_path, deck).realizations[0].reservoir.initial
    run_by_hand(tmp_path / "SMALL.DATA")
    state = output(tmp_path / "SMALL.DATA", "UNRST")
    oil = state["SWAT"] + state["SGAS"] < 0.999
    np.testing.assert_allclose(initial.pressure.ravel() / PSI, state["PRESSURE"], atol=0.5)
    np.testing.assert_allclose(initial.water_saturation.ravel(), state["SWAT"], atol=1e-6)
    np.testing.assert_allclose(initial.gas_saturation.ravel(), state["SGAS"], atol=1e-6)
    ours = initial.dissolved_gas.ravel() * STB / MSCF
    np.testing.assert_allclose(ours[oil], state["RS"][oil], rtol=2e-3)


def test_the_builtin_simulator_runs_a_deck_as_flow_does(tmp_path, flow):
    deck = edited(("24*30", "360*2"), deck=INTRICATE)
    ours = field_totals(simulated(compiled(tmp_path, deck)))
    flows = totals_of(run_by_hand(tmp_path / "SMALL.DATA"))
    np.testing.assert_allclose(ours[[0, 2, 3]], flows[[0, 2, 3]], rtol=0.02)


CURVES = DECK[DECK.index("SWOF") : DECK.index("PVDG")]
BY_PHASE = """SWFN
  0.2 0 0   0.4 0.06 0   0.6 0.25 0   0.8 0.55 0   1 1 0 /
SGFN
  0 0 0   0.2 0.06 0   0.4 0.25 0   0.6 0.55 0   0.8 1 0 /
SOF3
  0.2 0 0   0.4 0.1 0.12   0.5 0.2 0.3   0.6 0.42 0.45   0.8 1 1 /
"""


def test_a_table_for_each_phase_gives_the_curves_of_swof_and_sgof(tmp_path):
    fluid = compiled(tmp_path, edited((CURVES, BY_PHASE))).realizations[0].reservoir.fluid
    water, gas = fluid.water_oil, fluid.gas_oil
    assert water.saturation == pytest.approx([0.2, 0.4, 0.5, 0.6, 0.8, 1])
    assert water.phase == pytest.approx([0, 0.06, 0.155, 0.25, 0.55, 1])
    assert water.oil == pytest.approx([1, 0.42, 0.2, 0.1, 0, 0])
    assert gas.saturation == pytest.approx([0, 0.2, 0.3, 0.4, 0.6, 0.8])
    assert gas.oil == pytest.approx([1, 0.45, 0.3, 0.12, 0, 0])


@pytest.mark.parametrize(
    ("curves", "cause"),
    [
        (BY_PHASE + CURVES, "SWOF cannot be mixed"),
        (BY_PHASE.partition("SOF3")[0], "lack SOF3"),
        (BY_PHASE.replace("0.06 0 ", "0.06 3 ", 1), "capillary pressure in SWFN must not rise"),
        (BY_PHASE.replace("   0.6 0.55 0   0.8 1 0", ""), "must end where oil no longer flows"),
    ],
    ids=["mixed", "incomplete", "capillary", "short"],
)
def test_tables_for_each_phase_that_make_no_curves_are_refused(tmp_path, curves, cause):
    (error,) = refusals(tmp_path, edited((CURVES, curves)))
    assert cause in error.message


def test_a_metric_deck_is_read_in_metres(tmp_path):
    field, metric = (compiled(tmp_path, deck) for deck in (DECK, edited(("FIELD\n", "METRIC\n"))))
    assert (field.units, metric.units) == ("field", "metric")
    assert field.realizations[0].reservoir.grid.dx[0, 0, 0] == pytest.approx(300 * FOOT)
    assert metric.realizations[0].reservoir.grid.dx[0, 0, 0] == 300
    assert (field.wells[0].bhp_limit, metric.wells[0].bhp_limit) == pytest.approx(
        (6000 * PSI, 6000)
    )


@pytest.mark.parametrize(
    ("change", "named", "pointed_at"),
    [
        (before("FIELD", "POLYMER"), "POLYMER", "POLYMER"),
        (before("FIELD", "ENDSCALE\n DIRECT /"), "DIRECT in ENDSCALE", "DIRECT"),
        (before("FIELD", "EQLOPTS\n QUIESC /"), "QUIESC in EQLOPTS", "QUIESC"),
        (before("FIELD", "NUMRES\n 2 /"), "more than one reservoir", "NUMRES"),
        (before("PERMX", "SPECGRID\n 5 4 3 1 T /"), "radial", "T"),
        (before("PROPS", "UNHEARD"), "UNHEARD", "UNHEARD"),
        (before("PROPS", "EDIT\nPORO\n 60*0.1 /"), "PORO in EDIT", "PORO"),
        (before("PROPS", "EQUALS\n SWL 0.1 /\n/"), "SWL", "SWL"),
        (before("SOLUTION", "SWL\n 60*0.1 /"), "SWL without ENDSCALE", "60*0.1"),
        (("24*30 /", "30 /\nDRSDT\n 0 /\nTSTEP\n 30 /"), "DRSDT that changes", "DRSDT"),
        (before("TSTEP", "GCONSALE\n G 100 /\n/"), "GCONSALE", "GCONSALE"),
        (("60*300", "30*300 30*200"), "changing width", "30*200"),
        (("DISGAS\n", ""), "PVTO without DISGAS", "PVTO"),
    ],
)
def test_what_the_builtin_simulator_lacks_is_refused_by_name(tmp_path, change, named, pointed_at):
    (error,) = refusals(tmp_path, edited(change))
    assert named in error.message and "--simulator flow" in error.help
    assert (error.place.file.name, marked(error)) == ("SMALL.DATA", pointed_at)
    assert compiled(tmp_path, edited(change), ON_FLOW).deck


def test_all_that_the_builtin_simulator_lacks_is_in_one_message(tmp_path):
    deck = edited(before("FIELD", "POLYMER\nSATOPTS\n DIRECT /"), before("SOLUTION", "JFUNC\n /"))
    assert [marked(error) for error in refusals(tmp_path, deck)] == ["POLYMER", "JFUNC", "DIRECT"]


@pytest.mark.parametrize(
    ("change", "cause", "pointed_at"),
    [
        (("60*0.2", "59*0.2"), "PORO has 59 values, but needs 60", "/"),
        (("60*0.2", "59*0.2 20"), "PORO must lie in 0..1, but is 20 in cell (5, 4, 3)", "20"),
        (("60*0.2 /", "60*0.2"), "PORO has no closing `/`", "PORO"),
        (("  PERMX PERMY /\n", ""), "PERMY has no value in cell (1, 1, 1)", "GRID"),
        (("PERMZ 0.1 /", "PERMZ 0.1 1 9 /"), "1..9 is no part of 1..5", "1"),
        (("'P*' 2* 1 3", "'P*' 2* 1 4"), "4 is off the grid", "4"),
        (("'I1' 'WATER'", "'I2' 'WATER'"), "defines a well `I2`", "'I2'"),
        ((EQUIL, "  8000 4000 8060 0 7000 0 1 0 3 /"), "item 9 of EQUIL must lie in -20..0", "3"),
        (("5 4 1* 'OIL'", "5 4 -1 'OIL'"), "a negative reference depth", "-1"),
        (("FIELD\n", "LAB\n"), "a deck with LAB cannot be used", "LAB"),
        (("1 JAN 2030", "31 FEB 2030"), "this is not a date", "3"),
    ],
)
def test_a_mistake_in_a_deck_is_shown_where_it_is(tmp_path, change, cause, pointed_at):
    (error,) = refusals(tmp_path, edited(change))
    assert cause in error.message and marked(error) == pointed_at


def test_connection_factors_in_leaning_cells_are_flows(tmp_path, flow):
    cells = corner_points(np.random.default_rng(0)).partition("ZCORN")
    zcorn = np.array(cells[2].split()[:-1], dtype=float)[:480] + 6000
    coord = np.array(cells[0].split()[1:-1], dtype=float).reshape(-1, 3) + np.array([0, 0, 6000])
    spacings = INTRICATE[INTRICATE.index("DXV") : INTRICATE.index("PORO")]
    deck = edited(
        (spacings, array("COORD", coord) + array("ZCORN", zcorn)), ("24*30", "0.1"), deck=INTRICATE
    )
    plan = compiled(tmp_path, deck)
    vectors = run_by_hand(tmp_path / "SMALL.DATA")
    for well, indices in zip(plan.wells, plan.realizations[0].reservoir.well_index, strict=True):
        flows = [
            vectors[f"CTFAC:{well.name}:{1 + i + 5 * j + 20 * k}"][0] for i, j, k in well.cells
        ]
        np.testing.assert_allclose(indices * PSI / STB, flows, rtol=1e-4)
