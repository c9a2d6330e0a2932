"""Eclipse-format output files, read with resfo."""

import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.deck import Case, Cell
from wagopt.runtime.simulate.protocol import SimulationError

_NAME_LENGTH = 8  # Flow 2022.10 cuts well names short in its summary


def _files(deck: Path, suffix: str) -> list[Path]:
    """Simulators differ in letter case, and some write into a folder of results."""
    name = re.compile(rf"{deck.stem}\.({suffix})", re.IGNORECASE)
    found = sorted(path for path in deck.parent.rglob("*") if name.fullmatch(path.name))
    if len({path.parent for path in found}) > 1:
        raise SimulationError(f"Flow left {found[0].name} in more than one folder")
    return found


def _arrays(paths: list[Path]) -> list[tuple[str, NDArray[Any]]]:
    import resfo  # an extra

    return [(key.strip(), np.asarray(values)) for path in paths for key, values in resfo.read(path)]


def _strings(values: NDArray[Any]) -> list[str]:
    """Those of a formatted file come as text already."""
    texts = (v if isinstance(v, str) else v.decode(errors="replace") for v in values.tolist())
    return [text.strip() for text in texts]


class Summary:
    """Vectors at the end of every time step, after a row of zeros for the deck's START.

    That of a restarted run goes on from day 0 of the `whole` one.
    """

    def __init__(self, deck: Path, case: Case, whole: "Summary | None" = None) -> None:
        specification = _files(deck, "F?SMSPEC")
        steps = _files(deck, "F?UNSMRY") or _files(deck, r"[SA]\d{4}")
        if not (specification and steps):
            raise SimulationError(f"Flow left no readable results: no summary files of {deck.stem}")
        header = dict(_arrays(specification))
        rows = [row for name, row in _arrays(steps) if name == "PARAMS"]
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
        if whole is not None:
            if self._columns != whole._columns:
                raise SimulationError("Flow's summary has other vectors after a restart")
            first = int(np.abs(whole.field("TIME") - case.history_days).argmin())
            self._rows = np.vstack([whole._rows[: first + 1], self._rows[1:]])

    def field(self, vector: str) -> Floats:
        return self._column(vector, "")

    def well(self, vector: str, name: str) -> Floats:
        return self._column(vector, name)

    def connection(self, vector: str, name: str, cell: Cell) -> Floats:
        """Zeros for a connection that Flow has dropped, as it does in an inactive cell."""
        column = self._columns.get((vector, name, self._number(cell)))
        return np.zeros(len(self._rows)) if column is None else self._rows[:, column]

    def _column(self, vector: str, well: str) -> Floats:
        if (vector, well, 0) not in self._columns:
            of = f" of {well}" if well else ""
            raise SimulationError(f"Flow's summary lacks {vector}{of}, which the deck asks for")
        return self._rows[:, self._columns[vector, well, 0]]

    def _number(self, cell: Cell) -> int:
        return int(np.ravel_multi_index(cell[::-1], self._shape)) + 1

    def _has(self, case: Case, well: str, number: int) -> bool:
        cells = (bore.cells for bores in case.bores for bore in bores if bore.name == well)
        return number in map(self._number, next(cells))


def _cut(name: str) -> str:
    return name.encode()[:_NAME_LENGTH].decode(errors="replace").strip()


def restart_file(deck: Path) -> bytes | None:
    """If the run left one."""
    return next((path.read_bytes() for path in _files(deck, "UNRST")), None)


def final_oil_saturation(deck: Path, shape: tuple[int, int, int]) -> Floats | None:
    """From the last report in the restart file, if there is one; NaN in inactive cells."""
    last, grid = (dict(_arrays(_files(deck, suffix))) for suffix in ("F?UNRST", "F?EGRID"))
    phases = [last[phase] for phase in ("SWAT", "SGAS", "SSOLVENT", "SSOL") if phase in last]
    active = grid["ACTNUM"] > 0 if "ACTNUM" in grid else np.full(np.prod(shape), True)
    if not phases or active.size != np.prod(shape) or phases[0].size != active.sum():
        return None
    others = sum(phases)
    saturation = np.full(active.size, np.nan)
    saturation[active] = 1.0 - others
    return saturation.reshape(shape)
