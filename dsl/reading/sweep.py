"""The axes of the `sweep` block. A later block's axis replaces an earlier one of its name."""

import math
from collections.abc import Collection
from dataclasses import replace

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, StudyError, did_you_mean, listing
from wagopt.dsl.reading.amounts import read_number, sharing_unit
from wagopt.dsl.reading.settings import Draft, statements_of, twice
from wagopt.dsl.reading.values import ValueReader
from wagopt.dsl.study.node import SourceText
from wagopt.dsl.study.sweep import BASE, VARIANT, Choices, SweepBlock, SweepRange
from wagopt.dsl.syntax.tree import Statement, Value


def read_sweep(
    draft: Draft[SweepBlock], blocks: list[Statement], variants: Collection[str]
) -> None:
    """Add the axes to the draft. Other blocks are read first, to learn which parameters count."""
    axes: dict[str, Choices | SweepRange] = {}
    errors = len(draft.reader.errors)
    for block in blocks:
        seen: dict[str, Value] = {}
        for statement in statements_of(block):
            name = statement.head
            if name.key in seen:
                draft.reader.errors.append(twice(f"`{name.text}` is swept", name, seen[name.key]))
            seen[name.key] = name
            with draft.reader.reporting():
                axes[name.key] = _axis(draft.reader, statement, variants)
    draft.values["axes"] = tuple(axes.values())
    if len(draft.reader.errors) == errors and not draft.incomplete:
        with draft.reader.reporting():
            _check_size(draft, list(axes.values()))


def points_of(axis: Statement) -> tuple[Value, ...]:
    """The values that an axis lists, or the ends of its range."""
    values = axis.after("in")
    return sharing_unit(values) if values.parts else ()


def find_variant(name: Value, variants: Collection[str]) -> str:
    """A variant's name as it is declared, or `base`."""
    for known in [*variants, BASE]:
        if known.lower() == str(name).lower():
            return known
    hint = did_you_mean(name.text, variants)
    if variants and not hint:
        hint = f"it has {listing(variants, 'and')}"
    raise StudyError.at(name.place, f"the study has no variant `{name}`", hint)


def _axis(
    reader: ValueReader, statement: Statement, variants: Collection[str]
) -> Choices | SweepRange:
    name, values, points = statement.head, statement.after("in"), points_of(statement)
    origin = SourceText(values.place, str(values), tuple(point.place for point in points))
    origins = {"": replace(origin, place=name.place), "values": origin}
    if name.key == VARIANT:
        spelling = VARIANT
    else:
        reader.parameters.require(name)
        spelling = reader.parameters.names[name.key].text
    if values.form == "range" and name.key != VARIANT:
        return _span(reader, statement, spelling, origins)
    if values.form != "list" or not points:
        wanted = "a list" if name.key == VARIANT else "a list `[a, b]` or a range `a..b`"
        raise StudyError.at(values.place, f"`in` needs {wanted}, but found `{values}`")
    if statement.has("log"):
        raise StudyError.at(statement.words[-1].place, "`log` is for a range, not a list")
    texts: dict[str, None] = {}
    for point in points:
        text = find_variant(point, variants) if name.key == VARIANT else str(point)
        if text in texts:
            raise StudyError.at(point.place, f"`{text}` is listed twice")
        texts[text] = None
    return Choices(name=spelling, values=tuple(texts), origins=origins)


def _span(
    reader: ValueReader, statement: Statement, name: str, origins: dict[str, SourceText]
) -> SweepRange:
    bounds = reader.parameters.fill(statement.after("in"))
    (low, unit), (high, other_unit) = map(_end, sharing_unit(bounds))
    if unit.lower() != other_unit.lower():
        raise StudyError.at(bounds.place, "both ends of a swept range need the same unit")
    if low >= high:
        raise StudyError.at(bounds.place, f"the range `{bounds}` is empty")
    log = statement.has("log")
    if log and low <= 0:
        raise StudyError.at(bounds.place, "a `log` range must lie above 0")
    value = reader.parameters.fill(statement.head)
    whole = (value.file, value.start) in reader.counts
    whole |= unit == ":1" and low.is_integer() and high.is_integer()
    return SweepRange(
        name=name, low=low, high=high, unit=unit, log=log, whole=whole, origins=origins
    )


def _end(end: Value) -> tuple[float, str]:
    if end.form == "number":
        return read_number(end), end.unit.text if end.unit else ""
    if end.form == "ratio" and all(part.form == "number" and not part.unit for part in end.parts):
        above, below = map(read_number, end.parts)
        if below:
            return above / below, ":1"
    raise StudyError.at(end.place, f"a range runs between numbers, but found `{end}`")


def _check_size(draft: Draft[SweepBlock], axes: list[Choices | SweepRange]) -> None:
    if not axes and "repeats" not in draft.origins:
        raise StudyError.at(draft.place, "`sweep` has nothing to try", "as in `sigma in [0.1, 1]`")
    spans = [axis for axis in axes if isinstance(axis, SweepRange)]
    points = math.prod(len(axis.values) for axis in axes if isinstance(axis, Choices))
    if spans and "trials" not in draft.origins:
        message = "a sweep over a range needs `trials`"
        raise StudyError.at(spans[0].place("values"), message, "add `trials = 20`")
    if not spans and draft.values.get("prune") == "on":
        message = "`prune` is for a sweep over a range; lists are tried in full"
        draft.reader.errors.append(Diagnostic(draft.origins["prune"].place, message))
    runs = draft.values.get("trials", 1 if spans else points) * draft.values.get("repeats", 1)
    if runs > limits.SWEEP_POINTS:
        count = f"{runs:,}" if runs < 10**12 else "over a million million"
        message = f"this sweep has {count} runs, and the limit is {limits.SWEEP_POINTS:,}"
        raise StudyError.at(draft.place, message)
