"""Whether the built-in simulator's physics covers a deck. In doubt, it does not."""

from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid.rock import Rock
from wagopt.compiler.deck.model.reservoir import read_reservoir
from wagopt.compiler.deck.vocabulary import COMPOSITIONAL, MODELLED, STREAMS, is_harmless
from wagopt.compiler.plan.reservoir import Reservoir
from wagopt.dsl.diagnostics import StudyError

# The words that these keywords of RUNSPEC may hold.
_OPTIONS = {"SATOPTS": ("HYSTER",), "ENDSCALE": ("NODIR", "REVERS"), "EQLOPTS": ("THPRES",)}


def modelled_reservoir(
    deck: Assembly, header: Header, first: tuple[Assembly, Reservoir] | None, also: list[StudyError]
) -> tuple[Reservoir, Rock]:
    """Refuses in one message all that is not modelled, and `also` what the schedule asks."""
    errors = _unread(deck)
    try:
        reservoir, rock = read_reservoir(deck, header, first)
    except StudyError as error:
        # With a keyword unread, what looks like a mistake may be none.
        errors += [] if errors else [error]
    else:
        errors += _unlike_flow(deck, reservoir)
    if errors := errors + also:
        raise StudyError(found for error in errors for found in error.diagnostics)
    return reservoir, rock


def _unread(deck: Assembly) -> list[StudyError]:
    refused: dict[str, StudyError] = {}
    compositional = deck.last("RUNSPEC", "COMPS") is not None
    for section, modelled in MODELLED.items():
        modelled |= COMPOSITIONAL.get(section, set()) if compositional else set()
        for keyword in deck.section(section) if section != "SCHEDULE" else ():
            if keyword.name not in modelled and not is_harmless(keyword.name):
                elsewhere = any(keyword.name in others for others in MODELLED.values())
                what = f"{keyword.name} in {section}" if elsewhere else keyword.name
                refused.setdefault(keyword.name, beyond_builtin(keyword.place, what))
    for name, allowed in _OPTIONS.items():
        for item in found.record.items if (found := deck.last("RUNSPEC", name)) else ():
            if item and item.text[:1].isalpha() and item.text.upper() not in allowed:
                refused[item.text] = beyond_builtin(item.place, f"{item.text} in {name}")
    runspec = deck.sections["RUNSPEC"][0].place
    if compositional:  # which has oil and gas whether it says so or not
        return list(refused.values())
    for keyword in (keyword for keyword in deck.section("SCHEDULE") if keyword.name in STREAMS):
        refused.setdefault(
            keyword.name, beyond_builtin(keyword.place, f"{keyword.name} without COMPS")
        )
    if not deck.last("RUNSPEC", "OIL"):
        refused["OIL"] = beyond_builtin(runspec, "a reservoir without OIL")
    elif not deck.last("RUNSPEC", "WATER") and not deck.last("RUNSPEC", "GAS"):
        refused["OIL"] = beyond_builtin(runspec, "a reservoir with neither WATER nor GAS")
    return list(refused.values())


def _unlike_flow(deck: Assembly, reservoir: Reservoir) -> list[StudyError]:
    """Keywords that change nothing on level boxes, and that Flow does not honour on other grids."""
    asked = (
        (deck.last("RUNSPEC", "NONNC"), reservoir.connections),
        (deck.last("GRID", "OLDTRAN"), reservoir.grid.corners),
    )
    return [
        beyond_builtin(keyword.place, f"{keyword.name} on this grid")
        for keyword, matters in asked
        if keyword and matters
    ]
