"""Warnings: what is allowed, and probably not meant."""

from collections.abc import Iterator

from wagopt.dsl.diagnostics import Diagnostic
from wagopt.dsl.reading.top_level import Scope
from wagopt.dsl.syntax.tree import Statement, Value


def unused_parameters(statements: list[Statement]) -> Iterator[Diagnostic]:
    """Parameters that no value names, in any variant."""
    everything = [inner for statement in statements for inner in statement.walk()]
    used = {
        part.key
        for statement in everything
        for word in statement.words[2 if statement.form == "let" else 1 :]
        for part in word.walk()
        if part.form == "name"
    }
    for statement in everything:
        if statement.form == "let" and (name := statement.words[1]).key not in used:
            yield Diagnostic(name.place, f"`{name.text}` is never used", None, "warning")


def lost_settings(base: Scope) -> Iterator[Diagnostic]:
    """Settings that an `include` further down their file overrides."""
    latest: dict[tuple[str, str], Value] = {}
    for block in base.blocks:
        for name in (child.head for child in block.children if child.form == "setting"):
            earlier = latest.get((block.head.key, name.key))
            if earlier and any(place.file == earlier.file for _, place in name.place.via):
                yield Diagnostic(
                    earlier.place,
                    f"`{name.key}` is overridden by {name.place}, which is included later",
                    "move the `include` above this block",
                    "warning",
                )
            latest[block.head.key, name.key] = name
