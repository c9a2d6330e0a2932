"""Which gas is CO2, and what the user is told."""

import json
from pathlib import Path

import pytest
from decks import DECK, MSCF, ON_FLOW, before, edited, marked, refusals, run_by_hand, write_study
from decks import compiled as compiled_deck

import wagopt
import wagopt.compiler.fluids
from wagopt.compiler.plan.economics import Co2

PROPS = Path(wagopt.compiler.fluids.__file__).with_name("CO2_OIL.INC").read_text()
POUNDS_PER_FT3 = 16.01846337
HEAVY = ("50 63 0.06 /", "50 63 0.11 /")  # 6% lighter than CO2
NO_RS = ("7000 0.5\n  9000 0.5 /", "7000 0\n  9000 0 /"), ("0.1 500  1.1", "0 500  1.1")
STATE = DECK[DECK.index("EQUIL\n") : DECK.index("SUMMARY")]
GAS_WELL = ("'I1' 'WATER' 'OPEN' 'RATE' 3000", "'I1' 'GAS' 'OPEN' 'RATE' 3000")
GAS = "schedule { injection = gas }\ncontrols { fix gas_rate of I1 at 9000 Mscf/day }\n"
CREDIT = "economics { co2_credit = 50 $/tonne }\n"


def solvent(density):
    tables = "PVDS\n 500 6.2 0.012\n 8000 0.45 0.042 /\nSSFN\n 0 0 0\n 1 1 1 /"
    return before("FIELD", "SOLVENT"), before("PVDG", f"{tables}\nSDENSITY\n {density} /")


def stating(gas):
    return f"reservoir {{ injected_gas = {gas} }}\n"


def about_co2(plan):
    return [warning for warning in plan.warnings if "CO2" in warning.message]


@pytest.mark.parametrize(
    ("changes", "more", "density", "is_solvent"),
    [
        ([], "", None, False),
        ([HEAVY], "", 0.11 * POUNDS_PER_FT3, False),
        ([("50 63 0.06 /", "50 63 0.1 /")], "", None, False),
        ([("50 63 0.06 /", "50 63 0.13 /")], "", None, False),
        ([("50 63 0.06 /", "50 63 1* /")], "", None, False),
        ([("DENSITY\n  50 63 0.06", "GRAVITY\n  40 1 1.52")], "", 1.52 * 1.22, False),
        ([before("FIELD", "CO2STORE")], "", 1.868, False),
        (solvent(0.117), "", 0.117 * POUNDS_PER_FT3, True),
        (solvent(0.06), "", None, False),
        ([HEAVY, *solvent(0.06)], "", 0.11 * POUNDS_PER_FT3, False),
        (solvent(0.06), stating("co2"), 1.868, True),
        ([], stating("co2"), 1.868, False),
        ([HEAVY], stating("co2"), 0.11 * POUNDS_PER_FT3, False),
        ([HEAVY], stating("hydrocarbon"), None, False),
    ],
)
def test_a_decks_co2_is_known_by_its_model_or_density(tmp_path, changes, more, density, is_solvent):
    co2 = compiled_deck(tmp_path, edited(*changes), ON_FLOW + more).economics.co2
    assert (co2 and (co2.density, co2.is_solvent)) == (
        density and (pytest.approx(density), is_solvent)
    )


def test_a_fluid_file_follows_the_same_rule(compiled):
    study = 'reservoir { fluid = file("F.INC", units = field) }\n'
    methane = {"F.INC": PROPS.replace("0.1167", "0.045")}
    own = Co2(pytest.approx(0.1167 * POUNDS_PER_FT3))
    assert compiled().economics.co2 == compiled(study, {"F.INC": PROPS}).economics.co2 == own
    assert compiled(study, methane).economics.co2 is None
    assert compiled(study + stating("co2"), methane).economics.co2 == Co2(1.868)


