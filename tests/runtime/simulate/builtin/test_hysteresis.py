"""Trapping, against plain Flow and against the published curves."""

import numpy as np
import pytest
from decks import deck_totals, marked, run_by_hand, simulated, totals_of
from field_deck import MOBILE, SHAPE, I, K, errors, field_plan, gas_table, water_table
from random_decks.model import array, keyword

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.simulate.builtin.fluid.sampling import fill_cells
from wagopt.runtime.simulate.co2 import stored_by_state
from wagopt.runtime.simulate.valuation import value

GAS, WATER = (
    f"WCONINJE\n I {fluid} OPEN RATE {rate} 1* 400 /\n/\n"
    for fluid, rate in (("GAS", 120000), ("WATER", 500))
)
TRAPS_GAS = keyword(
    "", (0, 0, 1, 0), *((0.3 + 0.5 * s, 0.6 * s**2, 0.2 * (1 - s) ** 2, 0) for s in MOBILE)
)
TRAPS_OIL = keyword(
    "", *((0.2 + 0.45 * s, 0.2 * s**2, (1 - s) ** 2, 0) for s in MOBILE), (1, 0.5, 0, 0)
)
WAG = {
    "tables": "2 1",
    "SWOF": water_table() + TRAPS_OIL,
    "SGOF": gas_table() + TRAPS_GAS,
    "regions": array("SATNUM", np.ones(SHAPE)) + array("IMBNUM", np.full(SHAPE, 2)),
    "injection": f"{GAS}TSTEP\n 10*40 /\n{WATER}",
}
CONNATE = 0.14 + 0.03 * K
SCALED = "".join(
    array(name, values + 0 * K)
    for name, values in {
        **dict.fromkeys(("SWL", "ISWL", "SWCR", "ISWCR"), CONNATE),
        **dict.fromkeys(("SGU", "ISGU"), 1 - CONNATE),
        "ISGCR": 0.15 + 0.04 * I,
    }.items()
)


def hysteretic(model, options="", props="", **changes):
    props = f"EHYSTR\n 1* {model} 1* 0.1 KR /\n{props}"
    return WAG | {"options": f"SATOPTS\n HYSTER /\n{options}", "props": props} | changes


DECKS = {
    "Carlson": hysteretic(0),
    "Carlson, with water's imbibition curve": hysteretic(1),
    "Killough": hysteretic(2),
    "Killough, with end points": hysteretic(3, "ENDSCALE\n/\n", SCALED),
    "two pairs of tables": hysteretic(2, regions=array("IMBNUM", 1 + (K < 2))),
    "oil in a transition zone": hysteretic(
        2,
        EQUIL="\n 2500 250 2540 0 2000 0 1 0 0 /\n",
        SWOF=water_table(most=6) + TRAPS_OIL,
        injection=WATER,
    ),
}


@pytest.mark.parametrize("name", DECKS)
def test_a_decks_hysteresis_does_what_it_does_in_flow(tmp_path, flow, name):
    # Capillary pressure keeps every case in one build.
    deck = DECKS[name] | {"SGOF": gas_table(most=0.01) + TRAPS_GAS}
    plan = field_plan(tmp_path, steps := "execution { time_step = 4 days }", **deck)
    flag = "--solver-max-time-step-in-days=4"
    flows = totals_of(run_by_hand(tmp_path / "FIELD.DATA", flags=[flag], timeout=120))
    without = deck | {"options": deck["options"].replace("SATOPTS\n HYSTER /\n", "")}
    found = errors(plan, flows)
    assert found.max() < 0.01
    assert errors(field_plan(tmp_path, steps, **without), flows).max() > 3 * found.max()


@pytest.mark.parametrize(
    ("changes", "message", "text"),
    [
        ({"props": ""}, "HYSTER needs EHYSTR", "HYSTER"),
        ({"props": "EHYSTR\n 1* 4 2* KR /\n"}, "does not model model 4", "4"),
        (
            {"props": "EHYSTR\n 1* 0 2* BOTH /\n", "SWOF": water_table(most=2) + TRAPS_OIL},
            "hysteresis of capillary pressure",
            "BOTH",
        ),
        ({"regions": array("IMBNUM", np.full(SHAPE, 3))}, r"IMBNUM is 3 in cell \(1, 1, 1\)", "3"),
        (hysteretic(0, props="WAGHYSTR\n 2 1 YES NO YES /\n"), "its water model", "YES"),
        ({"options": "", "props": "WAGHYSTR\n 2 /\n"}, "needs HYSTER", "WAGHYSTR"),
    ],
)
def test_what_cannot_be_honoured_is_refused_where_it_stands(tmp_path, changes, message, text):
    with pytest.raises(StudyError, match=message) as refused:
        field_plan(tmp_path, **hysteretic(0) | changes)
    assert marked(refused.value.diagnostics[0]).endswith(text)


def test_a_deck_with_waghystr_is_told_how_flow_differs(tmp_path):
    plan = field_plan(tmp_path, **hysteretic(0, props="WAGHYSTR\n 2 1 YES NO NO /\n"))
    assert any("WAGHYSTR" in warning.message for warning in plan.warnings)


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("land(max_trapped_gas = 0.9)", "between the critical gas saturation, 0, and"),
        ("land(max_trapped_gas = 0.3, reduction = 1)", "needs `scanning = larsen_skauge`"),
    ],
)
def test_a_setting_that_can_have_no_effect_is_refused(tmp_path, setting, message):
    with pytest.raises(StudyError, match=message):
        field_plan(tmp_path, f"reservoir {{ trapping = {setting} }}")


