"""PINCH: which cells touch across the cells that are missing between them."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Ints
from wagopt.compiler.deck.keyword import Keyword, beyond_builtin
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.plan.reservoir import Grid
from wagopt.dsl.diagnostics import StudyError


@dataclass(frozen=True, eq=False)
class Pinch:
    bridges: tuple[Ints, Ints]  # upper and lower cells, in the flattened box
    least_multiplier: bool  # whether the least MULTZ on the way counts, and not the top cell's


def read_pinch(keyword: Keyword, grid: Grid, small: Flags, length: float) -> Pinch:
    """`small` are the cells that MINPV has removed."""
    record = keyword.record
    threshold = record.number(0, "thickness", 0.001 / length) * length
    any_thickness = _option(record, 1, "GAP", "NOGAP") == "GAP"
    least = _option(record, 4, "TOP", "ALL") == "ALL"
    thin = grid.dz <= threshold
    passable = np.where(small, thin | any_thickness, ~grid.active & thin)
    index = np.arange(grid.active.size).reshape(grid.active.shape)
    # Going down: the last active cell, if nothing since bars the way, and what lay between.
    above = np.full(index.shape[1:], -1)
    removed = np.zeros(index.shape[1:], dtype=np.bool_)
    upper, lower = [], []
    for k, active in enumerate(grid.active):
        across = active & (above >= 0) & (above < index[k] - above.size)
        joined = across & removed
        if grid.corners is not None:
            depths = grid.corners.depths
            bottoms = depths[np.unravel_index(above[across], index.shape)][:, 1]
            joined[across] |= (bottoms == depths[k][across][:, 0]).all(axis=(1, 2))
        upper.append(above[joined])
        lower.append(index[k][joined])
        above = np.where(active, index[k], np.where(passable[k], above, -1))
        removed = ~active & (removed | small[k])
    bridges = np.concatenate(upper), np.concatenate(lower)
    if bridges[0].size:
        if _option(record, 3, "TOPBOT", "ALL") == "ALL":
            raise beyond_builtin(record.place, "ALL as item 4 of PINCH")
        if (gap := record[2]) and gap.number() < 1e19:
            raise beyond_builtin(gap.place, "a largest gap (item 3 of PINCH)")
    return Pinch(bridges, least)


def _option(record: Record, at: int, *options: str) -> str:
    """The first is the default."""
    if (item := record[at]) is None:
        return options[0]
    if item.text.upper() not in options:
        raise StudyError.at(item.place, f"item {at + 1} of PINCH must be {' or '.join(options)}")
    return item.text.upper()
