"""Cell-by-cell arrays, and the keywords that edit them within boxes and regions."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.deck.keyword import Keyword, beyond_builtin
from wagopt.compiler.deck.model.grid.formulas import operate
from wagopt.compiler.deck.vocabulary import CELL_SIZES, SPACINGS, is_region
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.eclipse.operators import Box, read_box
from wagopt.compiler.reservoir.geometry.cells import cell_name, first_cell
from wagopt.dsl.diagnostics import Place, StudyError

# The first item of each operator's box, or the item of its region's number.
_IN_BOX = {"OPERATE": 1} | dict.fromkeys(
    ("EQUALS", "COPY", "MULTIPLY", "ADD", "MINVALUE", "MAXVALUE"), 2
)
_IN_REGION = {"OPERATER": 1} | dict.fromkeys(("EQUALREG", "COPYREG", "MULTIREG", "ADDREG"), 2)
_ARITHMETIC: dict[str, np.ufunc] = {
    **dict.fromkeys(("ADD", "ADDREG"), np.add),
    **dict.fromkeys(("MULTIPLY", "MULTIREG"), np.multiply),
    "MINVALUE": np.maximum,
    "MAXVALUE": np.minimum,
}
_REGION_LETTERS = {"M": "MULTNUM", "F": "FLUXNUM", "O": "OPERNUM"}


class Arrays:
    """A deck's arrays in its own units, with NaN where nothing has been given."""

    def __init__(self, shape: tuple[int, int, int], usual_regions: str = "FLUXNUM") -> None:
        self.shape, self._usual_regions = shape, usual_regions
        self._whole = slice(0, shape[0]), slice(0, shape[1]), slice(0, shape[2])
        self._values: dict[str, Floats] = {}
        self._edits: dict[str, list[tuple[Box, Flags | None, Keyword | Record]]] = {}

    def read(
        self, keywords: list[Keyword], names: frozenset[str], others: frozenset[str] = frozenset()
    ) -> None:
        """A section's edits of `names`. Those of `others` are left to another reading."""
        self._names, self._others = names, others
        box = self._whole
        for keyword in keywords:
            if keyword.name == "BOX":
                box = self.box(keyword.record, 0)
            elif keyword.name == "ENDBOX":
                box = self._whole
            elif keyword.name in _IN_BOX or keyword.name in _IN_REGION:
                self._operate(keyword, box)
            elif keyword.name in SPACINGS:
                self._space(keyword)
            elif self._is_wanted(keyword.name):
                self._assign(keyword, box)

    def __contains__(self, name: str) -> bool:
        """Whether the deck gives or edits it."""
        return name in self._edits

    def __getitem__(self, name: str) -> Floats:
        if name not in self._values:
            is_one = name.startswith("MULT") or is_region(name) or name in ("NTG", "ACTNUM")
            self._values[name] = np.full(self.shape, 1.0 if is_one else np.nan)
        return self._values[name]

    def __setitem__(self, name: str, values: Floats) -> None:
        """What it holds until the deck edits it."""
        self._values[name] = np.array(values, dtype=np.float64)

    def require(self, name: str, valid: Flags, rule: str, section: Place) -> None:
        """Refuses the first cell that is not valid, at whatever gave it its value."""
        if valid.all():
            return
        cell = first_cell(~valid)
        place, value = self.place(name, cell) or section, self[name][cell]
        if np.isnan(value):
            raise StudyError.at(place, f"{name} has no value in {cell_name(cell)}")
        raise StudyError.at(place, f"{name} {rule}, but is {value:g} in {cell_name(cell)}")

    def checked(self, name: str, active: Flags, section: Place, highest: float = np.inf) -> Floats:
        """An array that is not negative, with 0 in inactive cells."""
        values = self[name]
        rule = "must not be negative" if highest == np.inf else f"must lie in 0..{highest:g}"
        self.require(name, ~active | ((values >= 0) & (values <= highest)), rule, section)
        return np.where(active, values, 0.0)

    def regions(self, name: str, active: Flags, section: Place) -> Ints:
        """Numbers from 0. An inactive cell has the lowest that an active one has."""
        values = self[name]
        valid = (values >= 1) & (values < 2**31) & (values == values.round())
        self.require(name, ~active | valid, "must be a whole number from 1", section)
        return np.where(active, values, values[active].min()).astype(np.int64) - 1

    def place(self, name: str, cell: tuple[int, int, int]) -> Place | None:
        for box, chosen, edit in reversed(self._edits.get(name, [])):
            in_box = all(side.start <= at < side.stop for side, at in zip(box, cell, strict=True))
            if in_box and (chosen is None or chosen[cell]):
                if isinstance(edit, Record) or edit.name in SPACINGS:
                    return edit.place
                inside = [at - side.start for side, at in zip(box, cell, strict=True)]
                part = self[name][box]
                return edit.numbers(part.size).place(int(np.ravel_multi_index(inside, part.shape)))
        return None

    def box(self, record: Record, first: int, current: Box | None = None) -> Box:
        return read_box(record, first, self.shape, current)

    def region_array(self, letter: Item | None) -> str:
        """The array that an item `M`, `F` or `O` names."""
        if letter is None:
            return self._usual_regions
        if (name := _REGION_LETTERS.get(letter.text.upper())) is None:
            raise StudyError.at(letter.place, "regions are named by M, F or O")
        return name

    def _is_wanted(self, name: str) -> bool:
        return name in self._names or (is_region(name) and "FIPNUM" in self._names)

    def _edit(
        self, name: str, box: Box, edit: Keyword | Record, chosen: Flags | None = None
    ) -> Floats:
        self._edits.setdefault(name, []).append((box, chosen, edit))
        return self[name][box]

    def _assign(self, keyword: Keyword, box: Box) -> None:
        part = self._edit(keyword.name, box, keyword)
        numbers = keyword.numbers(part.size)
        given = numbers.values.size
        # Sizes and tops may stop after the top layer.
        if given < part.size and not (keyword.name in CELL_SIZES and given >= part[0].size):
            message = f"{keyword.name} has {given:,} values, but needs {part.size:,}"
            raise StudyError.at(numbers.place(given), message)
        values = np.full(part.size, np.nan)
        values[:given] = numbers.values
        np.copyto(part, values.reshape(part.shape), where=~np.isnan(values).reshape(part.shape))

    def _space(self, keyword: Keyword) -> None:
        axis = "ZYX".index(keyword.name[1])
        values = keyword.array(self.shape[axis]).values
        np.moveaxis(self._edit(keyword.name[:2], self._whole, keyword), axis, -1)[:] = values

    def _operate(self, keyword: Keyword, box: Box) -> None:
        for record in keyword.records:
            chosen = None
            if keyword.name in _IN_BOX:
                box = self.box(record, _IN_BOX[keyword.name], box)  # by default, the last record's
            else:
                box, chosen = self._whole, self._region(record)
            target = record.required(int(keyword.name.startswith("COPY")), "array")
            if (name := target.text.upper()) in self._others or (
                is_region(name) and "FIPNUM" in self._others
            ):
                continue
            if not self._is_wanted(name):
                raise beyond_builtin(target.place, name)
            values = self._result(record, name, box)
            part = self._edit(name, box, record, chosen)
            np.copyto(part, values, where=True if chosen is None else chosen)

    def _region(self, record: Record) -> Flags:
        operator = record.keyword.text
        if operator == "OPERATER":
            name = item.text.upper() if (item := record[6]) else "OPERNUM"
        else:
            name = self.region_array(record[3])
        if name not in self:
            raise StudyError.at(record.place, f"{name} has no values yet for {operator} to use")
        return np.asarray(self[name] == record.required(_IN_REGION[operator], "region").integer())

    def _result(self, record: Record, name: str, box: Box) -> Floats | float:
        operator = record.keyword.text

        def given(array: str) -> Floats:
            if np.isnan(self[array][box]).all():
                message = f"{array} has no values yet for {operator} to use"
                raise StudyError.at(record.place, message)
            return self[array][box]

        if operator.startswith("EQUAL"):
            return record.number(1, "value")
        if operator.startswith("COPY"):
            return given(record.required(0, "array").text.upper())
        if operator in _ARITHMETIC:
            return np.asarray(_ARITHMETIC[operator](given(name), record.number(1, "value")))
        first = 7 if operator == "OPERATE" else 2
        source = record.required(first + 1, "array").text.upper()
        return operate(record, first, (name, self[name][box]), (source, given(source)))
