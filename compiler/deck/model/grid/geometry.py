"""A deck's cells, from blocks, from corner points or from a grid file."""

import numpy as np

from wagopt.compiler.arrays import Flags
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid.arrays import Arrays
from wagopt.compiler.eclipse.grid_file import LENGTHS, read_egrid, written_points
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.reservoir.geometry.cells import CellGeometry, cells_between, first_cell
from wagopt.compiler.reservoir.geometry.corner_points import from_blocks
from wagopt.dsl.diagnostics import Place, StudyError

_LEVEL = 1e-3  # of a cell's size: what rounding in a file can explain


def read_geometry(deck: Assembly, header: Header, arrays: Arrays) -> tuple[CellGeometry, Flags]:
    """The cells, and those that ACTNUM leaves active."""
    section, length = deck.sections["GRID"][0].place, UNITS[header.units].length
    _check_kind(deck)
    arrays.require("ACTNUM", np.isin(arrays["ACTNUM"], (0, 1)), "must be 0 or 1", section)
    active = arrays["ACTNUM"] == 1
    coord, zcorn, file = (deck.last("GRID", name) for name in ("COORD", "ZCORN", "GDFILE"))
    if unit := deck.last("GRID", "GRIDUNIT"):
        written = unit.record.required(0, "unit")
        if LENGTHS.get(written.text.upper()) != length:
            raise beyond_builtin(written.place, "a GRIDUNIT other than the deck's")
    if file:
        if coord or zcorn or "DX" in arrays:
            raise StudyError.at(file.place, "the deck gives a grid beside that of GDFILE")
        points, flags = read_egrid(deck.binaries[file], file.place, length, header.shape)
        active = active if "ACTNUM" in arrays else flags
        return cells_between(points, active, file.place, file.place), active
    if coord and zcorn:
        nz, ny, nx = header.shape
        pillars, depths = coord.numbers(6 * (nx + 1) * (ny + 1)), zcorn.numbers(8 * nx * ny * nz)
        points = written_points(pillars, depths, length, header.shape)
        return cells_between(points, active, coord.place, zcorn.place), active
    if alone := coord or zcorn:
        raise StudyError.at(alone.place, "a corner-point grid needs both COORD and ZCORN")
    return _blocks(arrays, length, section), active


def _check_kind(deck: Assembly) -> None:
    if stated := deck.last("GRID", "SPECGRID"):
        record = stated.record
        if record.number(3, "count", 1) != 1:
            raise beyond_builtin(record.place, "more than one reservoir (SPECGRID)")
        if (radial := record[4]) and radial.text.upper().startswith("T"):
            raise beyond_builtin(radial.place, "a radial grid (SPECGRID)")
    if (count := deck.last("RUNSPEC", "NUMRES")) and count.record.number(0, "count", 1) != 1:
        raise beyond_builtin(count.place, "more than one reservoir (NUMRES)")


def _blocks(arrays: Arrays, length: float, section: Place) -> CellGeometry:
    """Flow stacks blocks on the top layer's TOPS, and joins them where they overlap."""
    for name in ("DX", "DY", "DZ"):
        size = arrays[name]
        for k in range(1, len(size)):
            np.copyto(size[k], size[k - 1], where=np.isnan(size[k]))
        if name == "DZ":
            arrays.require(name, size >= 0, "must not be negative", section)
        else:
            arrays.require(name, size > 0, "must be positive", section)
    dx, dy, dz, written = (arrays[name] for name in ("DX", "DY", "DZ", "TOPS"))
    arrays.require("TOPS", np.isfinite(written[:1]), "must be given", section)
    tops = written[0] + dz.cumsum(axis=0) - dz
    for name, offset, size, what in (
        ("DX", dx - dx[:1, :1, :], dx, "columns of changing width (DX)"),
        ("DY", dy - dy[:1, :, :1], dy, "rows of changing width (DY)"),
        ("TOPS", written - tops, dz + _LEVEL, "gaps or overlaps between layers (TOPS)"),
    ):
        if (astray := np.abs(offset) > _LEVEL * size).any():
            raise beyond_builtin(arrays.place(name, first_cell(astray)) or section, what)
    if all((np.abs(each - each[:, :1, :1]) < _LEVEL * dz).all() for each in (dz, tops)):
        dx, dy, dz, tops = (size * length for size in (dx, dy, dz, tops))
        return CellGeometry(dx, dy, dz, tops + dz / 2, dx * dy * dz)
    points = from_blocks(*(size * length for size in (dx[0, 0], dy[0, :, 0], dz, written[0])))
    return cells_between(points, np.ones(dz.shape, dtype=np.bool_), section, section)