def test_a_fluid_file_whose_oil_always_holds_gas_mixes_it_with_co2(compiled):
    files = {"F.INC": PROPS.replace("  0 14.7", "  0.05 14.7")}
    plan = compiled('reservoir { fluid = file("F.INC", units = field) }', files)
    (warning,) = about_co2(plan)
    assert plan.economics.co2.mixed and "first Rs of PVTO" in warning.help


def test_co2store_cannot_be_called_hydrocarbon(tmp_path):
    deck = edited(before("FIELD", "CO2STORE"))
    (error,) = refusals(tmp_path, deck, ON_FLOW + stating("hydrocarbon"))
    assert (marked(error), "CO2STORE" in error.message) == ("hydrocarbon", True)


def enumerated(gas, dissolved):
    return [(STATE, f"PRESSURE\n 60*4000 /\nSWAT\n 60*0.2 /\n{gas}\nRS\n {dissolved} /\n")]


@pytest.mark.parametrize(
    ("changes", "mixed"),
    [
        ([], True),
        ([*NO_RS], False),
        ([*NO_RS, ("9000 0 7000 0 1", "9000 0 1* 1* 1")], False),
        ([*NO_RS, ("9000 0 7000 0 1", "9000 0 8020 0 1")], True),  # a gas cap
        ([*NO_RS, ("8000 4000 9000 0 7000 0 1", "7000 4000 9000 0 7000 0 0")], True),
        ([("RSVD\n  7000 0.5\n  9000 0.5", "PBVD\n  7000 2000\n  9000 2000")], True),
        (enumerated("SGAS\n 60*0 /", "60*0"), False),
        (enumerated("EQUALS\n SGAS 0 /\n/", "60*0"), False),
        (enumerated("SGAS\n 59*0 0.1 /", "60*0"), True),
        (enumerated("SGAS\n 60*0 /\nADD\n SGAS 0.1 /\n/", "60*0"), True),
        (enumerated("SGAS\n 60*0 /", "59*0 0.1"), True),
    ],
)
def test_gas_at_the_start_is_judged_as_the_initial_state_shows_it(tmp_path, changes, mixed):
    deck = edited(HEAVY, *changes)
    assert compiled_deck(tmp_path, deck, ON_FLOW).economics.co2.mixed == mixed
    initial = compiled_deck(tmp_path, deck).realizations[0].reservoir.initial
    assert (initial.gas_saturation.any() or initial.dissolved_gas.any()) == mixed


def test_gas_in_any_equilibration_region_counts(tmp_path):
    regions = "EQUIL\n" + "8000 4000 9000 0 7000 0 1 /\n" * 2 + "RSVD\n7000 0 9000 0 /\n"
    for second, mixed in (("7000 0 9000 0 /\n", False), ("7000 0 9000 0.1 /\n", True)):
        deck = edited(HEAVY, (STATE, regions + second), ("EQLDIMS\n/", "EQLDIMS\n 2 /"))
        assert compiled_deck(tmp_path, deck, ON_FLOW).economics.co2.mixed == mixed


@pytest.mark.parametrize(
    ("changes", "more", "at", "says"),
    [
        ([], GAS + CREDIT, "50 $/tonne", "weighs 0.961 kg/m3"),
        ([], GAS + "objective { maximize mean(co2_stored) }", "mean(co2_stored)", "no CO2 is"),
        ([HEAVY], GAS + CREDIT + stating("hydrocarbon"), "50 $/tonne", "`hydrocarbon`"),
        ([HEAVY], CREDIT, "50 $/tonne", "no gas is injected"),
        ([HEAVY], GAS + CREDIT, "50 $/tonne", "cannot be known"),
        ([HEAVY], GAS, '"SMALL.DATA"', "cannot be known"),
        ([HEAVY, GAS_WELL], "", '"SMALL.DATA"', "cannot be known"),
    ],
)
def test_check_says_when_co2_is_absent_or_unknown(tmp_path, changes, more, at, says):
    (warning,) = about_co2(compiled_deck(tmp_path, edited(*changes), more))
    assert marked(warning) == at and says in warning.message


