"""A study written out as one file, with its overrides and variant applied."""

from dataclasses import replace

from wagopt.dsl.files.paths import absolute
from wagopt.dsl.reading.study import StudyReader
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.syntax.formatter import format_text
from wagopt.dsl.syntax.tree import Statement, Value


def flatten(reading: StudyReader) -> str:
    """The text of a reading, with absolute paths and only the parameters that it uses."""
    study = reading.study()

    def moved(value: Value) -> Value:
        if value.form != "string" or (value.file, value.start) not in reading.reader.paths:
            return value
        path = absolute(value.file.parent) / value.text.replace("\\", "/")
        return replace(value, text=path.as_posix())

    def text(statement: Statement) -> str:
        words = " ".join(str(word.mapped(moved)) for word in statement.words)
        return _braced(words, list(map(text, statement.children))) if statement.body else words

    lines = [text(reading.top_level.title), ""] if reading.top_level.title else []
    values = reading.reader.parameters.values
    blocks = [(name, kept) for name in BLOCKS for kept in _merged(name, reading.scope.named(name))]
    used = _used([statement for _, kept in blocks for statement in kept], values)
    for name in study.parameters:
        if name.lower() in used:
            lines.append(f"let {name} = {values[name.lower()].mapped(moved)}")
    lines += [_braced(name, list(map(text, kept))) for name, kept in blocks]
    return format_text("\n".join(lines), study.path)


def _used(statements: list[Statement], values: dict[str, Value]) -> set[str]:
    """The parameters that the statements name, and those that these name in turn."""
    used = set()
    waiting = [word for outer in statements for inner in outer.walk() for word in inner.words[1:]]
    while waiting:
        for part in waiting.pop().walk():
            if part.form == "name" and part.key in values and part.key not in used:
                used.add(part.key)
                waiting.append(values[part.key])
    return used


def _merged(name: str, blocks: list[Statement]) -> list[list[Statement]]:
    """The statements that apply, in as few blocks as keep their meaning."""
    if name == "sweep" or not blocks:
        return []
    if name == "controls":  # a later block may say again what an earlier one said
        return [list(block.children) for block in blocks]
    if name == "objective":
        return [list(blocks[-1].children)]
    latest = {
        (child.form == "setting", child.words[0 if child.form == "setting" else 1].key): child
        for block in blocks
        for child in block.children
    }
    return [list(latest.values())]


def _braced(head: str, lines: list[str]) -> str:
    return "\n".join([f"{head} {{", *lines, "}"])
