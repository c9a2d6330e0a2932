"""NPV as an economist would find it: hour by hour, from the exported profiles alone."""

import csv
import json
from collections import defaultdict
from datetime import date
from pathlib import Path

import numpy as np
import pytest

PATTERN = Path(__file__).parents[2] / "cases" / "pattern" / "pattern.wag"
STUDY = f"""
include "{PATTERN}"
ensemble {{ realizations = 2 }}
wells {{ producer P4 at (9, 9) {{ drilled = 2031-03-01; shut_in_gas_oil_ratio = 3 Mscf/STB }} }}
schedule {{ start = 2030-01-01 }}
facilities {{ recycle = 80%; max_co2_purchase = 1.5 MMscf/day; max_gas_production = 1 MMscf/day }}
economics {{
  oil_price = file("oil.csv"); gas_price = 0.4 $/Mscf; co2_credit = 20 $/tonne
  water_injection = 1 $/STB; water_disposal = 1.5 $/STB
  gas_injection = 0.2 $/Mscf; gas_handling = 0.1 $/Mscf
  co2_purchase = [2 $/Mscf, 3 $/Mscf from 2032-07-01]; co2_recycling = 0.6 $/Mscf
  fixed_cost = [900 k$/year, 250 k$/month from 4 years]; well_cost = 200 $/day
  capital = [8 MM$, 2 MM$ at 2031-03-01, 1 MM$ at 7.5 years]
  royalty = 12.5%; tax = 30%; depreciation = 7.2 years; discount = 9 %/year
}}
"""
HOURS = (np.arange(8 * 365 * 24) + 0.5) / 24
TONNES_PER_MSCF = 0.1167 * 1000 * 0.45359237 / 1000  # the fluid's DENSITY is in lb/ft3


def day(*parts):
    return (date(*parts) - date(2030, 1, 1)).days


def hourly(rows):
    ends, values = np.array([(float(row["end_day"]), float(row["value"])) for row in rows]).T
    return values[ends.searchsorted(HOURS)]


def operating_profit(field):
    """In dollars a day."""
    recycled = np.minimum(field["gas_injection"], 0.8 * field["gas_production"])
    bought = field["gas_injection"] - recycled
    assert field["co2_purchase"] == pytest.approx(bought, abs=1e-5)
    sales = field["oil_production"] * np.where(day(2033, 1, 1) > HOURS, 70, 55)
    sales += 0.4 * (field["gas_production"] - recycled)
    credit = 20 * TONNES_PER_MSCF * (field["gas_injection"] - field["gas_production"])
    costs = field["water_injection"] + 1.5 * field["water_production"]
    costs += 0.2 * field["gas_injection"] + 0.1 * field["gas_production"]
    costs += bought * np.where(day(2032, 7, 1) > HOURS, 2, 3) + 0.6 * recycled
    costs += np.where(HOURS < 4 * 365, 900e3, 12 * 250e3) / 365 + 200 * field["open_wells"]
    return 0.875 * sales + credit - costs


def accounts(field, last_day):
    """Cash in each hour, undiscounted and discounted, if the field runs until `last_day`."""
    profit = operating_profit(field) / 24 * (last_day > HOURS)
    spent, deducted = np.zeros((2, HOURS.size))
    for when, amount in (0, 8e6), (day(2031, 3, 1), 2e6), (7.5 * 365, 1e6):
        if when <= last_day:
            spent[HOURS.searchsorted(when)] += amount
            part = ((when < HOURS) & (when + 7.2 * 365 > HOURS)) * amount / (7.2 * 365 * 24)
            deducted += part
            deducted[-1] += amount - part.sum()
    cash = profit - 0.3 * (profit - deducted) - spent
    return cash, cash / 1.09 ** (HOURS / 365)


@pytest.fixture
def exported(tmp_path, wag, monkeypatch):
    """For each realization: its NPV, its field's hourly profiles, and its time steps' ends."""
    monkeypatch.chdir(tmp_path)
    Path("oil.csv").write_text("date,oil_price ($/STB)\n2029-06-01,70\n2033-01-01,55\n")

    def simulate(more=""):
        Path("s.wag").write_text(STUDY + more)
        status, out, err = wag("simulate", "s.wag", "--profiles", "p.csv", "--json", "--workers", 1)
        assert status == 0, err
        rows = defaultdict(lambda: defaultdict(list))
        for row in csv.DictReader(Path("p.csv").read_text(encoding="utf-8-sig").splitlines()):
            if row["well"] == "FIELD" and row["quantity"] != "pressure":
                rows[row["realization"]][row["quantity"]].append(row)
        return [
            (
                each["npv"],
                {quantity: hourly(own) for quantity, own in rows[each["name"]].items()},
                [float(row["end_day"]) for row in rows[each["name"]]["cash_flow"]],
            )
            for each in json.loads(out)["realizations"]
        ]

    return simulate


@pytest.mark.parametrize("simulator", ["builtin", "flow"])
def test_npv_and_cash_flow_with_every_term_in_use(exported, request, simulator):
    if simulator == "flow":
        request.getfixturevalue("flow")
    for npv, field, ends in exported(f"execution {{ simulator = {simulator} }}"):
        cash, discounted = accounts(field, HOURS[-1] + 1)
        assert npv == pytest.approx(discounted.sum(), rel=1e-4)
        at = HOURS.searchsorted(ends) - 1
        assert field["cash_flow"].cumsum()[at] / 24 == pytest.approx(cash.cumsum()[at], abs=1e4)
        assert {4, 5} <= set(field["open_wells"])


def test_the_economic_limit_is_the_best_day_to_stop(exported):
    for (npv, field, _), (_, free, ends) in zip(
        exported("economics { economic_limit = on }"), exported(), strict=True
    ):
        worth = [accounts(free, end)[1].sum() for end in ends]
        best = ends[np.argmax(worth)]
        assert 1000 < best < 2700 and npv == pytest.approx(max(worth), rel=1e-4)
        assert (field["oil_production"] == free["oil_production"] * (best > HOURS)).all()
