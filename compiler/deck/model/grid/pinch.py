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


def read_pinch(keyword: Keyword | None, grid: Grid, small: Flags, length: float) -> Pinch:
    """`small` are the cells that MINPV has removed. Flow bridges those even without PINCH."""
    record = keyword.record if keyword else None
    threshold = record.number(0, "thickness", 0.001 / length) * length if record is not None else 0
    least = _option(record, 4, "TOP", "ALL") == "ALL"
    passable = small | (~grid.active & (grid.dz <= threshold))
    index = np.arange(grid.active.size).reshape(grid.active.shape)
    # Going down: the last active cell, if nothing since bars the way, and what lay between.
    above = np.full(index.shape[1:], -1)
    removed = np.zeros(index.shape[1:], dtype=np.bool_)
    upper, lower = [], []
    for k, active in enumerate(grid.active):
        across = active & (above >= 0) & (above < index[k] - above.size)
        joined = across & removed
        if keyword and grid.corners is not None:
            depths = grid.corners.depths
            bottoms = depths[np.unravel_index(above[across], index.shape)][:, 1]
            joined[across] |= (bottoms == depths[k][across][:, 0]).all(axis=(1, 2))
        upper.append(above[joined])
        lower.append(index[k][joined])
        goes_on = passable[k] & (removed | small[k] | (keyword is not None))
        above = np.where(active, index[k], np.where(goes_on, above, -1))
        removed = ~active & (removed | small[k])
    bridges = np.concatenate(upper), np.concatenate(lower)
    if record is not None and bridges[0].size:
        if _option(record, 3, "TOPBOT", "ALL") == "ALL":
            raise beyond_builtin(record.place, "ALL as item 4 of PINCH")
        # Flow 2022.10 bridges these gaps all the same, and later versions do not.
        depth, height = grid.depth.ravel(), grid.dz.ravel()
        gaps = depth[bridges[1]] - depth[bridges[0]] - (height[bridges[0]] + height[bridges[1]]) / 2
        if _option(record, 1, "GAP", "NOGAP") == "NOGAP" and gaps.max() > threshold:
            raise beyond_builtin(record.place, "NOGAP in PINCH where MINPV leaves a wider gap")
        if gaps.max() > record.number(2, "gap", np.inf) * length:
            raise beyond_builtin(record.place, "item 3 of PINCH where MINPV leaves a wider gap")
    return Pinch(bridges, least)


def _option(record: Record | None, at: int, *options: str) -> str:
    """The first is the default."""
    if record is None or (item := record[at]) is None:
        return options[0]
    if item.text.upper() not in options:
        raise StudyError.at(item.place, f"item {at + 1} of PINCH must be {' or '.join(options)}")
    return item.text.upper()
