"""Cell-by-cell arrays, and the keywords that edit them within boxes."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.deck.keyword import Keyword, beyond_builtin
from wagopt.compiler.deck.vocabulary import CELL_SIZES, OPERATORS, SPACINGS
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.dsl.diagnostics import Place, StudyError

Box = tuple[slice, slice, slice]  # along z, y and x


class Arrays:
    """One section's arrays in the deck's units, with NaN where nothing has been given."""

    def __init__(
        self, keywords: list[Keyword], names: frozenset[str], shape: tuple[int, int, int]
    ) -> None:
        self._names, self._shape = names, shape
        self._values: dict[str, Floats] = {}
        self._edits: dict[str, list[tuple[Box, Keyword | Record]]] = {}
        whole = box = slice(0, shape[0]), slice(0, shape[1]), slice(0, shape[2])
        for keyword in keywords:
            if keyword.name in ("BOX", "ENDBOX"):
                box = self._box(keyword.record, 0, whole) if keyword.name == "BOX" else whole
            elif keyword.name in OPERATORS:
                self._operate(keyword, box)
            elif keyword.name in SPACINGS:
                self._space(keyword, whole)
            elif keyword.name in names:
                self._assign(keyword, box)

    def __contains__(self, name: str) -> bool:
        return name in self._edits

    def __getitem__(self, name: str) -> Floats:
        if name not in self._values:
            is_one = name.startswith("MULT") or name.endswith("NUM") or name == "NTG"
            self._values[name] = np.full(self._shape, 1.0 if is_one else np.nan)
        return self._values[name]

    def require(self, name: str, valid: Flags, rule: str, section: Place) -> None:
        """Refuses the first cell that is not valid, at whatever gave it its value."""
        if valid.all():
            return
        k, j, i = cell = self.first(~valid)
        where, value = f"cell ({i + 1}, {j + 1}, {k + 1})", self[name][cell]
        if np.isnan(value):
            raise StudyError.at(
                self.place(name, cell) or section, f"{name} has no value in {where}"
            )
        raise StudyError.at(
            self.place(name, cell) or section, f"{name} {rule}, but is {value:g} in {where}"
        )

    @staticmethod
    def first(flags: Flags) -> tuple[int, int, int]:
        k, j, i = map(int, np.unravel_index(flags.argmax(), flags.shape))
        return k, j, i

    def place(self, name: str, cell: tuple[int, int, int]) -> Place | None:
        for box, edit in reversed(self._edits.get(name, [])):
            if all(side.start <= at < side.stop for side, at in zip(box, cell, strict=True)):
                if isinstance(edit, Record) or edit.name in SPACINGS:
                    return edit.place
                inside = [at - side.start for side, at in zip(box, cell, strict=True)]
                part = self[name][box]
                return edit.numbers(part.size).place(int(np.ravel_multi_index(inside, part.shape)))
        return None

    def _edit(self, name: str, box: Box, edit: Keyword | Record) -> Floats:
        self._edits.setdefault(name, []).append((box, edit))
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

    def _space(self, keyword: Keyword, whole: Box) -> None:
        axis = "ZYX".index(keyword.name[1])
        numbers = keyword.numbers(self._shape[axis])
        if (given := numbers.values.size) < self._shape[axis]:
            message = f"{keyword.name} has {given} values, but needs {self._shape[axis]}"
            raise StudyError.at(numbers.place(given), message)
        np.moveaxis(self._edit(keyword.name[:2], whole, keyword), axis, -1)[:] = numbers.values

    def _operate(self, keyword: Keyword, box: Box) -> None:
        for record in keyword.records:
            box = self._box(record, 2, box)  # a record without one keeps the last
            name = self._name(record.required(0, "array"))
            if keyword.name != "EQUALS" and np.isnan(self[name][box]).all():
                raise StudyError.at(
                    record.place, f"{name} has no values yet for {keyword.name} to use"
                )
            if keyword.name == "COPY":
                target = self._name(record.required(1, "target"))
                self._edit(target, box, record)[:] = self[name][box]
                continue
            part, value = self._edit(name, box, record), record.number(1, "value")
            if keyword.name == "EQUALS":
                part[:] = value
            elif keyword.name == "ADD":
                part += value
            else:
                part *= value

    def _name(self, item: Item) -> str:
        if (name := item.text.upper()) not in self._names:
            raise beyond_builtin(item.place, name)
        return name

    def _box(self, record: Record, first: int, current: Box) -> Box:
        items = [record[first + at] for at in range(6)]
        if not any(items):
            return current
        sides = []
        for size, low, high in zip(self._shape[::-1], items[::2], items[1::2], strict=True):
            start, stop = low.integer() if low else 1, high.integer() if high else size
            if not 1 <= start <= stop <= size:
                raise StudyError.at(
                    (low or record).place, f"{start}..{stop} is no part of 1..{size}"
                )
            sides.append(slice(start - 1, stop))
        return sides[2], sides[1], sides[0]
