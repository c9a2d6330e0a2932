"""Compositional fluids from files and decks, and what a study says of them."""

from pathlib import Path

import numpy as np
import pytest

import wagopt.compiler.fluids
from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

FILE = Path(wagopt.compiler.fluids.__file__).with_name("CO2_OIL_EOS.INC").read_text()
DECK = (Path(__file__).parents[2] / "cases" / "compositional" / "DIPPING.DATA").read_text()
OWN = 'reservoir { fluid = file("F.INC", units = field) }\n'
BUILT_IN = "reservoir { fluid = co2_oil_eos }\n"
BIC = "BIC\n 0.1\n 0.1 0.04 /"


def refusal(attempt):
    """The first error's message, and the text from its place on."""
    with pytest.raises(StudyError) as raised:
        attempt()
    first = raised.value.diagnostics[0]
    line = Path(first.place.file).read_text().splitlines()[first.place.line - 1]
    return first.message, line[first.place.column - 1 :]


@pytest.fixture
def on_deck(tmp_path):
    def compile_(*edits, study=""):
        text = DECK
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            assert text.count(old) == 1
            text = text.replace(old, new)
        (tmp_path / "D.DATA").write_text(text)
        head = 'study s\nreservoir { deck = "D.DATA" }\neconomics { oil_price = 500 $/m3 }\n'
        (tmp_path / "s.wag").write_text(head + study)
        return compile_study(read_study(tmp_path / "s.wag"), optimizing=False)

    return compile_


# fmt: off
@pytest.mark.parametrize(("old", "new", "says", "at"), [
    ("0 0.5 0.03", "0 0.4 0.03", "add up to 0.9, and not to 1", "0 0.4"),
    ("0 0.5 0.03", "-0.1 0.6 0.03", "is negative", "-0.1"),
    ("ZI\n  0 0.5 0.03 0.07 0.2 0.15 0.05 /", "", "lacks ZI", "file("),
    ("RTEMP\n  160 /", "", "lacks RTEMP", "file("),
    ("0.65 0.85 /", "0.65 /", "ACF has 6 values, but there are 7 components", "/"),
    ("44.01 16.04", "44.01 1*", "MW has no default", "1*"),
    ("1069.99", "-1069.99", "PCRIT must lie between", "-1069.99"),
    ("0.005 0 0 0 /", "0.005 0 0 /", "BIC has 20 values, but 7 components need 21", "/"),
    ("  PR /", "  SRK /", "`SRK` is not modelled", "SRK"),
    ("CO2 C1 C3", "CO2 C1 c1", "has `c1` twice", "c1"),
    ("  160 /", "  1600 /", "a temperature must lie in", "1600"),
    ("PRCORR", "NCOMPS\n 6 /", "NCOMPS is 6, but CNAMES has 7", "6"),
    ("PRCORR", "PVDG\n 1 2 3 /", "cannot be used with an equation of state", "PVDG"),
    ("PRCORR", "WELLSTRE\n S 0.5 0.4 /\n/", "the stream `S` add up to 0.9", "S 0.5"),
    ("0 0.5 0.03 0.07 0.2 0.15 0.05", "0 1 5*0", "gives no oil", "ZI"),
])
def test_a_bad_fluid_file_is_refused_at_its_mistake(compiled, old, new, says, at):
    assert FILE.count(old) == 1
    message, place = refusal(lambda: compiled(OWN, {"F.INC": FILE.replace(old, new)}))
    assert says in message
    assert place.startswith(at)


@pytest.mark.parametrize(("old", "new", "says", "at"), [
    (BIC, "BIC\n 0 0.1 0.1\n 0.1 0 0.04\n 0.1 0.05 0 /", "BIC must be symmetric", "0.04"),
    ("2050 0 0.25", "2050 0 0.26", "ZMFVD add up to 1.01", "0 0.26"),
    ("0.094 0.0986", "94 0.0986", "critical Z factor", "94"),
    ("I STREAM LEAN", "I STREAM RICH", "no WELLSTRE has given `RICH`", "RICH"),
    ("I STREAM LEAN", "I GV FIELD", "GV in WINJGAS is not modelled", "GV"),
    ("WINJGAS\n I STREAM PURE /\n/\n", "", "no WINJGAS has given it a stream", "I GAS"),
    ("2* 0 /\nFIELDSEP", "2* 0 3 /\nFIELDSEP", "item 10 of EQUIL", "3"),
    (" 1 40 20 /", " 1 40 20 -1 2 /", "item 4 of FIELDSEP", "-1"),
    ("RTEMP\n 80 /", "TEMPVD\n 2000 80\n 2100 83 /", "TEMPVD is not modelled", "TEMPVD"),
    ("WATER\n", "WATER\nDISGAS\n", "DISGAS cannot be used with COMPS", "DISGAS"),
    ("WATER\n", "WATER\nMISCIBLE\n", "does not model MISCIBLE", "MISCIBLE"),
])
def test_a_bad_deck_is_refused_at_its_mistake(on_deck, old, new, says, at):
    message, place = refusal(lambda: on_deck(old, new))
    assert says in message
    assert place.startswith(at)


