"""WECON, as far as the built-in simulator follows it."""

from collections.abc import Iterator

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.schedule.state import Cause, WellState, word
from wagopt.compiler.deck.schedule.targets import limit_of
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits

_LIMITS = range(1, 6)  # the items, in the order of `EconomicLimit`
# By item, what else it can ask for, and the words that ask for nothing.
_OTHERS = {
    7: ("ending the run", ("NO",)),
    8: ("a follow-on well", ("'", "")),
    9: ("limits on potentials", ("RATE",)),
}
_OTHER_LIMITS = {
    10: "a second limit on water cut",
    12: "a limit on gas-liquid ratio",
    13: "a limit on liquid rate",
    14: "a limit on temperature",
    15: "a limit on reservoir volume",
}


def economic_limits(record: Record, units: DeckUnits) -> Floats:
    """A ratio that leads to no action is no limit."""
    ratio = units.gas / units.liquid
    limits = np.array([limit_of(item).value if (item := record[at]) else 0.0 for at in _LIMITS])
    sizes = np.array([units.liquid, units.gas, 1.0, ratio, 1 / ratio])
    if action(record) == "NONE":
        sizes[2:] = 0.0
    sized: Floats = np.nan_to_num(limits) * sizes
    return sized


def action(record: Record) -> str:
    """What is done when a ratio passes its limit."""
    return word(record, 6, "NONE")


def unmodelled_economics(state: WellState) -> Iterator[Cause]:
    if (record := state.economics) is None:
        return
    for at in _LIMITS:
        if (item := record[at]) and limit_of(item).quantity:
            yield "WECON with a limit that a UDQ gives", item
    if action(record) not in ("NONE", "WELL", "CON"):
        yield f"WECON with the workover {action(record)}", record.required(6, "workover")
    numbers = [connection.number for connection in state.connections.values()]
    if action(record) == "CON" and len(set(numbers)) < len(numbers):
        yield "WECON with workovers of lumped completions", record.required(6, "workover")
    for at, (what, nothing) in _OTHERS.items():
        if (item := record[at]) and item.text.upper() not in nothing:
            yield f"WECON with {what}", item
    for at, what in _OTHER_LIMITS.items():
        if (item := record[at]) and item.number() > 0:
            yield f"WECON with {what}", item
    if state.test and set(word(state.test, 2, "")) & set("EC"):
        yield "WTEST of what WECON has closed", state.test
