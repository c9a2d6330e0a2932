"""A cursor over one keyword file. The caller knows what shape each keyword's data has."""

import re
from pathlib import Path

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.eclipse.numbers import Numbers, parse_numbers, split_repeat
from wagopt.compiler.files.spans import Document
from wagopt.dsl.diagnostics import StudyError, quoted

# What word processors leave behind. One character each, so that columns stay true.
_PLAIN = str.maketrans("‘’“”−×", "''\"\"-*")
_GAP = re.compile(r"(?:[\s,]+|--[^\n]*)*+")
_KEYWORD = re.compile(r"[A-Za-z](?:(?!--)[A-Za-z0-9_+-])*+")
_QUOTED = re.compile(r"""([0-9]+\*)?(?:'([^'\n]*)'|"([^"\n]*)")""")
_BARE = re.compile(r"(?:(?!--)[^\s,/])++")
_BARE_PATH = re.compile(r"(?:(?!--|/(?:\s|--|$))\S)++")
_COMMENT = re.compile(r"--[^\n]*")


class Scanner:
    """Reads keywords and their data in turn. Text after a `/` is a comment, as in Eclipse."""

    def __init__(self, path: Path, text: str) -> None:
        self.text = text if text.isascii() else text.translate(_PLAIN)
        self.document = Document(path, self.text)
        self.offset = 0

    def keyword(self) -> Item | None:
        """The next keyword in upper case, or None at the end of the file."""
        while self._peek():
            if self._peek() == "/":
                self._skip_line()
                continue
            word = _KEYWORD.match(self.text, self.offset)
            if word is None:
                stray = self._take(self.text[self.offset : self.offset + 60].split()[0])
                raise StudyError.at(
                    stray.place,
                    f"expected a keyword, but found {quoted(stray.text)}",
                    "data follows its keyword, and ends at the first `/`",
                )
            keyword = self._take(word[0], word[0].upper())
            if keyword.text not in ("ECHO", "NOECHO"):
                return keyword
        return None

    def at_end(self) -> bool:
        """Whether only blanks and comments are left."""
        return not self._peek()

    def stray_number(self) -> Item | None:
        """What comes next, if it is a number where a keyword should be."""
        word = _BARE.match(self.text, self.offset) if self._peek().isdigit() else None
        return self._take(word[0]) if word else None

    def record(self, keyword: Item, path: bool = False) -> Record:
        """The items up to the next `/`. With `path`, one inside a word does not count."""
        self._peek()
        first = self.offset
        items: list[Item | None] = []
        while True:
            if not self._peek():
                raise StudyError.at(keyword.place, f"{keyword.text} has no closing `/`")
            bare = (_BARE_PATH if path else _BARE).match(self.text, self.offset)
            if bare is None:
                break
            start = self.offset
            count, item = self._item(bare[0])
            if len(items) + count > limits.RECORD_ITEMS:
                raise StudyError.at(
                    self.document.place(start, self.offset - start),
                    f"a record of {keyword.text} may hold at most {limits.RECORD_ITEMS:,} items",
                )
            items += [item] * count
        self._skip_line()
        return Record(keyword, tuple(items), Item("", self.document, first, 1))

    def records(self, keyword: Item) -> list[Record]:
        """Records up to an empty one."""
        records = []
        while len(record := self.record(keyword)):
            records.append(record)
        return records

    def numbers(self, keyword: Item, limit: int) -> Numbers:
        """At most `limit` numbers, up to the next `/`."""
        return parse_numbers(keyword, self.unparsed(keyword), limit)

    def unparsed(self, keyword: Item) -> Item:
        """The text up to the next `/`, with its comments blanked."""
        end = self._closing_slash()
        if end < 0:
            raise StudyError.at(
                keyword.place, f"{keyword.text} has no closing `/`", "is the file cut short?"
            )
        written = self.text[self.offset : end]
        body = self._take(written, _COMMENT.sub(lambda found: " " * len(found[0]), written))
        self._skip_line()
        return body

    def array(self, keyword: Item, size: int) -> Numbers:
        """Exactly one number for each of `size` cells."""
        numbers = self.numbers(keyword, size)
        if (count := numbers.values.size) < size:
            raise StudyError.at(
                numbers.place(size),
                f"{keyword.text} has {count:,} value{'s' * (count != 1)}, "
                f"but the grid has {size:,} cells",
            )
        numbers.require(~np.isnan(numbers.values), f"{keyword.text} has no default")
        return numbers

    def _closing_slash(self) -> int:
        """The offset of the next `/` outside a comment, or -1."""
        start = self.offset
        while (slash := self.text.find("/", start)) >= 0:
            line_start = max(start, self.text.rfind("\n", start, slash))
            if self.text.find("--", line_start, slash) < 0:
                break
            start = self.text.find("\n", slash) + 1 or len(self.text)
        return slash

    def _item(self, bare: str) -> tuple[int, Item | None]:
        string = _QUOTED.match(self.text, self.offset)
        if string:
            item = self._take(string[0], (string[2] or string[3] or "").strip())
            count = Item(string[1] or "", self.document, item.offset, item.length)
            return split_repeat(count)[0], item
        item = self._take(bare)
        if bare[0] in "'\"":
            raise StudyError.at(item.place, "this quote is not closed on its line")
        return split_repeat(item)

    def _peek(self) -> str:
        """Skips blanks and comments, and gives the character after them."""
        gap = _GAP.match(self.text, self.offset)
        self.offset = gap.end() if gap else self.offset
        return self.text[self.offset : self.offset + 1]

    def _take(self, written: str, meaning: str | None = None) -> Item:
        text = written if meaning is None else meaning
        self.offset += len(written)
        return Item(text, self.document, self.offset - len(written), len(written))

    def _skip_line(self) -> None:
        self.offset = self.text.find("\n", self.offset) + 1 or len(self.text)
