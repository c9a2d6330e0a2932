"""The wells that a deck's actions may act on. Only Flow knows whether they do."""

from collections.abc import Collection, Iterable
from fnmatch import fnmatchcase

from wagopt.compiler.deck.schedule.timeline import Timeline
from wagopt.compiler.eclipse.items import Record

RETARGETING = ("WCONPROD", "WCONINJE", "WELTARG", "WTMULT")


def acted_on(
    timeline: Timeline, wells: Collection[str], keywords: Iterable[str]
) -> dict[str, Record]:
    """For each such well, the first record of these keywords within an action."""
    wanted = set(keywords)
    found: dict[str, Record] = {}
    bodies = (body for moment in timeline.moments for body in moment.actions.values())
    for keyword in (keyword for body in bodies for keyword in body if keyword.name in wanted):
        for record in keyword.records:
            pattern = record.required(0, "well").text
            # `?` stands for the wells that meet the condition, and a list's members may change.
            any_well = pattern == "?" or pattern.startswith("*")
            found = {w: record for w in wells if any_well or fnmatchcase(w, pattern)} | found
    return found
