"""Our reading of a schedule against that of OPM's parser."""

from pathlib import Path

import numpy as np
import pytest
from random_decks import random_deck

from wagopt.compiler.deck.header import read_header
from wagopt.compiler.deck.includes import DeckFiles
from wagopt.compiler.deck.schedule.calendar import read_calendar
from wagopt.compiler.deck.schedule.connections import Depths
from wagopt.compiler.deck.schedule.timeline import read_timeline
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.files.data_files import DataFiles
from wagopt.dsl.diagnostics import Place

opm = pytest.importorskip("opm.io")
OURS = Path(__file__).parents[3] / "cases"
PRODUCER = {"oil_rate": "ORAT", "water_rate": "WRAT", "gas_rate": "GRAT", "liquid_rate": "LRAT"}
PRODUCER |= {"bhp_target": "BHP"}


def opm_reading(path):
    from opm.io.ecl_state import EclipseState
    from opm.io.parser import ParseContext, Parser
    from opm.io.schedule import Schedule

    deck = Parser().parse(str(path), ParseContext([("PARSE_RANDOM_SLASH", opm.action.ignore)]))
    state = EclipseState(deck)
    return state, Schedule(deck, state)


def our_reading(path, state, theirs):
    """With OPM's grid, so that this tests the schedule alone."""
    deck = DeckFiles(path, Place(path), DataFiles()).assemble(None)
    header, grid = read_header(deck), state.grid()
    units = UNITS[header.units]
    depth = np.reshape(grid.getCellDepth(), header.shape) / units.length
    if grid.nactive < grid.cartesianSize:
        # It does not say which cells are inactive, but it makes no connection to one.
        active = np.zeros(header.shape, bool)
        for well in theirs.get_wells(len(theirs.reportsteps) - 1):
            for connection in well.connections():
                active[tuple(connection.pos)[::-1]] = True
        depth[~active] = np.nan
    calendar = read_calendar(deck.section("SCHEDULE"), header.start, None, Place(path))
    return read_timeline(calendar, Depths(header.shape, depth), units), units


def assert_same_reading(path):
    state, theirs = opm_reading(path)
    timeline, units = our_reading(path, state, theirs)
    days = [(date - theirs.start).total_seconds() / 86400 for date in theirs.reportsteps]
    assert [moment.day for moment in timeline.moments] == pytest.approx(days, abs=1e-3)
    for step, moment in enumerate(timeline.moments[:-1]):
        for well in theirs.get_wells(step) if moment.keywords else ():
            ours, where = moment.wells[well.name], (path.name, moment.day, well.name)
            if ours.trajectory:
                continue
            assert ours.status.name == well.status(), where
            assert {cell: (c.open, c.number) for cell, c in ours.connections.items()} == {
                tuple(c.pos): (c.state == "OPEN", c.complnum) for c in well.connections()
            }, where
            assert ours.reference_depth * units.length == pytest.approx(well.pos()[2]), where
            if ours.injector is not None:
                assert ours.injector == well.isinjector(), where
                assert_same_limits(ours, theirs, well.name, step, where)


def assert_same_limits(ours, theirs, name, step, where):
    if ours.injector:
        found = theirs.get_injection_properties(name, step)
        names = {"surf_inj_rate": f"{ours.fluid[0]}RAT", "bhp_target": "BHP"}
    else:
        found, names = theirs.get_production_properties(name, step), PRODUCER
    for key, limit in ((key, ours.limits.get(name)) for key, name in names.items()):
        # It does not show a history's pressure limit.
        if limit and limit.item and not limit.quantity and not (ours.history and "bhp" in key):
            assert limit.value == pytest.approx(found[key]), (*where, key)


@pytest.mark.parametrize("seed", range(60))
def test_a_random_schedule_reads_the_same(tmp_path, seed):
    (tmp_path / "RANDOM.DATA").write_text(random_deck(seed).text)
    assert_same_reading(tmp_path / "RANDOM.DATA")


def test_our_reference_decks_read_the_same():
    for path in sorted(OURS.rglob("*.DATA")):
        if path.parent.name != "compositional":  # `opm` does not know SSHIFT
            assert_same_reading(path)


def test_the_public_decks_read_the_same(shared_cases, tmp_path):
    egg = tmp_path / "EGG.DATA"
    egg.write_bytes((shared_cases / "egg" / "EGG_MODEL_FLOW.DATA").read_bytes())
    for name in ("include", "EGG_RATES_EVEREST.SCH"):
        (tmp_path / name).symlink_to(shared_cases / "egg" / name)
    (tmp_path / "PERM.INC").symlink_to(min(shared_cases.glob("egg/realizations/*/PERM.INC")))
    patterns = ["fields/[CDMS]*.DATA", "spe/*.DATA", "hysteresis/*.DATA", "decks/*.DATA"]
    paths = [
        p for pattern in [*patterns, "spe5/*/*SOLVENT.DATA"] for p in shared_cases.glob(pattern)
    ]
    assert len(paths) > 30
    for path in [egg, *paths]:
        assert_same_reading(path)
