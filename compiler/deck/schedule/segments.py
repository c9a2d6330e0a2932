"""Multisegment wells, treated as plain ones where a study asks for that."""

from dataclasses import replace

from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.vocabulary import SEGMENTS
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import Place


def without_segments(
    decks: dict[str, Assembly], place: Place, problems: Problems
) -> dict[str, Assembly]:
    """The decks as both simulators and the export then see them. `place` is the setting's."""
    dropped = dict.fromkeys(
        keyword
        for deck in decks.values()
        for keyword in deck.section("SCHEDULE")
        if keyword.name in SEGMENTS
    )
    if not dropped:
        problems.warn(place, "the deck has no multisegment well")
    for keyword in dropped:
        if keyword.name == "WELSEGS":
            well = keyword.records[0].required(0, "well").text
            problems.note(keyword.place, f"{well} is treated as a plain well, without its segments")
        elif not keyword.name.startswith("COMPSEG"):
            problems.warn(
                keyword.place, f"the study drops {keyword.name}, as a plain well has no segments"
            )
    return {
        name: replace(
            deck,
            sections={
                section: [keyword for keyword in keywords if keyword not in dropped]
                for section, keywords in deck.sections.items()
            },
        )
        for name, deck in decks.items()
    }
