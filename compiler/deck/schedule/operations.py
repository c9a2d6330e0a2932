"""A timeline as the arrays that the built-in simulator runs."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.schedule.connections import Depths, from_heel
from wagopt.compiler.deck.schedule.economic_limits import action, economic_limits
from wagopt.compiler.deck.schedule.groups import group_limits, read_groups
from wagopt.compiler.deck.schedule.kept import Kept
from wagopt.compiler.deck.schedule.state import WellState, word
from wagopt.compiler.deck.schedule.targets import default_pressure
from wagopt.compiler.deck.schedule.timeline import Timeline
from wagopt.compiler.deck.schedule.wells import Members
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.deck import Cell
from wagopt.compiler.plan.operations import Operations, Status, idle_operations
from wagopt.compiler.plan.schedule import Mode
from wagopt.compiler.plan.wells import Well
from wagopt.dsl.diagnostics import StudyError

MODES = {
    "BHP": Mode.BHP,
    "ORAT": Mode.OIL_RATE,
    "LRAT": Mode.LIQUID_RATE,
    "WRAT": Mode.WATER_RATE,
    "GRAT": Mode.GAS_RATE,
    "RESV": Mode.RESERVOIR_RATE,
}
_RETRYING = ("WCONPROD", "WCONHIST", "WCONINJE", "WCONINJH", "WELTARG", "WTMULT")


def build_operations(
    timeline: Timeline,
    lifetime: float,
    wells: tuple[Well, ...],
    members: Members,
    kept: Kept,
    connection_factor: Callable[[Record, Cell], float],
    depths: Depths,
    units: DeckUnits,
) -> Operations:
    """`timeline` was read with the realization's `depths`. `kept` is by the deck's wells."""
    moments = [moment for moment in timeline.during(lifetime) if moment.day == 0 or moment.keywords]
    operations = idle_operations(np.array([*(moment.day for moment in moments), lifetime]), wells)
    factor = cache(connection_factor)
    for period, moment in enumerate(moments):
        retried = moment.records(*_RETRYING)
        for index, well in enumerate(wells):
            at, parts = (period, index), members[well.name]
            states = [moment.wells[part] for part in parts if part in moment.wells]
            states = [state for state in states if state.connections]
            if states:
                _set_state(operations, at, max(states, key=lambda state: state.status), units)
                operations.stream[at] = max(state.stream_number for state in states)
                operations.well_index[index][period] = _well_index(states, well, factor)
            operations.retried[at] = any(part in retried for part in parts)
            own = [kept[part][moment.day] for part in parts if moment.day in kept.get(part, ())]
            if own:
                operations.kept_limits[at] = np.min([_limits(state, units) for state in own], 0)
    past = [moment.wells for moment in timeline.moments if moment.day < 0] or [{}]
    before = [past[-1][w.name].status if w.name in past[-1] else Status.SHUT for w in wells]
    operations.retried[:] |= np.diff(operations.status, axis=0, prepend=[before]) != 0
    for well, order in zip(wells, operations.connection_order, strict=True):
        order[:] = _connection_order(moments[-1].wells[members[well.name][0]], well, depths)
    groups, names = read_groups(list(timeline.moments)), [members[w.name][0] for w in wells]
    return replace(operations, groups=group_limits([groups[m.day] for m in moments], names, units))


def _connection_order(state: WellState, well: Well, depths: Depths) -> Ints:
    heel_first = from_heel(state, depths) if state.connections else ()
    place = {cell: at for at, cell in enumerate(heel_first)}
    return np.argsort(
        [place.get(tuple(cell), len(place)) for cell in well.cells.tolist()], kind="stable"
    )


def _set_state(
    operations: Operations, at: tuple[int, int], state: WellState, units: DeckUnits
) -> None:
    if (datum := state.head[4]) and datum.number() < 0:
        raise StudyError.at(
            datum.place,
            "a negative reference depth is a default to Eclipse, but a depth to Flow 2022.10",
            "write `1*` for the depth of the top connection",
        )
    assert state.reference_depth is not None
    operations.status[at] = state.status
    operations.efficiency[at] = state.efficiency.value
    operations.crossflow[at] = state.crossflow
    operations.reference_depth[at] = state.reference_depth * units.length
    operations.auto_stop[at] = word(state.head, 8, "SHUT") == "STOP"
    if state.test and "P" in word(state.test, 2, ""):
        operations.retest[at] = state.test.number(1, "interval")
    if state.injector is not None:
        operations.injector[at], operations.injects_gas[at] = state.injector, state.fluid == "GAS"
        operations.limits[at] = _limits(state, units)
    if state.observes_voidage and state.control:
        oil, water, gas = (state.control.number(item, "rate", 0) for item in (3, 4, 5))
        operations.observed[at] = water * units.liquid, oil * units.liquid, gas * units.gas
        if not operations.observed[at].any():
            operations.limits[*at, Mode.RESERVOIR_RATE] = 0.0
    if state.economics:
        operations.economic_limits[at] = economic_limits(state.economics, units)
        operations.workover[at] = action(state.economics) == "CON"


def _limits(state: WellState, units: DeckUnits) -> Floats:
    sizes = {Mode.BHP: units.pressure, Mode.GAS_RATE: units.gas}
    limits = np.full(len(Mode), np.inf)
    limits[Mode.BHP] = default_pressure(bool(state.injector), units).value * units.pressure
    for name, mode in MODES.items():
        # One that only Flow knows has been refused wherever it would apply.
        if name in state.limits and not np.isnan(state.limits[name].value):
            limits[mode] = state.limits[name].value * sizes.get(mode, units.liquid)
    return limits


def _well_index(
    states: list[WellState], well: Well, factor: Callable[[Record, Cell], float]
) -> Floats:
    indices = np.zeros((len(states), len(well.cells)))
    for row, state in zip(indices, states, strict=True):
        for at, (i, j, k) in enumerate(well.cells.tolist()):
            if (connection := state.connections.get((i, j, k))) and connection.open:
                row[at] = factor(connection.record, (i, j, k)) * connection.multiplier
    if not np.allclose(indices, indices[0], rtol=1e-6):
        raise beyond_builtin(states[1].head.place, "a pair of wells whose connections differ")
    first: Floats = indices[0]
    return first
