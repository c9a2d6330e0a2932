"""Words to an outline: which words make a statement, and which statements make a body."""

from __future__ import annotations

from dataclasses import dataclass, field

from wagopt.dsl import limits
from wagopt.dsl.diagnostics import Diagnostic, StudyError
from wagopt.dsl.syntax.tokens import is_symbol
from wagopt.dsl.syntax.tree import Value

_CLOSING = {"(": ")", "[": "]"}


@dataclass
class Line:
    """The words of one statement, and the statements in its braces."""

    words: list[Value] = field(default_factory=list)
    brace: Value | None = None
    body: list[Line] = field(default_factory=list)
    end: int = 0  # of the closing brace
    unclosed: Value | None = None  # a bracket among its words


def outline(words: list[Value], errors: list[Diagnostic]) -> list[Line]:
    """Split at line ends and `;`, but not within brackets. Unpaired braces are reported."""
    closed = _closed_brackets(words)
    missing = sum(is_symbol(word, "{") - is_symbol(word, "}") for word in words)
    root = Line()
    owners, line, inside_until = [root], Line(), -1

    def close(end: int, reported: bool) -> None:
        owner = owners.pop()
        owner.end = end
        if reported and owner.brace:
            errors.append(Diagnostic(owner.brace.place, "this `{` is never closed", "add a `}`"))

    for word in words:
        if word.start < inside_until:
            line.words += [] if word.form == "newline" else [word]
        elif word.form == "newline" or is_symbol(word, ";"):
            line = Line()
        elif is_symbol(word, "{"):
            siblings = owners[-1].body
            if not line.words:  # the brace is on a line of its own
                if not siblings or siblings[-1].brace:
                    siblings.append(Line([word]))
                line = siblings[-1]
            # A block cannot hold another, so this is where a forgotten `}` belongs.
            while missing > 0 and len(owners) > 1 and _ends(owners[-1], line):
                owners[-1].body.pop()
                close(line.words[0].start, reported=True)
                owners[-1].body.append(line)
                missing -= 1
            line.brace = word
            owners.append(line)
            line = Line()
            _check_depth(len(owners), word)
        elif is_symbol(word, "}"):
            if len(owners) == 1:
                errors.append(Diagnostic(word.place, "this `}` closes nothing"))
            else:
                close(word.end, reported=False)
            line = Line()
        else:
            if not line.words:
                owners[-1].body.append(line)
            line.words.append(word)
            if is_symbol(word, "(["):
                inside_until = closed.get(word.start, -1)
                line.unclosed = line.unclosed or (None if word.start in closed else word)
    while len(owners) > 1:
        close(words[-1].end, reported=True)
    return root.body


def _ends(owner: Line, line: Line) -> bool:
    """Whether the body that `line` opens cannot stand within `owner`'s."""
    if line.words[0].key == "variant":
        return True
    return len(line.words) == 1 and owner.words[0].key != "variant"


def _closed_brackets(words: list[Value]) -> dict[int, int]:
    """Where each `(` and `[` that is closed starts and ends. No bracket spans a brace."""
    closed = {}
    stack: list[Value] = []
    for word in words:
        if is_symbol(word, "(["):
            stack.append(word)
            _check_depth(len(stack), word)
        elif stack and is_symbol(word, _CLOSING[stack[-1].text]):
            closed[stack.pop().start] = word.end
        elif is_symbol(word, "{})]"):
            stack.clear()
    return closed


def _check_depth(depth: int, word: Value) -> None:
    if depth > limits.NESTING:
        raise StudyError.at(word.place, f"brackets are nested more than {limits.NESTING} deep")
