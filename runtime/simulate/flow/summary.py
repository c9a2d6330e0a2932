"""Flow's binary output files, read with resfo."""

from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.deck import Case, Cell

_NAME_LENGTH = 8  # Flow 2022.10 cuts well names short in its summary


def _arrays(path: Path) -> list[tuple[str, NDArray[Any]]]:
    import resfo  # an extra

    return [(name.strip(), np.asarray(values)) for name, values in resfo.read(path)]


def _strings(values: NDArray[Any]) -> list[str]:
    return [value.decode(errors="replace").strip() for value in values.tolist()]


class Summary:
    """Vectors at the end of every time step, after a row of zeros for the deck's START."""

    def __init__(self, deck: Path, case: Case) -> None:
        header = dict(_arrays(deck.with_suffix(".SMSPEC")))
        rows = [row for name, row in _arrays(deck.with_suffix(".UNSMRY")) if name == "PARAMS"]
        self._rows = np.array([np.zeros(len(header["NUMS"])), *rows], dtype=np.float64)
        self._shape = case.shape
        self._columns: dict[tuple[str, str, int], int] = {}
        # Wells whose names are cut to the same letters come in the order of their full names.
        wells = sorted(bore.name for bores in case.bores for bore in bores)
        seen: Counter[tuple[str, str, int]] = Counter()
        names = _strings(header["NAMES" if "NAMES" in header else "WGNAMES"])
        keys = zip(_strings(header["KEYWORDS"]), names, header["NUMS"].tolist(), strict=True)
        for column, (vector, name, cell) in enumerate(keys):
            cell = cell if vector[0] == "C" else 0
            alike = [well for well in wells if name in (well, _cut(well))]
            if cell:
                alike = [well for well in alike if self._has(case, well, cell)]
            well = alike[min(seen[vector, name, cell], len(alike) - 1)] if alike else ""
            seen[vector, name, cell] += 1
            self._columns[vector, well if vector[0] in "WC" else "", cell] = column

    def field(self, vector: str) -> Floats:
        return self._rows[:, self._columns[vector, "", 0]]

    def well(self, vector: str, name: str) -> Floats:
        return self._rows[:, self._columns[vector, name, 0]]

    def connection(self, vector: str, name: str, cell: Cell) -> Floats:
        """Zeros for a connection that Flow has dropped, as it does in an inactive cell."""
        column = self._columns.get((vector, name, self._number(cell)))
        return np.zeros(len(self._rows)) if column is None else self._rows[:, column]

    def _number(self, cell: Cell) -> int:
        return int(np.ravel_multi_index(cell[::-1], self._shape)) + 1

    def _has(self, case: Case, well: str, number: int) -> bool:
        cells = (bore.cells for bores in case.bores for bore in bores if bore.name == well)
        return number in map(self._number, next(cells))


def _cut(name: str) -> str:
    return name.encode()[:_NAME_LENGTH].decode(errors="replace").strip()


def final_oil_saturation(deck: Path, shape: tuple[int, int, int]) -> Floats:
    """From the last report in the restart file; NaN in inactive cells."""
    last = dict(_arrays(deck.with_suffix(".UNRST")))
    others = sum(last[phase] for phase in ("SWAT", "SGAS", "SSOLVENT", "SSOL") if phase in last)
    active = dict(_arrays(deck.with_suffix(".EGRID")))["ACTNUM"] > 0
    saturation = np.full(active.size, np.nan)
    saturation[active] = 1.0 - others
    return saturation.reshape(shape)
