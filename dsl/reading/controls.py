"""The `vary` and `fix` statements."""

from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.reading.amounts import OutOfRange, sharing_unit
from wagopt.dsl.reading.settings import Draft, statements_of
from wagopt.dsl.reading.values import ValueReader
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.controls import CONTROLS, ControlsBlock, ControlStatement, Fix, Vary
from wagopt.dsl.study.node import SourceText
from wagopt.dsl.syntax.tree import Statement

_ROUNDING = 1e-12  # a start on a bound may be written in another unit


def read_controls(draft: Draft[ControlsBlock], blocks: list[Statement]) -> None:
    """Add the statements of all blocks to the draft, in order."""
    read = []
    for index, block in enumerate(blocks):
        for statement in statements_of(block):
            with draft.reader.reporting():
                read.append(_statement(draft.reader, statement, index))
    draft.values["statements"] = tuple(filter(None, read))


def _statement(reader: ValueReader, statement: Statement, block: int) -> Vary | Fix | None:
    model = Vary if statement.form == "vary" else Fix
    draft = Draft(reader, model, "a control's `{ ... }`", statement.head.place)
    draft.put("control", statement.words[1], k.Word(tuple(CONTROLS)), f"`{statement.form}`")
    draft.put("wells", statement.after("of"), k.WellSelection(), "`of`")
    draft.set_from([statement])
    if control := draft.values.get("control"):
        amount = CONTROLS[control][0]
        if model is Fix:
            draft.put("value", statement.after("at"), amount, control)
        else:
            draft.put("start", statement.after("from"), amount, control)
            _read_bounds(draft, statement, control)
    node = draft.finish(block=block)
    return node if isinstance(node, Vary | Fix) else None


def _read_bounds(draft: Draft[ControlStatement], statement: Statement, control: str) -> None:
    bounds = draft.reader.parameters.fill(statement.after("in"))
    if bounds.form != "range":
        message = f"`in` needs a range such as `0..1`, but found `{bounds}`"
        raise StudyError.at(bounds.place, message)
    # The high end goes first: it carries the unit, so a wrong unit is reported once, there.
    for name, end in zip(("high", "low"), reversed(sharing_unit(bounds)), strict=True):
        draft.values[name] = draft.reader.convert(end, CONTROLS[control][0], control)
        draft.origins[name] = SourceText(end.place, str(end))
    draft.origins["range"] = SourceText(bounds.place, str(bounds))
    low, high, start = draft.values["low"], draft.values["high"], draft.values.get("start")
    if low >= high:
        hint = "use `fix` for one value" if low == high else "the low end comes first"
        raise OutOfRange.at(bounds.place, f"the range `{bounds}` is empty", hint)
    if start is not None:
        origin = draft.origins["start"]
        if not low * (1 - _ROUNDING) <= start <= high * (1 + _ROUNDING):
            message = f"the start `{origin.text}` is outside the range `{bounds}`"
            raise OutOfRange.at(origin.place, message)
        draft.values["start"] = min(max(start, low), high)
