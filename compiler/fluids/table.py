"""Numbers laid out in named columns, and the rules that a column must meet."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.dsl.diagnostics import StudyError


class Table:
    """The values from `start` on, as rows. Defaults are interpolated along the first column."""

    def __init__(
        self,
        numbers: Numbers,
        columns: tuple[str, ...],
        rows: int,
        start: int = 0,
        falling: bool = False,
    ):
        self.numbers, self.columns, self.start = numbers, columns, start
        name, size = numbers.keyword.text, numbers.values.size
        if (size - start) % len(columns):
            raise StudyError.at(
                numbers.place(size),
                f"{name} has {size - start} values, which do not fill rows of {len(columns)}",
                f"each row holds {', '.join(columns)}",
            )
        if size - start < rows * len(columns):
            raise StudyError.at(numbers.place(size), f"{name} needs {rows} or more rows")
        self.values = numbers.values[start:].reshape(-1, len(columns)).copy()
        self._interpolate_defaults(falling)

    def __getitem__(self, column: str) -> Floats:
        return self.values[:, self.columns.index(column)]

    def require(self, column: str, valid: Flags, rule: str) -> None:
        first = self.start + self.columns.index(column)
        rule = f"{column} in {self.numbers.keyword.text} {rule}"
        self.numbers.require(valid, rule, first, len(self.columns))

    def require_change(self, column: str, valid: Flags, rule: str) -> None:
        """`valid` judges each row against the one before."""
        self.require(column, np.concatenate([[True], valid]), f"{rule} from row to row")

    def _interpolate_defaults(self, falling: bool) -> None:
        first = self.columns[0]
        along = -self[first] if falling else self[first]
        self.require(first, ~np.isnan(self[first]), "has no default")
        self.require_change(first, np.diff(along) > 0, "must fall" if falling else "must rise")
        for column in self.columns[1:]:
            given = ~np.isnan(self[column])
            if column == "capillary pressure" and not given.any():
                self[column][:] = 0
                continue
            usable = np.ones_like(given)
            usable[[0, -1]] = given[[0, -1]]
            self.require(column, usable, "must be given in the first and last rows")
            self[column][:] = np.interp(along, along[given], self[column][given])
