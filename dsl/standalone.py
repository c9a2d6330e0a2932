"""A study written out as one file, with its overrides and variant applied."""

import os
from dataclasses import replace
from pathlib import Path

from wagopt.dsl.paths import absolute
from wagopt.dsl.reading.study import Reading
from wagopt.dsl.study import BLOCKS
from wagopt.dsl.syntax.formatter import format_text
from wagopt.dsl.syntax.tree import Statement, Value


def flatten(reading: Reading, folder: Path | None) -> str:
    """The text of a reading. Paths start from `folder`, or are absolute."""
    study = reading.study()

    def moved(value: Value) -> Value:
        if value.form != "string" or (value.home, value.start) not in reading.reader.paths:
            return value
        path = absolute(value.home.parent) / value.text.replace("\\", "/")
        text = Path(os.path.relpath(path, absolute(folder))) if folder else path
        return replace(value, text=text.as_posix())

    def text(statement: Statement) -> str:
        words = " ".join(str(word.mapped(moved)) for word in statement.words)
        return _braced(words, list(map(text, statement.children))) if statement.body else words

    lines = [text(reading.layers.title), ""] if reading.layers.title else []
    values = reading.reader.parameters.values
    lines += [f"let {name} = {values[name.lower()].mapped(moved)}" for name in study.parameters]
    for name in BLOCKS:
        for statements in _merged(name, reading.layer.named(name)):
            lines.append(_braced(name, list(map(text, statements))))
    return format_text("\n".join(lines), study.path)


def _merged(name: str, blocks: list[Statement]) -> list[list[Statement]]:
    """The statements in force, in as few blocks as keep their meaning."""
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
