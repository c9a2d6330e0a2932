"""Written values to Python values, by their kind."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

from wagopt.dsl.choices import QUANTITIES
from wagopt.dsl.diagnostics import Diagnostic, StudyError, did_you_mean, listing
from wagopt.dsl.reading.amounts import OutOfRange, read_amount, read_whole, sharing_unit
from wagopt.dsl.reading.files import find_file, find_matches
from wagopt.dsl.reading.parameters import Parameters
from wagopt.dsl.study import describe
from wagopt.dsl.study import kinds as k
from wagopt.dsl.syntax.tree import Value

_FORMS: dict[type[k.Kind], tuple[str, ...]] = {
    k.Amount: ("number",),
    k.Whole: ("number",),
    k.Ratio: ("ratio",),
    k.Day: ("date",),
    k.Text: ("string",),
    k.FilePath: ("string",),
    k.Glob: ("string",),
    k.WellName: ("name", "string"),
    k.WellSelection: ("name", "string", "series", "list"),
    k.Layers: ("number", "range"),
    k.ListOf: ("list",),
    k.Steps: ("number", "list"),
    k.Payments: ("number", "list"),
}
# Statistics by names that the language lacks. Some are spelt like another one that it has.
_OTHER_STATISTICS = {
    "median": "quantile({}, 50%)",
    "var": "quantile({0}, 10%)` for the value at risk, or `std({0})",
    "min": "worst({})",
    "max": "quantile({}, 100%)",
    "average": "mean({})",
    "variance": "std({})",
}


@dataclass
class ValueReader:
    """Reads values and gathers what is wrong with them."""

    parameters: Parameters
    whole_study: bool  # else parts may be missing, and so may files
    errors: list[Diagnostic] = field(default_factory=list)
    malformed: list[Diagnostic] = field(default_factory=list)  # the errors of form or unit
    counts: set[tuple[Path, int]] = field(default_factory=set)  # where whole numbers were read
    paths: set[tuple[Path, int]] = field(default_factory=set)  # and where paths were

    @contextmanager
    def reporting(self) -> Iterator[None]:
        """Note a StudyError, and go on after the `with`."""
        try:
            yield
        except StudyError as error:
            self.errors += error.diagnostics
            if not isinstance(error, OutOfRange):
                self.malformed += error.diagnostics

    def filled(self, value: Value, kind: k.Kind) -> Value:
        """A value with its parameters filled in."""
        value = replace(value, label=None)
        filled = self.parameters.fill(value, describe.words_of(kind))
        if isinstance(kind, k.WellName | k.WellSelection) and not _names_wells(filled):
            return value  # a well may share its name with a parameter, as in `P1 at p1`
        return filled

    def convert(self, value: Value, kind: k.Kind, name: str) -> Any:
        """A `filled` value that is not a call. `name` is what it is for."""
        option = option_for(value, kind)
        match option:
            case None:
                raise self._mismatch(value, kind, name)
            case k.Amount():
                return read_amount(value, option, name)
            case k.Whole():
                self.counts.add((value.file, value.start))
                return read_whole(value, option, name)
            case k.Ratio():
                above, below = self._each(value.parts, k.POSITIVE, f"each side of {name}")
                return above / below
            case k.Day():
                return _date(value)
            case k.Word():
                return value.key
            case k.Text() if not re.fullmatch(option.pattern, value.text):
                raise self._mismatch(value, kind, name)
            case k.Text() | k.WellName():
                return value.text
            case k.FilePath():
                self.paths.add((value.file, value.start))
                return find_file(value) if self.whole_study else Path(value.text)
            case k.Glob():
                self.paths.add((value.file, value.start))
                return find_matches(value, option.folders) if self.whole_study else ()
            case k.WellSelection():
                return self._wells(value, option, name)
            case k.Layers():
                return self._layers(value, name)
            case k.Extent():
                return self._each(
                    sharing_unit(value) if value.parts else [value], option.part, name
                )
            case k.ListOf() if not value.parts and not option.may_be_empty:
                raise StudyError.at(value.place, f"{name} needs at least one value")
            case k.ListOf():
                return self._each(sharing_unit(value), option.item, name)
            case k.Steps():
                return self._steps(value, option.amount, name)
            case k.Payments():
                parts = sharing_unit(value) if value.form == "list" else [value]
                return tuple(self._timed(part, "dated", option.amount, name) for part in parts)
            case k.Call() | k.Scenarios():
                raise TypeError(f"{name} nests a call, but only a setting itself can be one")
        return None  # `off`

    def _each(self, parts: Iterable[Value], kind: k.Kind, name: str) -> tuple[Any, ...]:
        return tuple(self.convert(part, kind, name) for part in parts)

    def _wells(self, value: Value, kind: k.Kind, name: str) -> str | tuple[str, ...]:
        groups = describe.words_of(kind)
        if value.form == "name" and value.key in groups:
            return value.key
        if value.form == "list" and not value.parts:
            raise StudyError.at(value.place, f"{name} needs at least one well")
        seen = set()
        for part in value.parts:
            if part.form == "name" and part.key in groups:
                raise StudyError.at(part.place, f"`{part.text}` cannot be listed with other wells")
            if part.key in seen and not part.parts:
                raise StudyError.at(part.place, f"`{part.text}` is named twice")
            seen.add(part.key)
        return self._each(value.parts or [value], k.WellName(), name)

    def _layers(self, value: Value, name: str) -> tuple[int, int]:
        first, last = self._each(value.parts or [value, value], k.Whole(), name)
        if first > last:
            message = f"layers run from the top down, but `{value}` runs up"
            raise OutOfRange.at(value.place, message, f"write `{last}..{first}`")
        return first, last

    def _timed(self, part: Value, form: str, amount: k.Amount, name: str) -> tuple[Any, float]:
        """An amount with the day or date that follows it, or else with day 0."""
        word = {"since": "`from`", "dated": "`at`"}
        if part.form in word and part.form != form:
            raise StudyError.at(part.place, f"{name} takes {word[form]}, not {word[part.form]}")
        if part.form != form:
            return 0.0, self.convert(part, amount, name)
        day = self.convert(part.parts[1], k.MOMENT, word[form])
        return day, self.convert(part.parts[0], amount, name)

    def _steps(self, value: Value, amount: k.Amount, name: str) -> tuple[tuple[Any, float], ...]:
        """Days and dates are compared with each other once the start is known."""
        steps: list[tuple[Any, float]] = []
        for part in sharing_unit(value) if value.parts else [value]:
            day, price = self._timed(part, "since", amount, name)
            if not steps and isinstance(day, float) and day > 0:
                raise StudyError.at(part.place, "the first price must hold from day 0")
            if steps and type(day) is type(steps[-1][0]) and day <= steps[-1][0]:
                message = "each price must start later than the one before"
                raise StudyError.at(
                    part.place, message, "as in `[80 $/STB, 70 $/STB from 2 years]`"
                )
            steps.append((day, price))
        return tuple(steps)

    def _mismatch(self, value: Value, kind: k.Kind, name: str) -> StudyError:
        words, calls = describe.words_of(kind), describe.calls_of(kind)
        hint = None
        if value.form == "name" and value.key in calls:
            hint = f"write `{value.key}(...)`"
        elif value.form == "name" and value.key in QUANTITIES and "mean" in calls:
            hint = f"write `mean({value.key})`"
        elif value.form == "call" and value.key in _OTHER_STATISTICS and "mean" in calls:
            quantity = value.parts[0] if value.parts else "npv"
            hint = f"write `{_OTHER_STATISTICS[value.key].format(quantity)}`"
        elif value.form in ("name", "call"):
            known = [*words, *calls, *(self.parameters.spellings() if value.form == "name" else [])]
            hint = did_you_mean(str(value) if value.unit else value.text, known)
        elif value.form == "string" and value.key in words:
            hint = f"write `{value.key}` without quotes"
        elif value.form == "string" and (takers := [c for c in calls if calls[c].positional]):
            hint = f"write {listing(f'{call}({value})' for call in takers)}"
        elif value.form == "series" and any(
            isinstance(each, k.ListOf | k.Steps | k.Payments) for each in describe.options(kind)
        ):
            hint = "a list stands in square brackets"
        elif value.form == "number" and k.Ratio() in describe.options(kind):
            hint = f"write `{value.text}:1`"
        if value.form == "name" and not (hint or words or calls):
            hint = f"no `let` declares `{value.text}`"
        found = str(value) if len(str(value)) < 60 else f"{str(value)[:50]}..."
        message = f"{name} needs {describe.phrase(kind)}, but found `{found}`"
        return StudyError.at(value.place, message, hint)


def option_for(value: Value, kind: k.Kind) -> k.Kind | None:
    """The first of a kind's options that a value is written like."""
    return next((option for option in describe.options(kind) if _fits(value, option)), None)


def _fits(value: Value, kind: k.Kind) -> bool:
    """Whether a value is written the way that a kind is."""
    if value.form == "name" and value.unit:
        return False
    match kind:
        case k.Word() | k.Off():
            return value.form == "name" and value.key in describe.words_of(kind)
        case k.Call():
            return value.form == "call" and value.key == kind.name
        case k.Scenarios():
            return value.form == "call" and value.key == "scenarios"
        case k.Extent():
            count = {"product": len(value.parts), "number": 1}.get(value.form)
            return count in kind.counts
    return value.form in _FORMS[type(kind)]


def _names_wells(value: Value) -> bool:
    return all(part.form in _FORMS[k.WellSelection] for part in value.walk())


def _date(value: Value) -> date:
    try:
        return date(*map(int, value.text.split("-")))
    except ValueError:
        message = f"`{value.text}` is not a date"
        raise StudyError.at(value.place, message, "dates are written year-month-day") from None
