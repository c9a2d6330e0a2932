"""`wag fluid`, and a compositional study's way to other simulators."""

import json
import shutil
from pathlib import Path

import pytest

DECK = Path(__file__).parents[2] / "cases" / "compositional" / "DIPPING.DATA"


def add(study, text):
    study.write_text(f"{study.read_text()}\n{text}\n")
    return study


@pytest.fixture
def on_deck(project):
    shutil.copy(DECK, project)
    study = project / "dipping.wag"
    study.write_text('reservoir { deck = "DIPPING.DATA" }\neconomics { oil_price = 500 $/m3 }\n')
    return study


def test_an_equation_of_state_has_a_bubble_point_and_a_miscibility_pressure(wag, tiny_study):
    study = add(tiny_study, "reservoir { fluid = co2_oil_eos }")
    answer = json.loads(wag("fluid", study, "--json").out)
    assert answer["bubble_point"] == pytest.approx(2302.9, abs=0.1)
    assert answer["bubble_point"] <= answer["mmp"] < 2710  # where it is miscible at first contact
    assert answer["components"] == ["CO2", "C1", "C3", "C6", "C10", "C15", "C20"]
    first, *_, last = answer["swelling"]
    assert first["swelling_factor"] == 1 < last["swelling_factor"]
    assert first["viscosity"] > last["viscosity"]
    assert not list(study.parent.glob("*.png"))


def test_it_shows_tables_and_draws_plots(wag, on_deck):
    status, out, _ = wag("fluid", on_deck, "-o", "plots.png")
    assert status == 0
    assert "Minimum miscibility pressure" in out
    assert " bar" in out
    assert Path("plots.png").read_bytes().startswith(b"\x89PNG")
    assert wag("fluid", on_deck, "-o", on_deck).status == 2


@pytest.mark.parametrize(("fluid", "psi"), [("co2_oil", pytest.approx(14.7)), ("water_oil", None)])
def test_black_oil_has_the_bubble_point_of_its_tables(wag, tiny_study, fluid, psi):
    text = tiny_study.read_text().replace("wag(cycles = 2, first = gas)", "water")
    lines = (line for line in text.replace("co2_oil", fluid).splitlines() if "gas_rate" not in line)
    tiny_study.write_text("\n".join(lines))
    assert json.loads(wag("fluid", tiny_study, "--json").out)["bubble_point"] == psi
    assert wag("fluid", tiny_study).status == 0


def test_export_also_writes_the_schedule_for_eclipse_300(wag, tiny_study):
    gas = 'mixture(["CO2", "C1"], [90%, 10%])'
    study = add(tiny_study, f"reservoir {{ fluid = co2_oil_eos; injected_gas = {gas} }}")
    _, out, err = wag("export", study, "--json")
    for_flow, for_300 = (Path(path).read_text() for path in json.loads(out).values())
    assert "approximation" in err
    assert "approximates" in for_flow
    assert "WINJGAS" not in for_flow
    assert "WAGOPT 0.9 0.1 0 0 0 0 0 /" in " ".join(for_300.split())
    assert for_300.index("'I1' STREAM WAGOPT") < for_300.index("'I1' GAS")


def test_a_deck_s_schedule_for_eclipse_300_keeps_its_own_streams(wag, on_deck):
    paths = json.loads(wag("export", on_deck, "--json").out)
    assert "I STREAM LEAN" in Path(paths["eclipse_300"]).read_text()
    assert "STREAM WAGOPT" not in Path(paths["eclipse_300"]).read_text()
    assert "STREAM" not in Path(paths["path"]).read_text()


@pytest.mark.parametrize(
    "physics",
    [
        "schedule { injection = sag(cycles = 2) }",
        "reservoir { miscibility = todd_longstaff(pressure = 99 bar) }",
    ],
)
def test_a_schedule_is_exported_whatever_the_physics_but_no_deck_without_it(
    wag, tiny_study, physics
):
    study = add(tiny_study, physics)
    status, out, _ = wag("export", study)
    assert status == 0
    assert "which this file does not set" in Path(out.strip()).read_text()
    assert wag("export", study, "--deck").status == 2


def test_flow_s_tables_agree_with_the_equation_of_state_where_no_gas_is_injected(
    wag, on_deck, tiny_study, flow
):
    flooded = DECK.read_text().replace("GAS OPEN RATE 10000", "WATER OPEN RATE 30")
    (on_deck.parent / DECK.name).write_text(flooded.replace("ORAT 30 4* 100", "BHP 5* 140"))
    add(tiny_study, "reservoir { fluid = co2_oil_eos }\nensemble { realizations = 1 }")
    add(tiny_study, "controls { fix gas_rate of injectors at 0 m3/day }")
    for study in on_deck, tiny_study:
        ours = wag("simulate", study, "--json", "--workers", 1)
        theirs = wag("simulate", study, "--json", "--workers", 1, "--simulator", "flow")
        assert "approximation" in theirs.err
        oil = [json.loads(each.out)["realizations"][0]["oil_produced"] for each in (ours, theirs)]
        assert oil[1] == pytest.approx(oil[0], rel=0.02)
