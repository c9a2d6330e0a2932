"""Whole decks: a case, the vectors that we read back, and a schedule."""

import re
from bisect import bisect_right
from itertools import accumulate

from wagopt.compiler.plan.deck import Case, Passage
from wagopt.runtime.simulate.flow.compositional import without_streams
from wagopt.runtime.simulate.flow.syntax import flag, record, records
from wagopt.runtime.simulate.flow.vectors import Vectors

# What a deck asks to have printed is no use in a scratch folder, and some of it would change
# the files that we read.
_OUTPUT_KEYWORDS = {"INIT", "FMTOUT", "MULTOUT", "UNIFOUT", "NOSIM", "GRIDFILE", "NOGGF"}
# These read the values of the deck's own vectors.
_CONDITIONS = {"ACTIONX", "UDQ"}


def deck_for_user(case: Case, controls: list[Passage]) -> list[Passage]:
    """A deck that prints all that the user's own did, and what NPV is computed from."""
    model = [passage for passage in case.model if passage.keyword != "NOSIM"]
    return _whole(model, [*case.summary, *_summary(case, detail=False)], case, controls)


def deck_for_run(case: Case, controls: list[Passage], detail: bool) -> list[Passage]:
    """A deck that prints only what we read, and what its own schedule reads."""
    own = [*case.history, *(passage for step in case.own_steps for passage in step.passages)]
    needed = any(passage.keyword in _CONDITIONS for passage in own)
    vectors = [*(case.summary if needed else ()), *_summary(case, detail)]
    runspec, *rest = filter(_is_input, _whole(list(case.model), vectors, case, controls))
    if detail:
        # Saturations are wanted at the end only, so the last TSTEP alone writes restart files.
        rest.insert(-2, record("RPTRST", "BASIC=2"))
    return [runspec, flag("UNIFOUT"), *rest]


def cite_sources(message: str, name: str, deck: list[Passage]) -> str:
    """Flow's message, with the user's files and lines in place of those of the deck `name`."""
    starts = list(accumulate((passage.text.count("\n") for passage in deck), initial=1))

    def cite(found: re.Match[str]) -> str:
        at = min(bisect_right(starts, int(found[2])), len(deck)) - 1
        if (source := deck[at].source) is None:
            return f"the {deck[at].keyword} that wagopt wrote"
        return f"{source[0]}{found[1]}{source[1] + int(found[2]) - starts[at]}"

    def cite_unknown(found: re.Match[str]) -> str:
        source = next((p.source for p in deck if p.keyword == found[1][:8] and p.source), None)
        return f"{found[0]} in {source[0]} line {source[1]}" if source else found[0]

    message = re.sub(r"Unknown keyword: (\S+)", cite_unknown, message)
    message = re.sub(r"In <memory string> line 0", "", message)
    return re.sub(
        rf"(?:\S*[/\\])?{re.escape(name)}([\s,:']+(?:at )?(?:[Ll]ine:? )?)(\d+)", cite, message
    )


def _whole(
    model: list[Passage], vectors: list[Passage], case: Case, controls: list[Passage]
) -> list[Passage]:
    schedule = [flag("SCHEDULE"), *case.history, *controls]
    schedule = without_streams(schedule) if case.composition else schedule
    return [*model, flag("SUMMARY"), *vectors, *schedule, flag("END")]


def _is_input(passage: Passage) -> bool:
    is_report = passage.keyword.startswith("RPT")
    return not is_report and passage.keyword not in _OUTPUT_KEYWORDS


def _summary(case: Case, detail: bool) -> list[Passage]:
    vectors = Vectors.of(case)
    names = [f"'{bore.name}'" for bores in case.bores for bore in bores]
    passages = [flag(name) for name in vectors.of_field()]
    passages += [record(name, "\n  ".join(names)) for name in vectors.of_wells()]
    if detail:
        passages += [records(name, names) for name in vectors.of_connections()]
    return passages
