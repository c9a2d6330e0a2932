"""Cells, connections and the initial state, against Flow's INIT and restart files."""

import re

import numpy as np
import pytest
from decks import all_output, output, reservoir_of, run_by_hand
from random_models import random_model

from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.fluids.curves import Curves
from wagopt.compiler.fluids.properties import by_region, saturated_gas

SEEDS = range(24)


def our_connections(reservoir):
    _, ny, nx = reservoir.grid.active.shape
    found = {
        (cell, cell + step): faces[cell]
        for faces, step in zip(
            reservoir.transmissibility.reshape(3, -1), (1, nx, nx * ny), strict=True
        )
        for cell in np.flatnonzero(faces)
    }
    if others := reservoir.connections:
        found |= dict(zip(map(tuple, others.cells), others.transmissibility, strict=True))
    return found


def flows_connections(path, active):
    """TRANZ reaches the next active cell, and a pair may come twice."""
    init, grid, (_, ny, nx) = output(path, "INIT"), output(path, "EGRID"), active.shape
    active, found = active.ravel(), {}
    pairs = list(
        zip(grid.get("NNC1", []), grid.get("NNC2", []), init.get("TRANNNC", []), strict=True)
    )
    for axis, step in zip("XYZ", (1, nx, nx * ny), strict=True):
        for cell, value in zip(np.flatnonzero(active), init[f"TRAN{axis}"], strict=True):
            if value:
                pairs.append(
                    (cell + 1, cell + 1 + step * (1 + active[cell + step :: step].argmax()), value)
                )
    for one, other, value in pairs:
        if active[one - 1] and active[other - 1]:
            pair = min(one, other) - 1, max(one, other) - 1
            found[pair] = found.get(pair, 0) + value
    return found


def assert_same_grid(reservoir, path, units):
    init, grid = output(path, "INIT"), reservoir.grid
    np.testing.assert_allclose(
        reservoir.pore_volume.ravel() / units.liquid, init["PORV"], rtol=1e-6
    )
    for name in ("DEPTH", "DX", "DY", "DZ"):
        ours = getattr(grid, name.lower())[grid.active] / units.length
        np.testing.assert_allclose(ours, init[name], rtol=1e-6)
    ours, flows = our_connections(reservoir), flows_connections(path, grid.active)
    pairs = sorted({*ours, *flows})
    np.testing.assert_allclose(
        [ours.get(pair, 0) * units.pressure / units.liquid for pair in pairs],
        [flows.get(pair, 0) for pair in pairs],
        rtol=1e-4,
        atol=2e-6,
    )


def assert_same_state(reservoir, path, units):
    """Flow misplaces a contact at the end of its table of depths by a step, or about 3 mbar."""
    state, initial, active = output(path, "UNRST"), reservoir.initial, reservoir.grid.active
    np.testing.assert_allclose(
        initial.pressure[active], state["PRESSURE"] * units.pressure, atol=5e-3
    )
    water, gas = initial.water_saturation[active], initial.gas_saturation[active]
    np.testing.assert_allclose(water, state.get("SWAT", 0), atol=3e-3)
    np.testing.assert_allclose(gas, state.get("SGAS", 0), atol=3e-3)
    # Beside the other phase, each is saturated whatever the restart file says.
    oil = 1 - water - gas > 1e-9
    ours = initial.dissolved_gas[active] * units.liquid / units.gas
    given = re.search(r"(?m)^PRESSURE", path.read_text())
    compared = oil & (gas == 0) if given else oil
    np.testing.assert_allclose(ours[compared], state.get("RS", 0 * ours)[compared], rtol=1e-4)
    if initial.vaporized_oil is not None and not given:
        flows = state["RV"] * units.liquid / units.gas
        regions = reservoir.regions
        most = by_region(
            saturated_gas, regions.fluids, regions.pvt[active], initial.pressure[active]
        )
        # Flow saturates gas in which rounding leaves a trace of oil.
        compared = (gas > 0) & (oil | (flows < 0.99 * most))
        np.testing.assert_allclose(
            initial.vaporized_oil[active][compared], flows[compared], rtol=1e-3
        )
    faces, others = reservoir.threshold_pressure, reservoir.connections
    largest = (
        0 if faces is None else max([faces.max(), *(others.threshold_pressure if others else [])])
    )
    assert largest == pytest.approx(np.max(state.get("THRESHPR", 0)) * units.pressure, abs=5e-3)