@pytest.mark.parametrize(
    ("changes", "more"), [([], GAS), ([HEAVY], ""), ([HEAVY, *NO_RS], GAS + CREDIT)]
)
def test_check_is_silent_when_nothing_is_in_doubt(tmp_path, changes, more):
    assert not about_co2(compiled_deck(tmp_path, edited(*changes), more))


def test_simulate_gives_stored_co2_in_tonnes_or_says_that_it_is_unknown(tmp_path, wag):
    def simulated(changes, more):
        study = write_study(tmp_path, edited(*changes), more)
        return json.loads(wag("simulate", study, "--json").out)["realizations"][0]

    pure = simulated([HEAVY, *NO_RS], GAS)
    net = (pure["gas_injected"] - pure["gas_produced"]) * MSCF * 0.11 * POUNDS_PER_FT3 / 1000
    assert pure["co2_stored"] == pytest.approx(net) and net > 1e4
    assert simulated([HEAVY], CREDIT) == simulated([HEAVY], "")
    assert simulated([HEAVY], "")["co2_stored"] == 0
    assert simulated([], GAS + CREDIT) == simulated([], GAS)
    assert simulated([], GAS)["co2_stored"] == 0
    assert simulated([HEAVY], GAS)["co2_stored"] is None
    assert "unknown" in wag("simulate", tmp_path / "small.wag").out


def test_a_well_that_follows_the_deck_stores_co2_that_the_study_never_names(tmp_path):
    (tmp_path / "SMALL.DATA").write_text(edited(HEAVY, *NO_RS, GAS_WELL))
    study = tmp_path / "follow.wag"
    study.write_text(
        'reservoir { deck = "SMALL.DATA" }\nobjective { maximize mean(co2_stored) }\n'
        "economics { oil_price = 0 $/STB; co2_credit = 1 $/tonne; discount = 0 %/year }"
    )
    (found,) = wagopt.simulate(study).realizations
    net = (3000 * 720 - found.gas_produced) * MSCF * 0.11 * POUNDS_PER_FT3 / 1000
    assert [found.co2_stored, found.npv] == pytest.approx([net, net], rel=1e-4)
    assert not wagopt.check(study)


def test_on_flow_a_solvent_is_stored_as_flow_counts_it(flow, tmp_path):
    vectors = before("FGIT", "FNIT\nFNPT")
    half = before("TSTEP", "WSOLVENT\n 'I1' 0.5 /\n/")
    deck = edited(*solvent(0.117), GAS_WELL, half, vectors)
    plain = run_by_hand(tmp_path / "plain" / "SMALL.DATA", deck)
    study = tmp_path / "follow.wag"
    study.write_text('reservoir { deck = "plain/SMALL.DATA" }\neconomics { oil_price = 1 $/STB }')
    (found,) = wagopt.simulate(study, simulator="flow").realizations
    net = (plain["FNIT"][-1] - plain["FNPT"][-1]) * MSCF * 0.117 * POUNDS_PER_FT3 / 1000
    assert plain["FNPT"][-1] > 0.05 * plain["FNIT"][-1]
    assert found.co2_stored == pytest.approx(net, rel=0.005)


def test_a_run_says_that_its_stored_co2_is_a_lower_bound(project, wag):
    more = "controls { vary gas_rate of I1 in 0..20000 Mscf/day from 9000 Mscf/day }\n"
    more += "optimizer { budget = 20 }"
    done = wag("run", write_study(project, edited(HEAVY), GAS + CREDIT + more))
    result = wagopt.load()
    assert result.co2_lower_bound and result.final.co2_stored[0] >= 0
    says = "any credit for it, is the least that can be stored"
    assert says in done.err and says in result.controls.with_name("report.html").read_text()
