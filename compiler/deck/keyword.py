"""One keyword of a deck. Its data is parsed only if someone asks."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wagopt.compiler.deck.vocabulary import OPTION_ITEMS
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.files.spans import Document
from wagopt.compiler.plan.deck import Passage
from wagopt.dsl.diagnostics import Place, StudyError

_FLOW_HELP = "run this deck on OPM Flow: `--simulator flow`, or `execution { simulator = flow }`"
_QUOTES = re.compile(r"""--[^\n]*|'[^'\n]*'|"([^'"\n]*)\"""")


def beyond_builtin(place: Place, what: str) -> StudyError:
    return StudyError.at(place, f"the built-in simulator does not model {what}", _FLOW_HELP)


@dataclass(frozen=True, eq=False)
class _Excerpt(Document):
    """A keyword's data, whose places are those of the file that it came from."""

    whole: Document
    start: int

    def place(self, offset: int, length: int) -> Place:
        return self.whole.place(self.start + offset, length)


@dataclass(frozen=True, eq=False)
class Keyword:
    """Realizations share the keywords of the files they share, and so what is cached here."""

    item: Item
    start: int  # where its data lies in the file
    end: int

    @property
    def name(self) -> str:
        return self.item.text

    @property
    def place(self) -> Place:
        return self.item.place

    @property
    def data(self) -> str:
        return self.item.document.text[self.start : self.end]

    def scanner(self) -> Scanner:
        whole = self.item.document
        scanner = Scanner(whole.path, self.data)
        scanner.document = _Excerpt(whole.path, scanner.text, whole, self.start)
        return scanner

    @cached_property
    def record(self) -> Record:
        return self.scanner().record(self.item)

    @cached_property
    def records(self) -> list[Record]:
        scanner = self.scanner()
        records = scanner.records(self.item)
        self._expect_end(scanner)
        return records

    def numbers(self, limit: int) -> Numbers:
        if limit not in self._numbers:
            scanner = self.scanner()
            self._numbers[limit] = scanner.numbers(self.item, limit)
            self._expect_end(scanner)
        return self._numbers[limit]

    def of_equilibration_region(self, region: int, limit: int) -> Numbers:
        """One of its tables. One that is left empty is the one before."""
        scanner = self.scanner()
        numbers = scanner.numbers(self.item, limit)
        for _ in range(region):
            if scanner.at_end():
                message = f"{self.name} has no table for region {region + 1} of EQLNUM"
                raise StudyError.at(self.place, message)
            following = scanner.numbers(self.item, limit)
            numbers = following if following.values.size else numbers
        return numbers

    def array(self, size: int) -> Numbers:
        """Exactly `size` numbers, none of them defaulted."""
        numbers = self.numbers(size)
        if (given := numbers.values.size) < size:
            message = f"{self.name} has {given:,} values, but needs {size:,}"
            raise StudyError.at(numbers.place(given), message)
        numbers.require(~np.isnan(numbers.values), f"{self.name} has no default")
        return numbers

    @cached_property
    def passage(self) -> Passage:
        """As Flow wants it: the name alone on its line, options in capitals, and single quotes."""
        data = self.data
        if options := OPTION_ITEMS.get(self.name):
            letters = list(data)
            for item in (record[at] for record in self.records for at in options):
                if item is not None and item.text.isascii():
                    span = slice(item.offset, item.offset + item.length)
                    letters[span] = data[span].upper()
            data = "".join(letters)
        if '"' in data:
            data = _QUOTES.sub(lambda found: f"'{found[1]}'" if found[1] else found[0], data)
        data = data.strip("\n")
        return Passage(self.name, f"{self.name}\n{data}\n" if data else f"{self.name}\n")

    @property
    def as_written(self) -> str:
        text = self.item.document.text
        return text[text.rfind("\n", 0, self.item.offset) + 1 : self.end].rstrip() + "\n"

    @cached_property
    def _numbers(self) -> dict[int, Numbers]:
        return {}

    @staticmethod
    def _expect_end(scanner: Scanner) -> None:
        if (stray := scanner.keyword()) is not None:
            raise StudyError.at(stray.place, f"{stray.text} must begin a line of its own")
