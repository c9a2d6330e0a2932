"""What WELSPECS, COMPDAT, COMPLUMP, WELOPEN and WPIMULT do to a well's connections."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.schedule.state import Connection, WellState, word
from wagopt.compiler.eclipse.items import Item, Record
from wagopt.compiler.plan.deck import Cell
from wagopt.dsl.diagnostics import StudyError


@dataclass(frozen=True, eq=False)
class Depths:
    """What is known of the grid. Of a deck that only Flow runs, that is its size."""

    shape: tuple[int, int, int]  # nz, ny, nx
    centres: Floats | None = None  # in the deck's units; NaN in inactive cells

    def at(self, cell: Cell) -> float:
        """Without a grid, the layer stands in for the depth."""
        return float(cell[2] if self.centres is None else self.centres[cell[::-1]])


def specify(well: WellState | None, record: Record, order: str, depths: Depths) -> WellState:
    """WELSPECS. Given again, it may leave the wellhead out."""
    if well is None:
        well = WellState(record, order, crossflow=word(record, 9, "YES") != "NO")
    i, j = _index(record[2]) - 1, _index(record[3]) - 1
    if min(i, j) < 0:
        return well
    depth = item.number() if (item := record[4]) else None
    return with_reference_depth(
        replace(well, head=record, column=(i, j), reference_depth=depth), depths
    )


def with_reference_depth(well: WellState, depths: Depths) -> WellState:
    """The default is the first connection's, open or not. Later connections do not move it."""
    if well.reference_depth is not None or not well.connections:
        return well
    return replace(well, reference_depth=depths.at(next(from_heel(well, depths))))


def from_heel(well: WellState, depths: Depths) -> Iterator[Cell]:
    """The cells of all its connections, in the order that COMPORD asks for."""
    cells = list(well.connections)
    if well.order != "TRACK":
        yield from sorted(cells, key=depths.at) if well.order == "DEPTH" else cells
        return
    (i, j), depth = well.column or cells[0][:2], 0.0
    while cells:
        apart = [((c[0] - i) ** 2 + (c[1] - j) ** 2, abs(depths.at(c) - depth)) for c in cells]
        nearest = cells.pop(apart.index(min(apart)))
        (i, j), depth = nearest[:2], depths.at(nearest)
        yield nearest


def complete(well: WellState, record: Record, depths: Depths) -> WellState:
    """COMPDAT. Flow makes no connection to an inactive cell, and gives it no number."""
    connections, is_open = dict(well.connections), word(record, 5, "OPEN") == "OPEN"
    for cell in _cells(well, record, depths.shape[::-1]):
        if not math.isnan(depths.at(cell)):
            number = connections[cell].number if cell in connections else len(connections) + 1
            connections[cell] = Connection(is_open, number, record)
    return replace(well, connections=connections)


def lump(well: WellState, record: Record) -> WellState:
    """COMPLUMP."""
    i, j, first, last = (_index(record[at]) for at in (1, 2, 3, 4))
    number = record.required(5, "completion").integer()
    lumped = {
        cell: replace(connection, number=number)
        for cell, connection in well.connections.items()
        if _within(cell, (i, j, first), (i, j, last))
    }
    return replace(well, connections=well.connections | lumped)


def open_or_shut(well: WellState, record: Record) -> WellState:
    """WELOPEN, for some connections."""
    is_open = word(record, 1, "OPEN") == "OPEN"
    changed = {cell: replace(old, open=is_open) for cell, old in _chosen(well, record).items()}
    numbered = well.numbered or any(_index(record[at]) > 0 for at in (5, 6))
    return replace(well, connections=well.connections | changed, numbered=numbered)


def multiply(well: WellState, record: Record) -> WellState:
    """WPIMULT."""
    factor = record.number(1, "factor", 1.0)
    changed = {
        cell: replace(old, multiplier=old.multiplier * factor)
        for cell, old in _chosen(well, record).items()
    }
    return replace(well, connections=well.connections | changed)


def names_connections(record: Record) -> bool:
    """Whether a record of WELOPEN or WPIMULT is for some connections, and not for the well."""
    return any(item and item.integer() >= 0 for item in record.items[2:])


def _chosen(well: WellState, record: Record) -> dict[Cell, Connection]:
    i, j, k, first, last = (_index(record[at]) for at in (2, 3, 4, 5, 6))
    return {
        cell: connection
        for cell, connection in well.connections.items()
        if _within((*cell, connection.number - 1), (i, j, k, first), (i, j, k, last))
    }


def _cells(well: WellState, record: Record, size: tuple[int, int, int]) -> list[Cell]:
    column = [
        item if (item := record[at]) and item.integer() > 0 else well.head.required(at + 1, axis)
        for at, axis in ((1, "I"), (2, "J"))
    ]
    items = [*column, record.required(3, "first layer"), record.required(4, "last layer")]
    for item, most in zip(items, (*size, size[2]), strict=True):
        if not 1 <= item.integer() <= most:
            raise StudyError.at(
                item.place, f"{item.text} is off the grid, which has 1..{most} here"
            )
    i, j, first, last = (item.integer() - 1 for item in items)
    if last < first:
        raise StudyError.at(items[3].place, "the last layer lies above the first")
    return [(i, j, k) for k in range(first, last + 1)]


def _index(item: Item | None) -> int:
    return item.integer() if item else 0


def _within(indices: tuple[int, ...], lows: tuple[int, ...], highs: tuple[int, ...]) -> bool:
    """Bounds count from 1, and one that is not positive is no bound."""
    bounds = zip(indices, lows, highs, strict=True)
    return all(index + 1 >= low and (high < 1 or index < high) for index, low, high in bounds)
