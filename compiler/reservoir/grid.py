"""The grid and porosity of a reservoir that is written in the language."""

import math

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.properties import read_properties
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.files.data_files import DataFiles
from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.study.file import File
from wagopt.dsl.study.reservoir import ReservoirBlock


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
) -> tuple[Grid, Floats]:
    """The grid and its porosity. A cell without pores is inactive, as in Eclipse."""
    assert reservoir.cell is not None and reservoir.top is not None

    def read(file: File, keyword: str) -> Numbers:
        scanner = Scanner(file.path, data.read(file.path, file.place()))
        return read_properties(scanner, (keyword,), shape, problems)[keyword]

    def by_layer(values: Floats | tuple[float, ...] | float) -> Floats:
        return np.broadcast_to(np.reshape(values, (-1, 1, 1)), shape).astype(np.float64, order="C")

    active = np.ones(shape, dtype=np.bool_)
    if reservoir.active is not None:
        flags = read(reservoir.active, "ACTNUM")
        flags.require(np.isin(flags.values, (0, 1)), "ACTNUM must be 0 or 1")
        active = flags.values.reshape(shape) == 1
    if isinstance(reservoir.porosity, File):
        pores = read(reservoir.porosity, "PORO")
        valid = (pores.values >= 0) & (pores.values <= 1)
        pores.require(valid | ~active.ravel(), "PORO must be a fraction in 0..1")
        porosity = pores.values.reshape(shape)
    else:
        assert reservoir.porosity is not None
        porosity = by_layer(reservoir.porosity)
    active &= porosity > 0
    if not active.any():
        place = reservoir.place("active" if reservoir.active else "porosity")
        raise StudyError.at(place, "no cell of the grid is active")
    dz = by_layer(reservoir.thickness or reservoir.cell[2])
    depth = reservoir.top + dz.cumsum(axis=0) - dz / 2
    grid = Grid(active, by_layer(reservoir.cell[0]), by_layer(reservoir.cell[1]), dz, depth)
    return grid, np.where(active, porosity, 0.0)
