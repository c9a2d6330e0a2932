"""Profiles, as a file and as frames."""

import csv
import math
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import wagopt
from wagopt.runtime.execute.simulation import simulate_all
from wagopt.runtime.origin import Origin

pytestmark = pytest.mark.usefixtures("no_reports", "short_iterations")
STREAMS = {
    "oil_production": "oil_produced",
    "water_production": "water_produced",
    "gas_production": "gas_produced",
    "water_injection": "water_injected",
    "gas_injection": "gas_injected",
    "co2_purchase": "co2_purchased",
    "co2_recycling": "co2_recycled",
    "co2_storage": "co2_stored",
}
PLANT = "facilities { recycle = 80%; max_gas_production = 1 MMscf/day }\n"


def extend(study, text):
    study.write_text(study.read_text() + text)


def with_volumes(frame):
    return frame.assign(volume=frame.value * (frame.end_day - frame.start_day))


@pytest.mark.parametrize(
    ("cell", "units"),
    [
        ("200 x 200 x 30 ft", ("STB/day", "Mscf/day", "psi")),
        ("60 x 60 x 9 m", ("m3/day",) * 2 + ("bar",)),
    ],
)
def test_rates_add_up_to_the_totals_and_the_wells_to_the_field(tiny_study, wag, cell, units):
    extend(tiny_study, PLANT + f"reservoir {{ cell = {cell} }}")
    assert wag("simulate", tiny_study, "--profiles", "out.csv").status == 0
    header = Path("out.csv").read_text().partition("\n")[0]
    assert header == "realization,well,start_day,end_day,quantity,value,unit"
    rows = with_volumes(pd.read_csv("out.csv"))
    unit = rows.groupby("quantity").unit.first()
    assert (unit["oil_production"], unit["co2_purchase"], unit["pressure"]) == units
    for one in wagopt.simulate(tiny_study).realizations:
        own = rows[rows.realization == one.name]
        field, wells = (
            part.groupby("quantity").volume.sum()
            for part in (own[own.well == "FIELD"], own[own.well != "FIELD"])
        )
        for rate, total in STREAMS.items():
            assert field[rate] == pytest.approx(getattr(one, total))
            assert field[rate] > 0 and (
                rate.startswith("co2") or wells[rate] == pytest.approx(field[rate])
            )
        assert sum(one.co2_in_place.values()) == pytest.approx(one.co2_stored, rel=1e-3)
        cash = own[own.quantity == "cash_flow"]
        rate = math.log(1.1) / 365
        factor = (np.exp(-rate * cash.start_day) - np.exp(-rate * cash.end_day)) / rate
        assert cash.value @ factor == pytest.approx(one.npv)


def test_mean_pressure_and_oil_in_place_are_flows(tiny_study, flow):
    extend(tiny_study, "ensemble { realizations = 1 }\nexecution { time_step = 10 days }")
    found = []
    for simulator in ("builtin", "flow"):
        origin = Origin(tiny_study, simulator=simulator)
        plan = origin.compile(origin.read())
        schedule = plan.controls.schedule(plan.controls.start)
        (production,) = simulate_all(plan, schedule, 1, profiles=True)[1].productions
        pressure = np.interp([180, 360, 540, 720], production.days, production.detail.pressure)
        found.append((pressure, production.detail.oil_in_place))
    (pressure, oil), (flows_pressure, flows_oil) = found
    assert np.ptp(flows_pressure) > 10
    assert pressure == pytest.approx(flows_pressure, rel=0.01)
    assert oil == pytest.approx(flows_oil, rel=1e-3)


def test_a_runs_frames_are_in_its_units_and_have_dates(tiny_study, wag):
    tiny_study.write_text(tiny_study.read_text().replace("P1", '"=1"').replace("P2", "NA"))
    extend(tiny_study, PLANT + "schedule { start = 2032-02-01 }")
    assert wag("run", tiny_study, "--profiles", "run.csv").status == 0
    result, frames = wagopt.load(), wagopt.frames()
    again = wagopt.profiles(tiny_study, controls=result.controls)
    pd.testing.assert_frame_equal(frames.profiles, again, rtol=1e-3, atol=1e-2)
    assert set(again.well) == {"FIELD", "I1", "=1", "NA"}
    assert again.end_date.max() == frames.controls.end_date.max() == pd.Timestamp("2034-01-21")
    with Path("run.csv").open() as file:
        last = list(csv.DictReader(file))[-1]
    assert (
        last["end_date"] == "2034-01-21" and "\nrealization-1,'=1," in Path("run.csv").read_text()
    )
    assert wag("export", "--profiles", "copy.csv").status == 0
    assert Path("copy.csv").read_bytes() == Path("run.csv").read_bytes()

    totals = wagopt.simulate(tiny_study, controls=result.controls).realizations
    best = frames.realizations.query("controls == 'best'")
    assert list(best["oil_produced (STB)"]) == pytest.approx([one.oil_produced for one in totals])
    end = frames.history.iloc[-1]
    assert end["co2_purchased (Mscf)"] == pytest.approx(np.mean([t.co2_purchased for t in totals]))
    assert end["npv_mean ($)"] == pytest.approx(result.final.mean)
    by_realization = frames.cash_flow.groupby("realization")["discounted ($)"].sum()
    assert list(by_realization) == pytest.approx(result.final.npv)

    gas = again.query("well == 'FIELD' and quantity == 'gas_production' and value >= 990")
    share = (gas.end_day - gas.start_day).sum() / 720 / 3
    limit = result.project.limits[0]
    assert limit.limit == "max_gas_production = 1,000 Mscf/day"
    assert 0.1 < share < 1 and limit.share_of_life == pytest.approx(share)
    assert limit.when.endswith("2034-01-21")


@pytest.mark.parametrize(
    ("path", "cause"),
    [("tiny.wag", "should end in `.csv`"), ("no/p.csv", "missing"), ("c.csv", "is an input")],
)
def test_a_bad_place_for_the_profiles_is_refused_first(tiny_study, wag, path, cause):
    text = "well,control,start_day,end_day,value,unit\nP1,bhp,0,720,3000,psi\n"
    Path("c.csv").write_text(text)
    done = wag("simulate", tiny_study, "--controls", "c.csv", "--profiles", path)
    assert (done.status, done.out) == (2, "") and cause in done.err
    assert Path("c.csv").read_text() == text
