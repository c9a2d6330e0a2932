"""Whether the built-in simulator's physics covers a deck. In doubt, it does not."""

from wagopt.compiler.deck.cartesian.arrays import Arrays
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.vocabulary import MODELLED, REGION_ARRAYS, is_harmless
from wagopt.dsl.diagnostics import StudyError


def check_scope(deck: Assembly, header: Header, also: list[StudyError]) -> None:
    """Refuses each keyword that is not modelled, once, and `also` what its schedule asks."""
    refused: dict[str, StudyError] = {}
    for section, modelled in MODELLED.items():
        for keyword in deck.section(section) if section != "SCHEDULE" else ():
            if keyword.name not in modelled and not is_harmless(keyword.name):
                elsewhere = any(keyword.name in others for others in MODELLED.values())
                what = f"{keyword.name} in {section}" if elsewhere else keyword.name
                refused.setdefault(keyword.name, beyond_builtin(keyword.place, what))
    for phase in ("OIL", "WATER"):
        if not deck.last("RUNSPEC", phase):
            runspec = deck.sections["RUNSPEC"][0].place
            refused[phase] = beyond_builtin(runspec, f"a reservoir without {phase}")
    if errors := [*refused.values(), *also]:
        raise StudyError(found for error in errors for found in error.diagnostics)
    regions = Arrays(deck.section("REGIONS"), REGION_ARRAYS, header.shape)
    for name in sorted(REGION_ARRAYS - {"FIPNUM"}):
        if name in regions and (other := regions[name] > 1).any():
            place = regions.place(name, regions.first(other)) or deck.place
            raise beyond_builtin(place, f"more than one region ({name})")
