"""A schedule as a file for Flow or Eclipse: an include, or a whole deck."""

from pathlib import Path

from wagopt.compiler.deck.vocabulary import ADDITIVES, CONTROLS
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.deck import Case, Passage
from wagopt.compiler.plan.schedule import Schedule
from wagopt.dsl.diagnostics import did_you_mean
from wagopt.runtime.errors import UsageError
from wagopt.runtime.simulate.flow.compositional import with_streams, without_streams
from wagopt.runtime.simulate.flow.controls import schedule_passages
from wagopt.runtime.simulate.flow.deck import deck_for_user
from wagopt.runtime.simulate.flow.model import case_of
from wagopt.runtime.simulate.flow.programs import DRAWDOWN_CHECK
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
    """Writes to `path`, or to a file named after the study. A `.DATA` path implies `deck`.

    A compositional study's schedule is also written for Eclipse 300, to `eclipse_300_path`.
    """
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
    unwritten = [
        name for name, has in (("foam", plan.foam), ("miscibility", plan.miscibility)) if has
    ]
    heading += [
        comment(f"The study has {name}, which this file does not set.") for name in unwritten
    ]
    usage = [
        comment(f"In {plan.units.upper()} units. Include it on day 0, after that"),
        comment("day's keywords, in place of the rest of the schedule."),
    ]
    include, texts = _after_day_0_keywords(case, controls), {}
    if fluid := case.composition or plan.composition:
        for_300 = with_streams(include, case, fluid)
        texts[eclipse_300_path(path)] = [*heading, *usage, *(p.text for p in for_300)]
        include = without_streams(include)
        heading.append(comment("For black oil that approximates the study's equation of state."))
    if deck or path.suffix.upper() == ".DATA":
        for name in unwritten:
            raise UsageError(f"a deck for Flow cannot have {name}; export the schedule alone")
        heading.append(comment(f"Realization {plan.realizations[index].name}"))
        passages, attachments = deck_for_user(case, controls), case.attachments
    else:
        heading += usage
        passages, attachments = include, {}
    texts[path] = [*heading, *(passage.text for passage in passages)]
    files = {path.parent / name: content for name, content in attachments.items()}
    try:
        for each in texts:
            _refuse_to_overwrite(each, _MARK.encode())
            if each.resolve() in map(Path.resolve, plan.sources):
                raise UsageError(f"{each} is one of the study's own files; choose another --output")
        for other, content in files.items():
            _refuse_to_overwrite(other, content)
        path.parent.mkdir(parents=True, exist_ok=True)
        files |= {each: "".join(lines).encode() for each, lines in texts.items()}
        for other, content in files.items():
            other.write_bytes(content)
    except OSError as error:
        raise UsageError(f"cannot write {path}: {error.strerror}") from None
    return path


def eclipse_300_path(path: Path) -> Path:
    """Beside the file for Flow."""
    return path.with_name(f"{path.stem}_E300.SCH")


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
