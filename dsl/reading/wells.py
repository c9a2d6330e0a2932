"""The wells of the `wells` block. A later block's well replaces an earlier one of its name."""

from wagopt.dsl.diagnostics import Diagnostic, StudyError
from wagopt.dsl.reading.settings import Draft, read_value, statements_of, twice
from wagopt.dsl.study import kinds as k
from wagopt.dsl.study.node import SourceText
from wagopt.dsl.study.wells import Pair, WellsBlock, WellSettings, WellStatement
from wagopt.dsl.syntax.tree import Statement

_OTHER_KINDS_SETTINGS = {
    True: ("min_bhp", "shut_in_water_cut", "shut_in_gas_oil_ratio"),
    False: ("max_bhp",),
}


def read_wells(draft: Draft[WellsBlock], blocks: list[Statement]) -> None:
    """Add the wells and pairs to the block's draft."""
    read: dict[str, WellStatement | Pair | None] = {}
    for block in blocks:
        seen: dict[str, Statement] = {}
        for statement in statements_of(block):
            name = statement.words[1]
            if name.key in seen:
                first = seen[name.key].words[1]
                draft.reader.errors.append(twice(f"well `{name.text}` is declared", name, first))
            seen[name.key] = statement
            read[name.key] = None
            with draft.reader.reporting():
                _check_name(statement)
                read[name.key] = (_pair if statement.form == "pair" else _well)(draft, statement)
    draft.incomplete |= None in read.values()
    draft.values["wells"] = tuple(well for well in read.values() if isinstance(well, WellStatement))
    draft.values["pairs"] = tuple(pair for pair in read.values() if isinstance(pair, Pair))


def _check_name(statement: Statement) -> None:
    name = statement.words[1]
    if name.key in k.WELL_GROUPS:
        raise StudyError.at(name.place, f"`{name.text}` is a group, so no well can have that name")
    if not name.text or name.text != name.text.strip() or not name.text.isprintable():
        raise StudyError.at(name.place, "a well's name cannot be empty, or begin or end in a space")


def _well(block: Draft[WellsBlock], statement: Statement) -> WellStatement | None:
    name, injector = statement.words[1], statement.head.key == "injector"
    reader = block.reader
    draft = Draft(reader, WellStatement, "a well's `{ ... }`", name.place)
    draft.set_from([statement])
    for setting in _OTHER_KINDS_SETTINGS[injector]:
        if setting in draft.origins:
            message = f"`{setting}` is not for {'an injector' if injector else 'a producer'}"
            reader.errors.append(Diagnostic(draft.origins[setting].place, message))
    inherited = {
        name: value for name, value in block.values.items() if name in WellSettings.model_fields
    }
    draft.values = inherited | draft.values
    draft.origins = block.origins | draft.origins
    draft.origins["name"] = SourceText(name.place, str(name))
    if statement.has("along"):
        path = _path(draft, statement)
        return draft.finish(name=name.text, injector=injector, at=path[0][:2], path=path)
    if statement.has("layers"):
        draft.put("layers", statement.after("layers"), k.Layers())
    point = reader.parameters.fill(statement.after("at"))
    if point.form != "point" or len(point.parts) != 2:
        raise StudyError.at(
            point.place,
            f"a well is at a column of cells such as `(7, 19)`, but found `{point}`",
            "it is open in all layers, unless `layers 1..2` follows; "
            "a well that is not vertical runs `along [(1, 5, 2), (9, 5, 2)]`",
        )
    at = tuple(reader.convert(part, k.Whole(), "a grid index") for part in point.parts)
    draft.origins["at"] = SourceText(point.place, str(point), tuple(p.place for p in point.parts))
    return draft.finish(name=name.text, injector=injector, at=at)


def _path(draft: Draft[WellStatement], statement: Statement) -> tuple[tuple[int, ...], ...]:
    if statement.has("layers"):
        raise StudyError.at(statement.after("layers").place, "the path gives this well's layers")
    points = draft.reader.parameters.fill(statement.after("along"))
    cells = [point for point in points.parts if point.form == "point" and len(point.parts) == 3]
    if points.form != "list" or len(cells) < max(2, len(points.parts)):
        message = f"a path is a list of two cells or more, but found `{points}`"
        raise StudyError.at(points.place, message, "as in `along [(1, 5, 2), (9, 5, 2)]`")
    path = tuple(
        tuple(draft.reader.convert(part, k.Whole(), "a grid index") for part in cell.parts)
        for cell in cells
    )
    for before, after, cell in zip(path, path[1:], cells[1:], strict=False):
        if before == after:
            raise StudyError.at(cell.place, "the path is in this cell already")
    draft.origins["at"] = SourceText(points.place, str(points), tuple(c.place for c in cells))
    return path


def _pair(block: Draft[WellsBlock], statement: Statement) -> Pair:
    name = statement.words[1]
    kind = k.Call("pair", Pair, fixed=(("name", name.text),))
    pair: Pair = read_value(block.reader, statement.after("="), kind, f"injector {name}")[0]
    origins = pair.origins | {"name": SourceText(name.place, str(name))}
    return pair.model_copy(update={"origins": origins})
