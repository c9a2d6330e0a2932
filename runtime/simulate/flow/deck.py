"""Whole decks: a case, the vectors that we read back, and a schedule."""

from collections.abc import Iterable

from wagopt.compiler.plan.deck import Case, Passage
from wagopt.runtime.simulate.flow.syntax import flag, record, records
from wagopt.runtime.simulate.flow.vectors import Vectors

# What a deck asks to have printed is no use in a scratch folder, and some of it would change
# the files that we read.
_OUTPUT_KEYWORDS = {"SUMMARY", "INIT", "FMTOUT", "MULTOUT", "UNIFOUT", "NOSIM", "GRIDFILE", "NOGGF"}


def deck_for_user(case: Case, controls: str) -> list[str]:
    """A deck that prints all that the user's own did, and what NPV is computed from."""
    model = [passage for passage in case.model if passage.keyword != "NOSIM"]
    return _texts([*model, *_summary(case, detail=False)], case.history, controls)


def deck_for_run(case: Case, controls: str, detail: bool) -> list[str]:
    """A deck that prints only what we read."""
    runspec, *model = filter(_is_input, case.model)
    if detail:
        # Saturations are wanted at the end only, so the last TSTEP alone writes restart files.
        controls, last = controls.rsplit("TSTEP\n", 1)
        controls += record("RPTRST", "BASIC=2").text + "TSTEP\n" + last
    model = [runspec, flag("UNIFOUT"), *model, flag("SUMMARY"), *_summary(case, detail)]
    return _texts(model, filter(_is_input, case.history), controls)


def _texts(model: list[Passage], history: Iterable[Passage], controls: str) -> list[str]:
    passages = [*model, flag("SCHEDULE"), *history]
    return [*(passage.text for passage in passages), controls, "END\n"]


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
