"""What a deck's wells do before day 0, for the built-in simulator."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from wagopt.compiler.deck.schedule.connections import Depths
from wagopt.compiler.deck.schedule.operations import build_operations
from wagopt.compiler.deck.schedule.scope import unmodelled
from wagopt.compiler.deck.schedule.timeline import Timeline
from wagopt.compiler.deck.schedule.wells import deck_wells, plan_well
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.deck import Cell
from wagopt.compiler.plan.operations import History, idle_operations
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import StudyError


def unmodelled_history(timeline: Timeline) -> list[StudyError]:
    past, days = timeline.history(), timeline.history_days
    return unmodelled(past, days, deck_wells(past, days), {}) if days else []


def build_history(
    timeline: Timeline,
    later_wells: tuple[Well, ...],
    connection_factor: Callable[[Record, Cell], float],
    depths: Depths,
    units: DeckUnits,
) -> History | None:
    """`timeline` was read with the realization's `depths`."""
    past, days = timeline.history(), timeline.history_days
    if not days:
        return None
    # A well has no limit of its own here: the deck gives one whenever it opens the well.
    wells = tuple(
        replace(plan_well(name, [[well]], False, units), bhp_limit=0.0)
        for name, well in deck_wells(past, days).items()
    )
    if not wells:
        wells = (replace(later_wells[0], valve=np.full_like(later_wells[0].valve, -1)),)
        return History(wells, idle_operations(np.array([-days, 0.0]), wells))
    members = {well.name: (well.name,) for well in wells}
    operations = build_operations(
        past, days, wells, dict(members), {}, connection_factor, depths, units
    )
    return History(wells, replace(operations, days=operations.days - days))
