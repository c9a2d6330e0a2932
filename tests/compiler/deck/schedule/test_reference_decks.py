"""Small decks that were once misread. Figures are plain Flow's, in the deck's units."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from decks import edited, run_by_hand, simulated

from wagopt.compiler import compile_study
from wagopt.dsl import read_study

TESTS = Path(__file__).parents[3]
OURS = TESTS / "cases" / "decks"
TOLERANCE = {"flow": 0.005, "builtin": 0.02}
BOTH = list(TOLERANCE)


@pytest.fixture
def case(request, tmp_path):
    """Copies a case, with more blocks in its study. The edits of SPE1 are not in the project."""

    def copy(name, more=""):
        ours = (OURS / f"{name}.wag").exists()
        folder = OURS if ours else request.getfixturevalue("shared_cases") / "decks"
        shutil.copyfile(folder / f"{name.upper()}.DATA", tmp_path / f"{name.upper()}.DATA")
        study = tmp_path / f"{name}.wag"
        study.write_text((folder / study.name).read_text() + more)
        return study

    return copy


@pytest.fixture
def totals(wag, request):
    def simulate(study, simulator, realization=0):
        if simulator == "flow":
            request.getfixturevalue("flow")
        done = wag("simulate", study, "--simulator", simulator, "--json")
        assert done.status == 0, done.err
        return json.loads(done.out)["realizations"][realization]

    return simulate


@pytest.fixture
def newer_flow(monkeypatch):
    pytest.importorskip("opm.simulators")
    return lambda: monkeypatch.setenv("PATH", "")  # without `flow`, the package runs


def by_hand(study, *changes):
    deck = edited(*changes, deck=study.with_name(f"{study.stem.upper()}.DATA").read_text())
    return run_by_hand(study.parent / "hand" / "HAND.DATA", deck)["FOPT"][-1]


def warnings(wag, study):
    return json.loads(wag("check", study, "--simulator", "flow", "--json").out)["warnings"]


RIGHT = [
    ("solvent", ["flow"], {"gas_injected": 10.8e6}),
    ("top_shut", BOTH, {"npv": 21_806_560}),
    ("compord", BOTH, {"npv": 59_153_911}),
    ("crossflow", BOTH, {"oil_produced": 1_238_230}),
    ("wecon", ["flow"], {"oil_produced": 141_526}),
    ("later_limit", BOTH, {"oil_produced": 111_030, "water_injected": 115_872}),
    ("udq_limit", BOTH, {"oil_produced": 1_398_430, "water_injected": 2_140_540}),
    ("history_limit", ["flow"], {"oil_produced": 3_600_000, "water_injected": 789_534}),
    ("complnum", BOTH, {"oil_produced": 1_322_370}),
    ("native_gas", BOTH, {"oil_produced": 156_370, "co2_stored": 0, "npv": 0}),
    ("co2store", ["flow"], {"co2_stored": 6_725}),
    ("actionx", ["flow"], {"oil_produced": 30_378_600}),
    ("harmless", BOTH, {"oil_produced": 35_094_100}),
    ("wlist", BOTH, {"oil_produced": 1_405_350}),
]


@pytest.mark.parametrize(
    ("name", "simulator", "right"),
    [pytest.param(n, s, r, id=f"{n}-{s}") for n, simulators, r in RIGHT for s in simulators],
)
def test_a_study_gives_the_right_value(case, totals, name, simulator, right):
    found = totals(case(name), simulator)
    assert {key: found[key] for key in right} == pytest.approx(right, rel=TOLERANCE[simulator])


@pytest.mark.parametrize(("number", "npv"), [(0, 44_330_307), (1, 73_675_740)])
def test_a_realization_takes_its_files_from_its_own_subfolders(tmp_path, totals, flow, number, npv):
    folder = shutil.copytree(OURS / "run_paths", tmp_path / "copy")
    assert totals(folder / "run_paths.wag", "builtin", number)["npv"] == pytest.approx(npv, 0.005)
    on_flow = totals(folder / "run_paths.wag", "flow", number)["oil_produced"]
    shutil.copytree(folder / f"realization-{number}" / "iter-0", folder, dirs_exist_ok=True)
    assert on_flow == pytest.approx(run_by_hand(folder / "model" / "M.DATA")["FOPT"][-1], 0.005)


@pytest.mark.parametrize("simulator", BOTH)
def test_a_rate_limit_is_dropped_with_a_warning_or_else_kept(case, totals, wag, flow, simulator):
    study = case("rate_limit")
    (warning,) = warnings(wag, study)
    assert warning.endswith("RATE_LIMIT.DATA:81:12: the study drops the liquid rate limit of P1")
    free = by_hand(study, ("WELTARG\n 'P1' LRAT 80 /\n/\n", ""))
    assert totals(study, simulator)["oil_produced"] == pytest.approx(free, rel=TOLERANCE[simulator])
    study = case("rate_limit", "wells { deck_limits = keep }")
    assert not warnings(wag, study)
    assert totals(study, simulator)["oil_produced"] == pytest.approx(57_600, rel=1e-3)


@pytest.mark.parametrize("simulator", BOTH)
def test_a_gas_injector_injects_water_only_if_it_is_named_and_then_with_a_warning(
    case, totals, wag, simulator
):
    study = case("gas_injector")
    (warning,) = warnings(wag, study)
    assert warning.endswith(":112:2: the study has G1 inject water, where the deck injects gas")
    assert totals(study, simulator)["gas_injected"] == 0
    only_i1 = "water_rate of injectors at 200 m3/day", "bhp of I1 at 280 bar"
    study.write_text(edited(only_i1, deck=study.read_text()))
    found = totals(study, simulator)
    assert found["oil_produced"] == pytest.approx(160_296, rel=TOLERANCE[simulator])
    assert found["gas_injected"] == pytest.approx(720 * 30_000, rel=1e-3)


def test_a_well_that_wecon_has_shut_stays_shut_while_its_pressure_changes(case, flow):
    plan = compile_study(read_study(case("wecon")), simulator="flow")
    schedule = plan.controls.schedule(plan.controls.start)
    schedule.target[:, 0] += np.arange(24) % 2
    production = simulated(plan, schedule, detail=True)
    oil, bhp = production.volumes[:, 0], production.detail.bhp[:, 0]
    closed = np.flatnonzero(oil == 0)[0]
    assert closed < 0.8 * oil.size and not oil[closed:].any()
    period = ((production.days[1:closed] - 1e-6) // 30).astype(int)
    assert bhp[: closed - 1] == pytest.approx(schedule.target[period, 0])


def test_a_valve_acts_in_a_well_whose_productivity_the_deck_sets(case, totals):
    study = case("welpi")
    by_a_twentieth = by_hand(study, ("P1 10 /", "P1 0.5 /"))
    assert by_a_twentieth < 0.95 * by_hand(study)
    assert totals(study, "flow")["oil_produced"] == pytest.approx(by_a_twentieth, rel=0.005)


def test_a_well_that_is_completed_along_a_trajectory_flows(case, totals, flow, newer_flow):
    study = case("comptraj")
    deck = study.with_name("COMPTRAJ.DATA").read_text()
    trajectory = deck[deck.index("WELTRAJ") : deck.index("WCONPROD")]
    in_cells = by_hand(study, (trajectory, "COMPDAT\n P2 2* 1 3 OPEN 2* 0.5 /\n/\n"))
    newer_flow()
    assert totals(study, "flow")["oil_produced"] == pytest.approx(in_cells, rel=0.01)


@pytest.mark.parametrize("simulator", BOTH)
def test_a_well_may_move_to_another_group(case, totals, flow, newer_flow, simulator):
    study = case("regroup")
    in_full = by_hand(study, ("'P1' 'G2' /", "'P1' 'G2' 5 4 1* OIL /"))
    newer_flow()
    found = totals(study, simulator)["oil_produced"]
    assert found == pytest.approx(in_full, rel=TOLERANCE[simulator])
