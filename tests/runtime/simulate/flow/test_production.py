import numpy as np
import pytest
from decks import DECK, ON_FLOW, STB, compiled, edited, field_totals, simulated

from wagopt.runtime.simulate.flow.production import Results
from wagopt.runtime.simulate.protocol import SimulationError


class Told:
    """A summary with the given vectors, and zeros for the rest."""

    def __init__(self, **vectors):
        self.vectors = {"TIME": [0, 240, 480, 720], **vectors}

    def field(self, vector):
        return np.array(self.vectors.get(vector, [0] * 4), dtype=float)

    def well(self, vector, name):
        return self.field(f"{vector}_{name}")


def results(folder, **vectors):
    plan = compiled(folder, DECK, ON_FLOW)
    schedule = plan.controls.schedule(plan.controls.start)
    return Results(plan, plan.deck.cases[0], Told(**vectors), schedule).production(False, None)


def test_oil_that_a_producer_injects_and_takes_back_earns_nothing(tmp_path):
    production = results(
        tmp_path, FOPT=[0, 100, 100, 190], FOIT=[0, 0, 70, 70], FOIP=[0, 900, 970, 880]
    )
    assert production.volumes[:, 0] / STB == pytest.approx([100, -70, 90])


def test_water_that_goes_backwards_through_a_well_is_neither_injected_nor_disposed_of(tmp_path):
    production = results(
        tmp_path,
        FWIT=[0, 100, 230, 335],
        FWPT=[0, 10, 15, 65],
        WWIT_P1=[0, 0, 30, 30],
        WWPT_I1=[0, 0, 5, 5],
    )
    assert field_totals(production) == pytest.approx([0, 30, 0, 300, 0])


def test_oil_that_the_reservoir_never_lost_fails_the_simulation(tmp_path):
    with pytest.raises(SimulationError, match="produced 200 but the reservoir lost 150"):
        results(tmp_path, FOPT=[0, 100, 200, 300], FOIP=[0, 900, 800, 750])


def test_oil_that_flow_loses_is_said_and_fails_nothing(tmp_path):
    plan = compiled(tmp_path, DECK, ON_FLOW)
    told = Told(FOPT=[0, 100, 200, 300], FOIP=[0, 900, 800, 650])
    found = Results(plan, plan.deck.cases[0], told, plan.controls.schedule(plan.controls.start))
    assert "produced 200 but the reservoir lost 250" in found.imbalance


def test_detail_adds_up_to_the_field_also_where_flow_cuts_names_short(tmp_path, flow):
    deck = edited(
        ("'P1'", "'Producer_south'"),
        ("'P2'", "'Producer_north'"),
        ("60*0.2", "7*0.2 0 52*0.2"),
    )
    more = ON_FLOW + "controls { fix oil_rate of Producer_north at 100 STB/day }"
    production = simulated(compiled(tmp_path, deck, more), detail=True)
    detail = production.detail
    by_well = detail.well_volumes.sum(axis=0)
    np.testing.assert_allclose(by_well.sum(axis=0), production.volumes.sum(axis=0), rtol=1e-5)
    through = [volumes.sum(axis=0) for volumes in detail.connection_volumes]
    np.testing.assert_allclose(through, by_well, rtol=1e-3, atol=1)
    assert by_well[2, 0] == pytest.approx(100 * 720 * STB, rel=1e-4)
    assert np.argwhere(np.isnan(detail.oil_saturation)).tolist() == [[0, 1, 2]]
    assert detail.oil_saturation[0, 0, 0] < 0.3 < 0.5 < detail.oil_saturation[1, 0, 4] <= 0.8001
