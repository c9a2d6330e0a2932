"""The one canonical layout, which keeps comments and meaning."""

import re
from collections import deque
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from pathlib import Path

from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.syntax.parser import parse
from wagopt.dsl.syntax.tree import BRACKETS, Statement, SyntaxTree, Value

WIDTH = 120
_INDENT = "  "
# How many of a statement's first words line up with those of its neighbours in the same family.
_COLUMNS = {"setting": 1, "let": 2, "axis": 1, "well": 2, "pair": 2, "vary": 6, "fix": 4}
_FAMILIES = {"fix": "vary", "pair": "well"}


@dataclass
class _Row:
    """A line of output. All cells but the last are padded to line up with neighbouring rows."""

    depth: int
    cells: list[str] = field(default_factory=list)
    family: str = ""
    comment: str = ""


def format_text(text: str, file: Path) -> str:
    """Tidy text in the canonical layout. Raises StudyError if it has syntax errors."""
    document = parse(text, file)
    if document.errors:
        raise StudyError(sorted(document.errors, key=lambda e: (e.place.line, e.place.column)))
    writer = _Writer(document)
    writer.statements(document.statements, 0, len(text))
    return "".join(f"{line}\n" for line in _aligned(writer.rows))


class _Writer:
    def __init__(self, document: SyntaxTree) -> None:
        self.text = document.text
        self.comments = deque(document.comments)
        self.rows: list[_Row] = []
        self.written = 0  # the offset up to which the text has been dealt with

    def statements(self, statements: tuple[Statement, ...], depth: int, end: int) -> None:
        first_row = len(self.rows)
        after_block = False
        for statement in statements:
            block = statement.form in ("block", "variant")
            if (block or after_block) and len(self.rows) > first_row:
                self._blank()
            self._comments_before(statement.head.start, depth, first_row)
            self._keep_blank(statement.head.start, first_row)
            self._statement(statement, depth)
            after_block = block
        if after_block and self._has_comment(end):
            self._blank()
        self._comments_before(end, depth, first_row)

    def _statement(self, statement: Statement, depth: int) -> None:
        words = [str(word) for word in statement.words]
        if statement.form in ("block", "setting"):
            words[0] = words[0].lower()
        elif statement.form in ("vary", "fix"):
            words[1] = words[1].lower()
        body, last = statement.body, statement.words[-1]
        if statement.form in ("setting", "let", "axis") and self._must_break(last, words, depth):
            self._broken(statement, words, depth)
            return
        # A comment within the words has no line to stay on, so it moves above them.
        self._comments_before(last.end, depth, len(self.rows), keep_blanks=False)
        inline = self._inline(statement)
        if body and inline is None:
            self._row(statement, [*words, "{"], depth, max(body.start + 1, self.written))
            self.statements(body.statements, depth + 1, body.end)
            self._add(_Row(depth, ["}"]), body.end)
        else:
            self._row(statement, [*words, *filter(None, [inline])], depth, statement.end)

    def _inline(self, statement: Statement) -> str | None:
        """The body on one line, if it is a statement's own few settings."""
        if not statement.body or self._has_comment(statement.end):
            return None
        children = statement.children
        if not children:
            return "{}"
        if statement.form in ("block", "variant") or any(c.form != "setting" for c in children):
            return None
        text = f"{{ {'; '.join(f'{c.head.key} = {c.words[-1]}' for c in children)} }}"
        return text if len(text) + sum(len(str(w)) + 1 for w in statement.words) <= WIDTH else None

    def _must_break(self, value: Value, words: list[str], depth: int) -> bool:
        too_long = len(_INDENT * depth + " ".join(words)) > WIDTH and len(value.parts) > 1
        return value.form in BRACKETS and (too_long or self._has_comment(value.end))

    def _broken(self, statement: Statement, words: list[str], depth: int) -> None:
        """A list or call with one part on each line."""
        value = statement.words[-1]
        opening, closing = value.around("\n").split("\n")
        inside = self.text.index(BRACKETS[value.form][0], value.start) + 1
        self._row(statement, [*words[:-1], opening], depth, inside)
        for part in value.parts:
            self._comments_before(part.end, depth + 1, len(self.rows), keep_blanks=False)
            comma = "" if value.form == "point" and part is value.parts[-1] else ","
            self._add(_Row(depth + 1, [f"{part}{comma}"]), part.end)
        self._comments_before(value.end, depth + 1, len(self.rows), keep_blanks=False)
        self._add(_Row(depth, [closing]), value.end)

    def _row(self, statement: Statement, words: list[str], depth: int, end: int) -> None:
        count = _COLUMNS.get(statement.form, 0)
        family = _FAMILIES.get(statement.form, statement.form)
        self._add(_Row(depth, [*words[:count], " ".join(words[count:])], family), end)

    def _add(self, row: _Row, end: int) -> None:
        """Add a row, with the comment that follows it on its line."""
        self.written = end
        if self.comments and re.fullmatch(r"[ \t,;]*", self.text[end : self.comments[0].start]):
            comment = self.comments.popleft()
            row.comment, self.written = comment.text.rstrip(), comment.end
        self.rows.append(row)

    def _has_comment(self, end: int) -> bool:
        return bool(self.comments) and self.comments[0].start < end

    def _comments_before(
        self, end: int, depth: int, first_row: int, keep_blanks: bool = True
    ) -> None:
        while self._has_comment(end):
            comment = self.comments.popleft()
            if keep_blanks:
                self._keep_blank(comment.start, first_row)
            self.rows.append(_Row(depth, comment=comment.text.rstrip()))
            self.written = comment.end

    def _keep_blank(self, start: int, first_row: int) -> None:
        if len(self.rows) > first_row and re.search(r"\n[ \t]*\n", self.text[self.written : start]):
            self._blank()

    def _blank(self) -> None:
        if self.rows[-1].cells or self.rows[-1].comment:
            self.rows.append(_Row(0))


def _aligned(rows: list[_Row]) -> list[str]:
    lines = []
    # A comment on its own line takes the family of the row before, so it does not end a group.
    for before, row in pairwise(rows):
        if row.comment and not row.cells:
            row.family = before.family
    for (depth, _), run in groupby(rows, key=lambda row: (row.depth, row.family)):
        group = list(run)
        widths: dict[int, int] = {}
        for row in group:
            for column, cell in enumerate(row.cells[:-1]):
                widths[column] = max(widths.get(column, 0), len(cell))
        texts = [
            " ".join([*(c.ljust(widths[n]) for n, c in enumerate(r.cells[:-1])), *r.cells[-1:]])
            for r in group
        ]
        margin = max((len(t) for t, r in zip(texts, group, strict=True) if r.comment), default=0)
        for text, row in zip(texts, group, strict=True):
            if row.comment:
                text = f"{text:{margin}}  {row.comment}" if text else row.comment
            lines.append(_INDENT * depth + text if text else "")
    return lines
