"""The values of a deck's own quantities (UDQ), as far as they are plain numbers."""

import math
import re
from dataclasses import replace

from wagopt.compiler.deck.keyword import Keyword
from wagopt.compiler.deck.schedule.names import WellNames
from wagopt.compiler.deck.schedule.state import Limit, WellState, word
from wagopt.compiler.eclipse.items import Record

_FORMULA = re.compile(r"^[^\n-]*\bDEFINE\b", re.IGNORECASE | re.MULTILINE)
_NAME = re.compile(r"\b(?:DEFINE|ASSIGN)\W+(\w+)", re.IGNORECASE)


class Quantities:
    """One that has a formula is NaN: only Flow can work it out."""

    def __init__(self) -> None:
        self._values: dict[tuple[str, str], float] = {}  # by name and well; "" for the field
        self._formulas: set[str] = set()

    def read(self, keyword: Keyword, names: WellNames) -> None:
        # A formula may hold a `/` or a `*`, so such a keyword cannot be cut into records.
        if _FORMULA.search(keyword.data):
            self._formulas |= {name.upper() for name in _NAME.findall(keyword.data)}
            return
        for record in keyword.records:
            self._assign(record, names)

    def _assign(self, record: Record, names: WellNames) -> None:
        action, name = word(record, 0, ""), word(record, 1, "")
        if action == "ASSIGN" and len(record) in (3, 4) and name[:1] in ("F", "W"):
            selector = record[2] if len(record) == 4 else None
            wells = names.match(selector) if selector else list(names.defined)
            value = record.number(len(record) - 1, "value")
            self._values |= {(name, well): value for well in (wells if name[0] == "W" else [""])}
        elif action != "UNITS":
            self._formulas.add(name)

    def fill_in(self, name: str, well: WellState) -> WellState:
        def filled(limit: Limit) -> Limit:
            if (quantity := limit.quantity) is None:
                return limit
            value = self._values.get((quantity, name if quantity[0] == "W" else ""), math.nan)
            return replace(limit, value=math.nan if quantity in self._formulas else value)

        if not any(limit.quantity for limit in (well.efficiency, *well.limits.values())):
            return well
        limits = {key: filled(limit) for key, limit in well.limits.items()}
        return replace(well, limits=limits, efficiency=filled(well.efficiency))
