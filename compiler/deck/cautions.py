"""Warnings of what a deck does to its wells that the study's controls drop, or must live with."""

from wagopt.compiler.deck.operations import DeckWell, Operations
from wagopt.compiler.deck.vocabulary import OVERRULING
from wagopt.compiler.deck.wells import Members
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import joined

_NAMED = 4  # wells in one warning


def warn_of_takeover(operations: Operations, members: Members, problems: Problems) -> None:
    _warn_of_keywords(operations, problems)
    _warn_of_limits(operations.wells, problems)
    # The wells of a pair are shut in turn, and the study does that for them.
    single = [operations.wells[parts[0]] for parts in members.values() if len(parts) == 1]
    if pauses := {well.bore.name: well.pause for well in single if well.used and well.pause}:
        problems.warn(
            next(iter(pauses.values())).place,
            f"the deck has {_some(list(pauses))} shut for a time, which the study does not keep",
            "a well follows the study's controls from the day of its first open COMPDAT",
        )


def _warn_of_keywords(operations: Operations, problems: Problems) -> None:
    first = {keyword.name: keyword for keyword in reversed(operations.in_force)}
    for name in sorted(OVERRULING & first.keys()):
        message = f"{name} stays in force on Flow, and can overrule the study's controls"
        problems.warn(first[name].place, message)
    if "WCONHIST" in first and not operations.history_days:
        problems.warn(
            first["WCONHIST"].place,
            "the study replaces the history in this deck",
            "to keep it, give the date on which it ends: `schedule { start = 2031-01-01 }`",
        )


def _warn_of_limits(wells: dict[str, DeckWell], problems: Problems) -> None:
    for kind in ("rate", "tubing-head pressure"):
        limits = {name: well.limits[kind] for name, well in wells.items() if kind in well.limits}
        if limits:
            problems.warn(
                next(iter(limits.values())).place,
                f"the study's controls replace the {kind} limit of {_some(list(limits))}",
                "a well has one target, and on rate control one limit: its bottom-hole pressure",
            )


def _some(names: list[str]) -> str:
    others = [f"{len(names) - _NAMED} more"] if len(names) > _NAMED else []
    return joined(names[:_NAMED] + others, "and")
