"""The grid and porosity of a reservoir that is written in the language."""

import math
from pathlib import Path

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.eclipse.grid_file import read_egrid, written_points
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.properties import read_properties
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.problems import Problems
from wagopt.compiler.reservoir.geometry.cells import CellGeometry, cells_between
from wagopt.dsl.diagnostics import Place, StudyError
from wagopt.dsl.study.file import File
from wagopt.dsl.study.reservoir import GridFile, ReservoirBlock

_KEYWORDS = {"porosity": "PORO", "net_to_gross": "NTG", "water_saturation": "SWAT"}


def grid_shape(reservoir: ReservoirBlock, realizations: int) -> tuple[int, int, int]:
    """(nz, ny, nx), once it is known to be within the limits."""
    assert reservoir.grid is not None
    cells, place = math.prod(reservoir.grid), reservoir.place("grid")
    if cells > limits.CELLS:
        raise StudyError.at(place, f"{cells:,} cells are over the limit of {limits.CELLS:,}")
    if cells * realizations > limits.CELLS_IN_ENSEMBLE:
        raise StudyError.at(
            place,
            f"{realizations:,} realizations of {cells:,} cells are over the limit of "
            f"{limits.CELLS_IN_ENSEMBLE:,} cells in all",
        )
    return reservoir.grid[::-1]


def build_grid(
    reservoir: ReservoirBlock, shape: tuple[int, int, int], data: DataFiles, problems: Problems
) -> tuple[Grid, Floats, Floats, Floats]:
    """The grid, porosity, net-to-gross and pore volumes. A cell without pores is inactive."""
    cell = reservoir.cell
    assert cell is not None and reservoir.top is not None

    def by_layer(values: tuple[float, ...] | float) -> Floats:
        return _by_layer(values, shape)

    active = np.ones(shape, dtype=np.bool_)
    if reservoir.active is not None:
        active = _active(_read(reservoir, reservoir.active, "ACTNUM", shape, data, problems), shape)
    if isinstance(cell, GridFile):
        cells, active = _read_cells(cell, active, taken_arrays(reservoir), data, problems)
    porosity = cell_fractions(reservoir, "porosity", active, data, problems)
    net_to_gross = cell_fractions(reservoir, "net_to_gross", active, data, problems)
    active &= porosity * net_to_gross > 0
    if not active.any():
        place = reservoir.place("active" if reservoir.active else "porosity")
        raise StudyError.at(place, "no cell of the grid is active")
    porosity = np.where(active, porosity, 0.0)
    if isinstance(cell, GridFile):
        grid = Grid(active, cells.dx, cells.dy, cells.dz, cells.depth, cells.points)
        return grid, porosity, net_to_gross, porosity * cells.volume * net_to_gross
    dz = by_layer(reservoir.thickness or cell[2])
    depth = reservoir.top + dz.cumsum(axis=0) - dz / 2
    grid = Grid(active, by_layer(cell[0]), by_layer(cell[1]), dz, depth)
    return grid, porosity, net_to_gross, porosity * grid.dx * grid.dy * grid.dz * net_to_gross


def cell_fractions(
    reservoir: ReservoirBlock, setting: str, active: Flags, data: DataFiles, problems: Problems
) -> Floats:
    """One value, one for each layer or a file, as an array. It is 1 where nothing is known."""
    written, keyword = getattr(reservoir, setting), _KEYWORDS[setting]
    if not isinstance(written, File):
        return _by_layer(written or 1.0, active.shape)
    numbers = _read(reservoir, written, keyword, active.shape, data, problems)
    valid = (numbers.values >= 0) & (numbers.values <= 1)
    numbers.require(valid | ~active.ravel(), f"{keyword} must be a fraction in 0..1")
    return np.where(active, numbers.values.reshape(active.shape), 1.0)


def taken_arrays(reservoir: ReservoirBlock) -> set[tuple[Path, str]]:
    """The files and keywords that `cell_fractions` reads."""
    files = ((getattr(reservoir, setting), keyword) for setting, keyword in _KEYWORDS.items())
    return {(file.path, keyword) for file, keyword in files if isinstance(file, File)}


def _read(
    reservoir: ReservoirBlock,
    file: File,
    keyword: str,
    shape: tuple[int, ...],
    data: DataFiles,
    problems: Problems,
) -> Numbers:
    scanner = Scanner(file.path, data.read(file.path, file.place()))
    has_corners, taken = isinstance(reservoir.cell, GridFile), taken_arrays(reservoir)
    return read_properties(scanner, (keyword,), shape, problems, has_corners, taken=taken)[keyword]


def _by_layer(values: tuple[float, ...] | float, shape: tuple[int, ...]) -> Floats:
    return np.broadcast_to(np.reshape(values, (-1, 1, 1)), shape).astype(np.float64, order="C")


def _active(flags: Numbers, shape: tuple[int, ...]) -> Flags:
    flags.require(np.isin(flags.values, (0, 1)), "ACTNUM must be 0 or 1")
    return np.asarray(flags.values.reshape(shape) == 1)


def _read_cells(
    file: GridFile, active: Flags, taken: set[tuple[Path, str]], data: DataFiles, problems: Problems
) -> tuple[CellGeometry, Flags]:
    """With those of the `active` cells that the file too has active, and that have a volume."""
    nz, ny, nx = active.shape
    length, coord = UNITS[file.units].length, file.place()
    if file.path.suffix.upper() == ".EGRID":
        points, flags = read_egrid(data.read_bytes(file.path, coord), coord, length, (nz, ny, nx))
        active, zcorn = active & flags, coord
    else:
        scanner = Scanner(file.path, data.read(file.path, coord))
        wanted = "ZCORN", "COORD", "ACTNUM"
        found = read_properties(scanner, wanted, active.shape, problems, True, length, taken)
        if "COORD" not in found:
            raise StudyError.at(Place(file.path), "this file has no COORD")
        points = written_points(found["COORD"], found["ZCORN"], length, (nz, ny, nx))
        active = active & _active(found["ACTNUM"], active.shape) if "ACTNUM" in found else active
        coord, zcorn = found["COORD"].keyword.place, found["ZCORN"].keyword.place
    cells = cells_between(points, active, coord, zcorn)
    return cells, active & (cells.volume > 0)
