"""The stages and bounds of the `objective` block. The last block replaces the others whole."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from wagopt.dsl.choices import QUANTITIES, STATISTICS
from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.reading.settings import Draft, statements_of
from wagopt.dsl.reading.values import ValueReader
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.objective import MEASURE, ConstraintStatement, ObjectiveBlock, StageStatement
from wagopt.dsl.study.optimizer import OptimizerBlock
from wagopt.dsl.syntax.parser import parse
from wagopt.dsl.syntax.tree import Statement, spanning

_DEFAULT = "objective { maximize mean(npv) }"


def read_objective(
    draft: Draft[ObjectiveBlock], blocks: list[Statement], optimizer: Draft[OptimizerBlock]
) -> None:
    """Add the stages to the draft, each with the optimizer's settings under its own."""
    for block in blocks or [_default(draft)]:
        statements = statements_of(block)
        if not block.children:
            hint = "such as `maximize mean(npv)`"
            draft.reader.errors.append(Diagnostic(block.head.place, "`objective` is empty", hint))
        others = [child for child in block.children if child.form != "constraint"]
        if block.children and not others:
            hint = "add `maximize mean(npv)`: this block replaces any earlier objective whole"
            message = "`objective` has bounds, but nothing to maximize or minimize"
            draft.reader.errors.append(Diagnostic(block.head.place, message, hint))
        stages = [_stage(optimizer, s, s is others[0]) for s in statements if s.form == "stage"]
        draft.values["stages"] = tuple(filter(None, stages))
        bounds = [_constraint(draft.reader, s) for s in statements if s.form == "constraint"]
        draft.values["constraints"] = constraints = tuple(filter(None, bounds))
        draft.reader.errors += _clashes(constraints)


def _default(draft: Draft[ObjectiveBlock]) -> Statement:
    block = parse(_DEFAULT, draft.place.file).statements[0]
    stage = block.children[0]
    words = tuple(w.mapped(lambda part: replace(part, place=draft.place)) for w in stage.words)
    return replace(
        block, body=block.body and replace(block.body, statements=(Statement("stage", words),))
    )


def _stage(
    optimizer: Draft[OptimizerBlock], statement: Statement, first: bool
) -> StageStatement | None:
    reader, head = optimizer.reader, statement.head
    sense = "maximize" if statement.has("maximize") else "minimize"
    if statement.has("then") == first:
        message = "the first stage has no `then`" if first else "a later stage begins with `then`"
        hint = "this block replaces any earlier objective whole" if first else None
        reader.errors.append(Diagnostic(head.place, message, hint))
    draft = Draft(reader, StageStatement, "a stage", spanning(head, statement.after(sense)))
    draft.put("measure", statement.after(sense), MEASURE, f"`{sense}`")
    if statement.has("keeping"):
        share = statement.after("keeping")
        draft.put("keeping", share, k.POSITIVE_PERCENTAGE, "`keeping`")
        if first and not statement.has("then"):
            message = "the first stage has no stage before it to keep"
            reader.errors.append(Diagnostic(share.place, message))
    own = Draft(reader, OptimizerBlock, "a stage's `{ ... }`", draft.place)
    own.set_from([statement])
    if "baseline" in own.origins and not first:
        message = "the baseline is the best constant plan by the first stage, not by a later one"
        hint = "set it in `optimizer`"
        reader.errors.append(Diagnostic(own.origins["baseline"].place, message, hint))
    own.values, own.origins = optimizer.values | own.values, optimizer.origins | own.origins
    return draft.finish(maximize=sense == "maximize", optimizer=own.finish())


def _constraint(reader: ValueReader, statement: Statement) -> ConstraintStatement | None:
    _, _, measure, sign, bound = statement.words
    draft = Draft(reader, ConstraintStatement, "`subject to`", spanning(statement.head, bound))
    draft.put("measure", measure, MEASURE, "`subject to`")
    if not (call := draft.values.get("measure")):
        return None
    amount = k.Amount(QUANTITIES[call.quantity].dimension)
    if call.quantity != "npv" or STATISTICS[call.statistic].spread:
        amount = replace(amount, at_least=0)
    draft.put("bound", bound, amount, f"a bound on `{call.written()}`")
    if "bound" not in draft.values:
        return None
    unit = reader.filled(bound, amount).unit
    text = f"{call.written()} {sign.text} {draft.origins['bound'].text}"
    return draft.finish(text, floor=sign.text == ">=", unit=unit.text if unit else "")


def _clashes(constraints: Sequence[ConstraintStatement]) -> Iterator[Diagnostic]:
    for first, second in combinations(constraints, 2):
        if first.measure.model_dump() != second.measure.model_dump():
            continue
        name, other = second.measure.written(), f"the other is on line {first.place().line}"
        floor, ceiling = (first, second) if first.floor else (second, first)
        if first.floor == second.floor:
            kind = "floors" if first.floor else "ceilings"
            yield Diagnostic(second.place(), f"`{name}` has two {kind}", other)
        elif floor.bound >= ceiling.bound:
            message = f"the floor and the ceiling of `{name}` leave no room between them"
            yield Diagnostic(second.place(), message, other)
