from dataclasses import replace

import numpy as np
import pytest
from reports import MSCF, STB, plan_of

from wagopt.dsl.units import Dimension, to_internal
from wagopt.runtime.report import tables
from wagopt.runtime.report.volumes import between, by_layer, by_well, details, wag_ratio_basis


def figures(cells):
    return [float(cell.replace(",", "")) for cell in cells]


def test_volumes_are_shared_out_by_time():
    volumes = between(np.array([0, 5, 30]), np.array([0, 10, 30]), np.array([[8.0], [2.0]]))
    assert volumes.tolist() == [[4], [6]]


def test_layers_add_up_to_wells_and_wells_to_the_field_in_the_users_units(done):
    found = details(done.after)
    assert by_layer(done.plan.wells, found).sum(axis=1) == pytest.approx(by_well(found))
    table = tables.well_volumes(done.plan.wells, done.plan.units, found)
    field = dict(zip(table.headers[1:], figures(table.rows[-1][1:]), strict=True))
    oil, *_, gas = np.mean([production.volumes.sum(axis=0) for production in done.after], axis=0)
    assert field["Oil produced (STB)"] == pytest.approx(oil / STB, abs=1)
    assert field["Gas injected (Mscf)"] == pytest.approx(gas / MSCF, abs=1)


def test_the_wag_ratio_is_of_reservoir_volumes_in_each_cycle(done):
    production = done.after[0]
    volumes = np.zeros((4, 3, 5))
    volumes[:, 0, 3], volumes[:, 0, 4] = [0, 10, 0, 30], [4000, 0, 2000, 0]
    detail = replace(production.detail, well_volumes=volumes)
    known = replace(production, days=180.0 * np.arange(5), detail=detail)
    reservoir = done.plan.realizations[0].reservoir
    water, gas = (
        np.interp(reservoir.initial.pressure.mean(), curve.pressure, curve.volume_factor)
        for curve in (reservoir.fluid.water, reservoir.fluid.gas)
    )
    ratios = figures(row[1] for row in tables.wag_ratios(done.plan, done.schedule, [known]).rows)
    assert ratios == pytest.approx(np.array([10 / 4000, 30 / 2000]) * water / gas, rel=0.01)


def test_without_a_fluid_the_wag_ratio_is_of_surface_volumes(done):
    plan = replace(done.plan, realizations=[replace(done.plan.realizations[0], reservoir=None)])
    assert wag_ratio_basis(plan) == (pytest.approx(MSCF / STB), "STB/Mscf at the surface")


def test_half_cycles_that_are_varied_have_a_total_variation():
    plan = plan_of("controls { vary half_cycle of I1 in 1..360 days from 180 days }")
    schedule = plan.controls.schedule(plan.controls.start)
    uneven = replace(schedule, days=np.array([0.0, 100, 400, 600, 720]))
    table = tables.total_variation(plan, uneven)
    assert dict(zip(table.headers, table.rows[0], strict=True))["half_cycle (days)"] == "380"


def test_total_variation_sums_the_jumps_of_each_varied_control():
    plan = plan_of()
    schedule = plan.controls.schedule(plan.controls.start)
    target, valves = schedule.target.copy(), schedule.valves.copy()
    target[:, 1] = [to_internal(psi, "psi", Dimension.PRESSURE) for psi in (3000, 3400, 3300, 3300)]
    target[::2, 0] = 1000 * MSCF, 1250 * MSCF  # the water between them is no jump
    valves[:, 2, 1] = 0, 1, 0.5, 1
    table = tables.total_variation(plan, replace(schedule, target=target, valves=valves))
    rows = {row[0]: dict(zip(table.headers, row, strict=True)) for row in table.rows}
    assert [rows[name]["bhp (psi)"] for name in ("P1", "P2", "Mean")] == ["500", "0", "250"]
    assert rows["I1"]["gas_rate (Mscf/day)"] == "250"
    assert [rows[name]["icv2"] for name in ("I1", "P1", "P2")] == ["", "0", "2"]