def assert_same_curves(reservoir, path, vectors, units):
    """At the saturations that Flow has after its one short step."""
    state, active, regions = (
        dict(all_output(path, "UNRST")),
        reservoir.grid.active,
        reservoir.regions,
    )
    curves = Curves(regions.fluids, regions.saturation, reservoir.end_points)
    krw, krow, krg, krog, pcow = (
        curves.of(name, active.ravel()) for name in ("krw", "krow", "krg", "krog", "pcow")
    )
    water, gas = state["SWAT"].astype(float), state["SGAS"].astype(float).clip(0)
    np.testing.assert_allclose(pcow(water), state["PCOW"] * units.pressure, atol=5e-3, rtol=5e-3)
    mobile = np.maximum(water - pcow.ends[0], 0) + 1e-12
    oil = (mobile * krow(pcow.ends[0] + mobile + gas) + gas * krog(mobile + gas)) / (mobile + gas)
    for name, ours in (("BWKR", krw(water)), ("BGKR", krg(gas)), ("BOKR", oil)):
        flows = np.array(
            [vectors.get(f"{name}:{at + 1}", [np.nan])[-1] for at in np.flatnonzero(active)]
        )
        asked = ~np.isnan(flows)
        assert asked.sum() > 15
        np.testing.assert_allclose(ours[asked], flows[asked], atol=1e-4)


def assert_same_aquifers(reservoir, path, units):
    arrays = all_output(path, "UNRST")
    constants = dict(arrays)["XAAQ"].reshape(2, -1)
    shares = [values[::2] for name, values in arrays if name == "SCAQ"][-2:]
    for aquifer, row, flows in zip(reservoir.aquifers, constants, shares, strict=True):
        assert aquifer.pressure == pytest.approx(row[1] * units.pressure, abs=5e-3)
        np.testing.assert_allclose(np.sort(aquifer.shares), np.sort(flows[flows > 0]), rtol=1e-5)
    model = reservoir.aquifers[0].model
    ours = 1 / model.time_constant, model.influx_constant * units.pressure / units.liquid
    np.testing.assert_allclose(ours, constants[0, 4:6], rtol=1e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_model_is_read_as_flow_reads_it(tmp_path, flow, seed):
    path, text = tmp_path / "MODEL.DATA", random_model(seed)
    vectors = run_by_hand(path, text)
    reservoir, units = reservoir_of(path), UNITS["field" if "FIELD" in text else "metric"]
    assert_same_grid(reservoir, path, units)
    assert_same_state(reservoir, path, units)
    if "BOKR" in text:
        assert_same_curves(reservoir, path, vectors, units)
    if "AQUCT" in text:
        assert_same_aquifers(reservoir, path, units)


def test_the_random_models_draw_every_keyword():
    drawn = set(re.findall(r"(?m)^[A-Z][A-Z0-9-]+", "".join(map(random_model, SEEDS))))
    wanted = """ZCORN DZ DZV PINCH MINPV MINPVV NNC EDITNNC MULTFLT MULTREGT MULTREGP OPERATE
        OPERATER EQUALREG COPYREG ADDREG MULTIREG MINVALUE MAXVALUE SLGOF SOF2 SOF3 SWATINIT PCW PCG
        KRO PVTG RSVD PBVD RVVD PDVD RV AQUCT AQUFETP FIELD METRIC"""
    assert not set(wanted.split()) - drawn


@pytest.mark.parametrize(
    "name", ["SPE9_CP", "MODEL2_FAULTS", "MODEL2_WAG_HYST", "DROGON_HISTORY", "CT_AQUIFER"]
)
def test_a_public_field_is_read_as_flow_reads_it(tmp_path, flow, shared_cases, name):
    folder = shared_cases / "fields"
    for file in folder.iterdir():
        (tmp_path / file.name).symlink_to(file)
    text = re.split(r"(?m)^SUMMARY", (folder / f"{name}.DATA").read_text())[0]
    text = re.sub(r"(?m)^GRID\s*$", "GRID\nINIT", text)
    path = tmp_path / "START.DATA"
    run_by_hand(path, f"{text}RPTRST\n BASIC=2 /\nSUMMARY\nFOPT\nSCHEDULE\nTSTEP\n 1e-3 /\nEND\n")
    reservoir, units = reservoir_of(path), UNITS["field" if name == "SPE9_CP" else "metric"]
    assert_same_grid(reservoir, path, units)
    assert_same_state(reservoir, path, units)