@pytest.mark.parametrize(("blocks", "says"), [
    (BUILT_IN + 'reservoir { injected_gas = mixture(["CO2", "N2"], [.9, .1]) }', "component `N2`"),
    (BUILT_IN + 'reservoir { injected_gas = mixture(["CO2", "C1"], [90%, 5%]) }', "add up to 0.95"),
    (BUILT_IN + 'reservoir { injected_gas = mixture(["CO2", "C1"], [1]) }', "one fraction"),
    (BUILT_IN + "reservoir { injected_gas = hydrocarbon }", "needs the gas's composition"),
    (BUILT_IN + "reservoir { miscibility = todd_longstaff(pressure = 90 bar) }", "by itself"),
    ('reservoir { injected_gas = mixture(["CO2"], [1]) }', "needs a compositional fluid"),
    ("reservoir { co2_in_water = brine() }", "needs a compositional fluid"),
])
def test_a_setting_that_the_fluid_cannot_honour_is_refused(compiled, blocks, says):
    assert says in refusal(lambda: compiled(blocks))[0]
# fmt: on


def test_the_whole_matrix_reads_as_its_lower_triangle(on_deck):
    whole = on_deck(BIC, "BIC\n 0 0.1 0.1\n 0.1 0 0.04\n 0.1 0.04 0 /").composition.eos.interaction
    assert (whole == on_deck().composition.eos.interaction).all()


def test_field_and_metric_units_give_the_same_co2(compiled, on_deck):
    field, metric = compiled(BUILT_IN).composition.eos, on_deck().composition.eos
    for name in "critical_temperature", "critical_pressure", "critical_volume":
        assert getattr(field, name)[0] == pytest.approx(getattr(metric, name)[0], rel=2e-3)
    assert (field.temperature, metric.temperature) == pytest.approx((344.26, 353.15), abs=0.01)
    assert metric.separators[0] == pytest.approx((313.15, 20))


def test_each_well_has_the_stream_of_its_day_unless_the_study_names_one(on_deck):
    def injected(plan):
        return plan.composition.streams[plan.realizations[0].operations.stream[:, 0]]

    assert injected(on_deck()).tolist() == [[1, 0, 0], [0.6, 0.4, 0]]
    stated = on_deck(study='reservoir { injected_gas = mixture(["c1", "co2"], [0.25, 0.75]) }')
    assert injected(stated).tolist() == [[0.75, 0.25, 0]] * 2


def test_the_oil_follows_its_table_against_depth(on_deck):
    reservoir = on_deck().realizations[0].reservoir
    methane = np.interp(reservoir.grid.depth, [2000, 2050], [0.35, 0.25])
    assert reservoir.initial.composition[..., 1] == pytest.approx(methane)


def test_water_dissolves_co2_if_the_deck_or_the_study_asks(on_deck):
    asked = "WATER\n", "WATER\nCO2SOL\n"
    brine, off = (f"reservoir {{ co2_in_water = {v} }}" for v in ("brine(salinity = 3%)", "off"))
    plans = on_deck(), on_deck(*asked), on_deck(study=brine), on_deck(*asked, study=off)
    assert [plan.composition.salinity for plan in plans] == [None, 0.0, 0.03, None]


@pytest.mark.parametrize(
    "fluid", ["fluid = co2_oil_eos", "miscibility = todd_longstaff(pressure = 158.8 bar)"]
)
@pytest.mark.parametrize(("limit", "warns"), [(150, True), (200, False)])
def test_a_flood_that_cannot_reach_miscibility_is_warned_of(compiled, fluid, limit, warns):
    low = f"reservoir {{ {fluid}; pressure = 140 bar }}\nwells {{ max_bhp = {limit} bar }}"
    said = [w.message for w in compiled(low).warnings if "cannot be miscible" in w.message]
    assert bool(said) == warns
    assert all("reach 150 bar at most" in text and "pressure is 158." in text for text in said)


@pytest.mark.parametrize(("celsius", "warns"), [(35, True), (80, False)])
def test_a_cool_co2_flood_is_warned_of_a_second_liquid(on_deck, celsius, warns):
    plan = on_deck("RTEMP\n 80", f"RTEMP\n {celsius}")
    assert any("second liquid" in warning.message for warning in plan.warnings) == warns