def test_a_study_cannot_add_trapping_to_a_deck_that_has_its_own(tmp_path):
    with pytest.raises(StudyError, match="hysteresis of its own"):
        field_plan(
            tmp_path, "reservoir { trapping = land(max_trapped_gas = 0.3) }", **DECKS["Killough"]
        )


class OneCell:
    """A cell of the small field that is led through saturations, a time step for each."""

    def __init__(self, folder, start, scanning):
        setting = f"reservoir {{ trapping = land(max_trapped_gas = 0.3, scanning = {scanning}) }}"
        self.simulation = start(field_plan(folder, setting, SGOF=gas_table(most=0.01)))
        self.cell, self.viscous = self.simulation.model.mesh.cells[0], 1.0
        self.viscous = self.krg(0.2, 0.7) / 0.6

    def _state(self, sw, sg):
        tables = self.simulation.model.tables
        return fill_cells(
            tables, self.cell, self.simulation.cells.pressure[self.cell], sw, sg, 1e9, 0, 0
        )

    def krg(self, sw, sg):
        return self._state(sw, sg).mobility[..., 2] / self.viscous

    def pass_through(self, sw, sg):
        simulation = self.simulation
        simulation.cells.mass[:] = 0
        simulation.cells.mass[: simulation.model.box.size] = simulation.model.mass
        simulation.cells.pressure[:] = simulation.model.pressure
        pores = simulation.model.mesh.pore_volume[self.cell]
        simulation.cells.mass[self.cell] = self._state(sw, sg).mass * pores
        simulation.advance(1)
        simulation.cells.pressure[:] = simulation.model.pressure


def drainage(sg):
    return np.interp(sg, 0.7 * np.array(MOBILE), 0.6 * np.array(MOBILE) ** 2)


LAND = 1 / 0.3 - 1 / 0.8


@pytest.mark.parametrize("scanning", ["killough", "larsen_skauge"])
@pytest.mark.parametrize("peak", [0.2, 0.6])
def test_gas_stops_where_lands_relation_says(tmp_path, start, scanning, peak):
    cell, trapped = OneCell(tmp_path, start, scanning), peak / (1 + LAND * peak)
    cell.pass_through(0.2, peak)
    assert cell.krg(0.2, trapped - 0.003) == 0 < cell.krg(0.2, trapped + 0.003)
    assert cell.krg(0.2, peak - 1e-4) == pytest.approx(drainage(peak), rel=0.01)
    assert cell.krg(0.2, peak + 0.05) == pytest.approx(drainage(peak + 0.05), rel=0.01)


def test_gas_after_water_follows_larsen_and_skauges_curve(tmp_path, start):
    cell = OneCell(tmp_path, start, "larsen_skauge")
    cell.pass_through(0.2, 0.6)
    cell.pass_through(0.5, 0.35)
    excess = 0.35 - 0.6 / (1 + LAND * 0.6)
    imbibed = drainage((excess + np.sqrt(excess**2 + 4 * excess / LAND)) / 2)
    assert cell.krg(0.5, 0.35) == pytest.approx(imbibed, rel=0.01)
    again = imbibed + (drainage(0.55) - drainage(0.35)) * 0.2 / 0.5
    assert cell.krg(0.3, 0.55) == pytest.approx(again, rel=0.01)


PATTERN = """
reservoir {{ grid = 8 x 8 x 2; cell = 40 x 40 x 8 m; top = 2000 m; porosity = 0.2
  pressure = 150 bar; fluid = co2_oil; {} }}
ensemble {{ permeability = 100 mD }}
wells {{ injector I at (1, 1); producer P at (8, 8) }}
schedule {{ lifetime = 1440 days; injection = wag(cycles = 1, first = gas) }}
controls {{ fix bhp of P at 100 bar; fix bhp of I at 170 bar }}
economics {{ oil_price = 400 $/m3 }}
execution {{ time_step = 1 days }}
"""


def pattern(folder, setting, simulator="builtin"):
    (folder / "pattern.wag").write_text(PATTERN.format(setting))
    return compile_study(read_study(folder / "pattern.wag"), simulator=simulator, optimizing=False)


@pytest.mark.parametrize("scanning", ["killough", "carlson"])
def test_the_languages_trapping_is_the_same_on_flow(tmp_path, flow, scanning):
    setting = f"trapping = land(max_trapped_gas = 0.35, scanning = {scanning})"
    on_flow = pattern(tmp_path, setting, "flow")
    flows = deck_totals(on_flow, simulated(on_flow))
    assert errors(pattern(tmp_path, setting), flows).max() < 0.01
    assert errors(pattern(tmp_path, ""), flows).max() > 0.03


def test_stored_co2_is_split_by_state_and_adds_up(tmp_path):
    found = []
    for setting in "", "trapping = land(max_trapped_gas = 0.35)":
        plan = pattern(tmp_path, setting)
        production = simulated(plan, detail=True)
        states = stored_by_state(production, plan.economics.co2)
        stored = value(production, plan.economics, plan.controls.step_days).totals[2]
        assert sum(states.values()) == pytest.approx(stored, rel=1e-3)
        assert min(states.values()) == states["dissolved_in_water"] == 0
        found.append(states)
    assert found[1]["trapped"] > 2 * found[0]["trapped"]
