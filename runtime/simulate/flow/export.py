"""A schedule as a file for Flow or Eclipse: an include, or a whole deck."""

from pathlib import Path

from wagopt.compiler.deck.vocabulary import ADDITIVES, CONTROLS
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Case, Passage
from wagopt.compiler.plan.schedule import Schedule
from wagopt.dsl.diagnostics import did_you_mean
from wagopt.runtime.errors import UsageError
from wagopt.runtime.simulate.flow.controls import schedule_passages
from wagopt.runtime.simulate.flow.deck import deck_for_user
from wagopt.runtime.simulate.flow.model import case_of
from wagopt.runtime.simulate.flow.process import DRAWDOWN_CHECK
from wagopt.runtime.simulate.flow.syntax import comment

_MARK = comment("Written by wagopt")


def export_schedule(
    plan: Plan,
    schedule: Schedule,
    path: Path | None = None,
    *,
    deck: bool = False,
    realization: str | None = None,
) -> Path:
    """Writes to `path`, or to a file named after the study. A `.DATA` path implies `deck`."""
    path = path or Path(f"{plan.name.upper()}_WAGOPT.{'DATA' if deck else 'SCH'}")
    index = _realization(plan, realization)
    case = case_of(plan, index)
    heading = [_MARK, comment(f"Study {plan.name}: {plan.title}")]
    heading.append(comment(f"wagopt gives Flow {DRAWDOWN_CHECK}, and values FOPT - FOIT."))
    controls = schedule_passages(plan, case, schedule)
    if any(passage.keyword == "UDQ" and not passage.source for passage in controls):
        heading.append(comment("Targets are UDQs: Eclipse needs room in UDQDIMS and UDADIMS."))
    if case.history_days:
        heading.append(comment(f"Day 0 is {case.history_days:g} days after the deck's START."))
    if deck or path.suffix.upper() == ".DATA":
        heading.append(comment(f"Realization {plan.realizations[index].name}"))
        passages, attachments = deck_for_user(case, controls), case.attachments
    else:
        heading.append(comment(f"In {plan.units.upper()} units. Include it on day 0, after that"))
        heading.append(comment("day's keywords, in place of the rest of the schedule."))
        passages, attachments = _after_day_0_keywords(case, controls), {}
    files = {path.parent / name: content for name, content in attachments.items()}
    try:
        _refuse_to_overwrite(path, _MARK.encode())
        for other, content in files.items():
            _refuse_to_overwrite(other, content)
        if path.resolve() in map(Path.resolve, plan.sources):
            raise UsageError(f"{path} is one of the study's own files; choose another --output")
        path.parent.mkdir(parents=True, exist_ok=True)
        for other, content in (
            files | {path: "".join([*heading, *(p.text for p in passages)]).encode()}
        ).items():
            other.write_bytes(content)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    return path


def _after_day_0_keywords(case: Case, controls: list[Passage]) -> list[Passage]:
    """The user's deck has those already, and some would act twice.

    Without a history, the day's controls can all be said again, and so need not be there.
    """
    said = {
        id(passage)
        for step in (case.steps[0], case.own_steps[0])
        for passage in step.passages
        if case.history_days or passage.keyword not in CONTROLS | ADDITIVES
    }
    return [passage for passage in controls if id(passage) not in said]


def _refuse_to_overwrite(path: Path, ours: bytes) -> None:
    if path.is_file() and not ours.startswith(_head(path, len(ours))):
        raise UsageError(f"{path} exists and wagopt did not write it; choose another --output")


def _head(path: Path, size: int) -> bytes:
    with path.open("rb") as file:
        return file.read(size)


def _realization(plan: Plan, wanted: str | None) -> int:
    names = [realization.name for realization in plan.realizations]
    if wanted is None:
        return 0
    if wanted in names:
        return names.index(wanted)
    hint = did_you_mean(wanted, names) or f"they run from {names[0]} to {names[-1]}"
    raise UsageError(f"the study has no realization called {wanted}; {hint}")
