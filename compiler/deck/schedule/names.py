"""The wells that a name, a pattern or a list stands for."""

from fnmatch import fnmatchcase

from wagopt.compiler.deck.schedule.state import word
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.dsl.diagnostics import StudyError, did_you_mean, quoted


class WellNames:
    def __init__(self) -> None:
        self.defined: dict[str, None] = {}  # as a set in the deck's order
        self.conditional: set[str] = set()  # defined only within actions
        self._lists: dict[str, list[str]] = {}

    def match(self, pattern: Item) -> list[str]:
        text = pattern.text
        if text in self.defined:
            return [text]
        if not any(wildcard in text for wildcard in "*?[") and text not in self.conditional:
            message = f"no WELSPECS before this defines a well {quoted(text)}"
            raise StudyError.at(pattern.place, message, did_you_mean(text, self.defined))
        if text.startswith("*") and len(text) > 1:
            lists = [
                wells for name, wells in self._lists.items() if fnmatchcase(name[1:], text[1:])
            ]
            return list(dict.fromkeys(well for wells in lists for well in wells))
        return [name for name in self.defined if fnmatchcase(name, text.removeprefix("\\"))]

    def edit_list(self, record: Record) -> None:
        """A record of WLIST."""
        name, action = record.required(0, "name").text, word(record, 1, "NEW")
        members = [well for item in record.items[2:] if item for well in self.match(item)]
        for other in list(self._lists) if action == "MOV" else [name]:
            kept = [] if action == "NEW" else self._lists.get(other, [])
            self._lists[other] = [well for well in kept if well not in members]
        if action != "DEL":
            self._lists.setdefault(name, []).extend(members)
