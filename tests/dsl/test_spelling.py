"""A suggestion is the name that was meant, or there is none."""

from pathlib import Path

import pytest

from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.spelling import meant_by
from wagopt.dsl.study import BLOCKS

TINY = (Path(__file__).parents[1] / "tiny.wag").read_text()
SETTINGS = sorted({name for model in BLOCKS.values() for name in model.settings()})


@pytest.mark.parametrize(
    ("text", "help"),
    [
        ("controls { max_gas_production = 1 Mscf/day }", "it belongs in `facilities`"),
        ("controls { max_gas_productoin = 1 Mscf/day }", "`max_gas_production`? It belongs in"),
        ("controls { max_oil_production = 1 STB/day }", "it has "),
        ("facilities { max_oil_production = 1 STB/day }", "it has "),
        ("facilities { min_gas_production = 1 Mscf/day }", "it has "),
        ("facilities { gas_production = 1 Mscf/day }", "did you mean `max_gas_production`?"),
        ("facilities { co2_purchase = 1 Mscf/day }", "`max_co2_purchase`? As it is written, it"),
        ("economics { water_price = 1 $/STB }", "it has "),
        ("economics { co2_price = 1 $/Mscf }", "it has "),
        ("economics { oil_price_decline = 1% }", "it has "),
        ("economics { price_oil = 1 $/STB }", "did you mean `oil_price`?"),
        ("economics { oilprice = 1 $/STB }", "did you mean `oil_price`?"),
        ("economics { discount_rate = 1 %/year }", "did you mean `discount`?"),
        ("economics { gas_inj_cost = 1 $/Mscf }", "did you mean `gas_injection`?"),
        ("schedule { injection = wag(cycles = 2, step = 9 days) }", "it has `cycles`"),
        ("objective { maximize median(oil_produced) }", "write `quantile(oil_produced, 50%)`"),
        ("objective { maximize var(npv) }", "the value at risk"),
        ("objective { minimize mean(co2_utilisation) }", "did you mean `co2_utilization`?"),
        ("objective { minimize mean(co2_produced) }", None),
    ],
)
def test_the_help_leads_to_what_was_meant(tmp_path, text, help):
    (tmp_path / "study.wag").write_text(TINY + text)
    with pytest.raises(StudyError) as refused:
        read_study(tmp_path / "study.wag")
    (found,) = refused.value.diagnostics
    assert help in found.help if help else found.help is None


@pytest.mark.parametrize("name", [name for name in SETTINGS if "_" in name])
def test_no_setting_is_taken_for_another(name):
    assert meant_by(name, set(SETTINGS) - {name}) in (None, f"max_{name}")


def test_two_swapped_letters_are_always_understood():
    for name in (name for name in SETTINGS if len(name) > 4):
        for at in range(1, len(name) - 1):
            if "_" not in (pair := name[at : at + 2]):
                assert meant_by(name[:at] + pair[::-1] + name[at + 2 :], SETTINGS) == name
