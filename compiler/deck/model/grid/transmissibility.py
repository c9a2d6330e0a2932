"""How a deck's cells connect, after all its multipliers and edits."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid import multipliers as by
from wagopt.compiler.deck.model.grid.arrays import Arrays
from wagopt.compiler.deck.model.grid.pinch import Pinch
from wagopt.compiler.deck.vocabulary import EDITED_CELLS, EDITED_FACES, FACE_MULTIPLIERS
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.reservoir import Connections, Grid
from wagopt.compiler.reservoir.links import Links, sort_out, strides
from wagopt.dsl.diagnostics import StudyError

_NEGLIGIBLE = 1e-6  # in the deck's units: Flow drops a weaker connection between non-neighbours


def edit_links(
    deck: Assembly,
    arrays: Arrays,
    grid: Grid,
    links: list[Links],
    pinch: Pinch,
    units: DeckUnits,
) -> tuple[Floats, Connections | None]:
    """The faces, and the other connections."""
    unit = units.liquid / units.pressure
    _multiply(deck, arrays, grid, links, pinch)
    if deck.section("EDIT"):
        _edit_faces(deck, arrays, grid, links, unit)
    links = [*links, _given(deck, grid, unit)]
    faces, others = sort_out(grid, links)
    if others is None:
        return faces, None
    keys, values = others.cells @ [grid.active.size, 1], others.transmissibility
    for record in deck.records("EDITNNC", "EDIT"):
        low, high = sorted(_pair(record, grid))
        at = keys.searchsorted(key := low * grid.active.size + high)
        if key in keys[at : at + 1]:
            values[at] *= record.not_negative(6, "multiplier", 1)
    kept = values >= _NEGLIGIBLE * unit
    others = Connections(others.cells[kept], values[kept], others.threshold_pressure[kept])
    return faces, others if kept.any() else None


def _multiply(deck: Assembly, arrays: Arrays, grid: Grid, links: list[Links], pinch: Pinch) -> None:
    section = deck.sections["GRID"][0].place

    def by_face() -> dict[str, Floats]:
        found = {
            name[4:]: arrays.checked(name, grid.active, section)
            for name in sorted(FACE_MULTIPLIERS)
        }
        return found | {"Z": np.where(grid.active, found["Z"], arrays["MULTZ"])}  # for PINCH

    multipliers = by_face()
    if deck.section("EDIT"):  # whose multipliers come on top of those of GRID
        for record in deck.records("EQUALS", "EDIT") + deck.records("EQUALREG", "EDIT"):
            # Flow 2022.10 then drops that of GRID, and later versions keep it.
            if (
                name := record.required(0, "array").text.upper()
            ) in FACE_MULTIPLIERS and name in arrays:
                raise beyond_builtin(record.place, f"{name} from GRID that EDIT sets again")
        for name in FACE_MULTIPLIERS:
            arrays[name] = np.ones(arrays.shape)
        arrays.read(deck.section("EDIT"), FACE_MULTIPLIERS, others=EDITED_CELLS | EDITED_FACES)
        multipliers = {face: multipliers[face] * more for face, more in by_face().items()}
    by.multiply_faults(deck, arrays, multipliers)
    for axis, each in zip("XYZ", links, strict=True):
        near = multipliers[axis].ravel()[each.first]
        if axis == "Z" and pinch.least_multiplier:
            near = by.least_on_the_way(multipliers["Z"], each)
        # MULTX- belongs to the cell on the far side of the face.
        each.transmissibility[:] *= near * multipliers[f"{axis}-"].ravel()[each.second]
        each.transmissibility[:] *= by.between_regions(deck, arrays, each, axis)


def _edit_faces(
    deck: Assembly, arrays: Arrays, grid: Grid, links: list[Links], unit: float
) -> None:
    """TRANX, TRANY and TRANZ, which reach only the neighbours by index that touch."""
    regular = [
        each.second - each.first == step for each, step in zip(links, strides(grid), strict=True)
    ]
    for axis, each, near in zip("XYZ", links, regular, strict=True):
        values = np.zeros(grid.active.size)
        values[each.first[near]] = each.transmissibility[near] / unit
        arrays[f"TRAN{axis}"] = values.reshape(grid.active.shape)
    arrays.read(deck.section("EDIT"), EDITED_FACES, others=EDITED_CELLS | FACE_MULTIPLIERS)
    for axis, each, near in zip("XYZ", links, regular, strict=True):
        if f"TRAN{axis}" in arrays:
            edited = arrays.checked(f"TRAN{axis}", grid.active, deck.sections["EDIT"][0].place)
            each.transmissibility[near] = edited.ravel()[each.first[near]] * unit


def _given(deck: Assembly, grid: Grid, unit: float) -> Links:
    """NNC. As in Flow, one with an inactive cell connects nothing."""
    records = deck.records("NNC", "GRID", "EDIT")
    pairs = np.array([_pair(record, grid) for record in records], dtype=np.int64).reshape(-1, 2)
    values = np.array([record.not_negative(6, "transmissibility", 0) for record in records])
    live = grid.active.ravel()[pairs].all(axis=1)
    return Links(pairs[live, 0], pairs[live, 1], values[live] * unit)


def _pair(record: Record, grid: Grid) -> tuple[int, int]:
    cells = [0, 0]
    for at in range(6):
        item, size = record.required(at, "cell index"), grid.active.shape[2 - at % 3]
        if not 1 <= (index := item.integer()) <= size:
            raise StudyError.at(item.place, f"{index} is off the grid, which has 1..{size}")
        cells[at // 3] += (index - 1) * strides(grid)[at % 3]
    if cells[0] == cells[1]:
        raise StudyError.at(record.place, f"{record.keyword.text} joins a cell to itself")
    return cells[0], cells[1]
