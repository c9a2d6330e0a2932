"""Decks written from a Reservoir, against hand-written ones and stored answers."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from decks import DECK, compiled, edited, run_by_hand, simulated, totals_of

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.diagnostics import StudyError

TINY = Path(__file__).parents[3] / "tiny.wag"
GAS_TABLES = DECK[DECK.index("SGOF") : DECK.index("\nSOLUTION")]


def dead(oil):
    return edited(
        ("GAS\nDISGAS\n", ""),
        (GAS_TABLES, oil),
        ("RSVD\n  7000 0.5\n  9000 0.5 /", ""),
        (" 0 1 0 0 /", " /"),
    )


@pytest.mark.parametrize(
    "deck",
    [
        DECK,
        dead("PVDO\n 1000 1.2 2\n 7000 1.1 2.5 /"),
        dead("PVCDO\n 4000 1.2 1E-5 2 2E-5 /"),
        dead("PVCDO\n 4000 1.2 0 2 0 /"),
    ],
    ids=["live oil", "PVDO", "PVCDO", "incompressible"],
)
def test_a_reservoir_written_out_again_behaves_as_the_deck_it_came_from(tmp_path, flow, deck):
    plan = compiled(tmp_path, deck)
    plan = replace(plan, execution=replace(plan.execution, simulator="flow", max_step=30))
    flows = totals_of(run_by_hand(tmp_path / "SMALL.DATA"))
    ours = simulated(plan).volumes.sum(axis=0)
    np.testing.assert_allclose(ours[:2] / 0.158987295, flows[:2], rtol=3e-3)


def test_field_and_metric_decks_give_the_same_volumes(flow):
    plan = compile_study(read_study(TINY), simulator="flow")
    field, metric = (simulated(replace(plan, units=units)) for units in ("field", "metric"))
    np.testing.assert_allclose(field.volumes.sum(axis=0), metric.volumes.sum(axis=0), rtol=1e-4)


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ("schedule { injection = sag(cycles = 2) }", "foam"),
        ("reservoir { miscibility = todd_longstaff(pressure = 3000 psi) }", "miscibility"),
    ],
)
def test_what_flow_cannot_be_told_is_refused_by_name(tmp_path, more, named):
    (tmp_path / "a.wag").write_text(TINY.read_text() + more)
    with pytest.raises(StudyError, match=f"(?i){named}.* cannot be run on Flow"):
        compile_study(read_study(tmp_path / "a.wag"), simulator="flow")


def assert_as_stored(done, folder, key, name):
    cases = json.loads((folder / "expected.json").read_text())["cases"]
    (expected,) = (case["flow"] for case in cases if str(case[key]).endswith(name))
    (found,) = json.loads(done.out)["realizations"]
    for quantity in ("npv", "oil_produced", "gas_produced"):
        assert found[quantity] == pytest.approx(expected[quantity], rel=0.02)


def test_spe1_gives_the_stored_answer(shared_cases, flow, wag):
    done = wag("simulate", shared_cases / "spe/spe1.wag", "--simulator", "flow", "--json")
    assert_as_stored(done, shared_cases, "study", "spe1.wag")


def test_the_channel_case_with_moving_valves_gives_the_stored_answer(flow, wag):
    channel = TINY.parent / "cases" / "channel"
    options = "--controls", channel / "WATER_VARIED.csv", "--simulator", "flow", "--json"
    done = wag("simulate", channel / "waterflood.wag", *options)
    assert_as_stored(done, channel, "controls", "WATER_VARIED.csv")


def test_eggs_deck_is_the_reservoir_that_its_grid_files_describe(shared_cases):
    deck, written = (
        compile_study(read_study(shared_cases / "egg" / name))
        for name in ("egg_deck.wag", "egg.wag")
    )
    assert [well.name for well in deck.wells] == [well.name for well in written.wells]
    for one, other in zip(deck.realizations, written.realizations, strict=True):
        for part in ("pore_volume", "transmissibility", "well_index"):
            np.testing.assert_allclose(getattr(one.reservoir, part), getattr(other.reservoir, part))
        np.testing.assert_allclose(one.reservoir.initial.pressure, other.reservoir.initial.pressure)
