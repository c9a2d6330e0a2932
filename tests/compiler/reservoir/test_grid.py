"""A corner-point grid that the language names."""

import numpy as np
import pytest
from decks import output, run_by_hand, simulated
from random_models import NX, NY, NZ, corner_points

from wagopt.dsl.diagnostics import StudyError
from wagopt.runtime.report.plots.maps import maps
from wagopt.runtime.simulate.flow.model import case_of

CORNERS = corner_points(np.random.default_rng(0))
BLOCKS = f"""
reservoir {{ grid = {NX} x {NY} x {NZ}; cell = file("G.GRDECL", units = metric) }}
ensemble {{ permeability = gaussian(mean_lnk = 5, std_lnk = 0.5, range = 200 m) }}
"""


def test_flow_is_given_the_same_cells_and_its_grid_file_can_be_named(compiled, flow, tmp_path):
    plan = compiled(BLOCKS, {"G.GRDECL": CORNERS})
    reservoir, path = plan.realizations[0].reservoir, tmp_path / "flow" / "A.DATA"
    model = "".join(passage.text for passage in case_of(plan, 0).model)
    run_by_hand(
        path, model.replace("GRID\n", "GRID\nINIT\n") + "SUMMARY\nFOPT\nSCHEDULE\nTSTEP\n 1 /\n"
    )
    init = output(path, "INIT")
    np.testing.assert_allclose(reservoir.pore_volume.ravel(), init["PORV"], rtol=1e-6)
    for ours, name in zip(reservoir.transmissibility, ("TRANX", "TRANY", "TRANZ"), strict=True):
        np.testing.assert_allclose(ours.ravel(), init[name], rtol=1e-5)
    across = reservoir.connections.transmissibility
    np.testing.assert_allclose(np.sort(across), np.sort(init["TRANNNC"]), rtol=1e-4)
    binary = compiled(BLOCKS.replace("G.GRDECL", str(path.with_suffix(".EGRID"))))
    pores = binary.realizations[0].reservoir.pore_volume
    np.testing.assert_allclose(pores, reservoir.pore_volume, rtol=1e-4)


def test_both_simulators_agree_on_a_grid_file(compiled, flow):
    more = BLOCKS + "schedule { injection = water }\ncontrols { fix bhp of producers at 280 bar }\n"
    on_flow = "execution { simulator = flow; time_step = 5 days }"
    ours, flows = (
        simulated(compiled(more + where, {"G.GRDECL": CORNERS})).volumes.sum(axis=0)
        for where in ("", on_flow)
    )
    assert ours[0] == pytest.approx(flows[0], rel=0.02)


def test_one_export_may_hold_the_cells_and_their_properties(compiled):
    export = f"{CORNERS}ACTNUM\n 119*1 0 /\nPORO\n 120*0.25 /"
    plan = compiled(BLOCKS + 'reservoir { porosity = file("G.GRDECL") }', {"G.GRDECL": export})
    assert plan.realizations[0].reservoir.grid.active.sum() == 119
    assert not [warning for warning in plan.warnings if "ZCORN" in warning.message]


@pytest.mark.parametrize(
    ("text", "more", "message"),
    [
        (f"GRIDUNIT\n FEET /\n{CORNERS}", "", "this file says `FEET`, unlike `units`"),
        (f"PINCH\n/\n{CORNERS}", "", "`PINCH` cannot be used"),
        (CORNERS[CORNERS.index("ZCORN") :], "", "this file has no COORD"),
        (CORNERS, "reservoir { grid = 5 x 4 x 7 }", "ZCORN has 960 values, but needs 1,120"),
        (CORNERS, "reservoir { thickness = [1, 1, 1, 1, 1, 1] m }", "comes from the grid file"),
    ],
    ids=["unit", "pinch", "no pillars", "short", "thickness"],
)
def test_a_grid_file_that_does_not_fit_is_refused(compiled, text, more, message):
    with pytest.raises(StudyError, match=message):
        compiled(BLOCKS + more, {"G.GRDECL": text})


def test_a_map_draws_cells_and_wells_where_their_corners_are(compiled):
    """A grid of squares 50 m wide, turned by 45 degrees."""
    step = 50 / np.sqrt(2)
    ends = [(step * (i - j), step * (i + j)) for j in range(4) for i in range(5)]
    pillars = " ".join(f"{x + 4e5} {y + 6e6} 0 {x + 4e5} {y + 6e6} 1" for x, y in ends)
    grid = f"COORD {pillars} /\nZCORN 48*2000 96*2010 48*2020 /"
    plan = compiled('reservoir { cell = file("G.GRDECL", units = metric) }', {"G.GRDECL": grid})
    axes = maps.figure(plan).axes[0]
    first = axes.collections[0].get_paths()[0].vertices[:4]
    np.testing.assert_allclose(first / step, [[3, 0], [4, 1], [3, 2], [2, 1]], atol=1e-6)
    np.testing.assert_allclose(axes.lines[0].get_xydata()[0] / step, [3, 1])
    assert axes.get_xlim() == pytest.approx((0, 7 * step))


def test_one_file_may_hold_porosity_net_to_gross_and_water(compiled):
    names = "porosity", "net_to_gross", "water_saturation"
    blocks = "".join(f'reservoir {{ {name} = file("A.INC") }}\n' for name in names)
    text = "PORO\n 24*0.1 /\nNTG\n 1 0 22*0.5 /\nSWAT\n 12*0.3 12*0.6 /"
    reservoir = compiled(blocks, {"A.INC": text}).realizations[0].reservoir
    assert reservoir.pore_volume[0, 0].tolist() == [2000, 0, 1000, 1000]
    assert reservoir.initial.water_saturation[:, 0, 0].tolist() == [0.3, 0.6]
