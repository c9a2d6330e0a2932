"""The stages of the `objective` block. The last block replaces the others whole."""

from dataclasses import replace

from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.reading.settings import Draft, statements_of
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.objective import MEASURE, ObjectiveBlock, StageStatement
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
        stages = [_stage(optimizer, s, s is block.children[0]) for s in statements]
        draft.values["stages"] = tuple(filter(None, stages))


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
    own.values, own.origins = optimizer.values | own.values, optimizer.origins | own.origins
    return draft.finish(maximize=sense == "maximize", optimizer=own.finish())
