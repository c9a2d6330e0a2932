"""Corner points as files hold them: COORD and ZCORN, as text or in an EGRID file."""

from math import prod

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.eclipse.binary import binary_arrays
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.plan.reservoir import CornerPoints
from wagopt.dsl.diagnostics import Place, StudyError, quoted
from wagopt.dsl.units import FOOT

LENGTHS = {"METRES": 1.0, "FEET": FOOT, "CM": 0.01}  # of GRIDUNIT
_KINDS = {"GRIDHEAD": "i", "ACTNUM": "i", "COORD": "f", "ZCORN": "f", "GRIDUNIT": "S"}  # NumPy's


def written_points(
    coord: Numbers, zcorn: Numbers, length: float, shape: tuple[int, int, int]
) -> CornerPoints:
    nz, ny, nx = shape
    for numbers, layout in ((coord, (1, 1, ny + 1, 1, nx + 1, 6)), (zcorn, (nz, 2, ny, 2, nx, 2))):
        name, given = numbers.keyword.text, numbers.values.size
        if given < prod(layout):
            k, _, j, _, i, _ = (int(at) + 1 for at in np.unravel_index(given, layout))
            where = f"pillar ({i}, {j})" if numbers is coord else f"cell ({i}, {j}, {k})"
            message = f"{name} has {given:,} values, but needs {prod(layout):,}: it ends in {where}"
            raise StudyError.at(numbers.place(given), message)
        numbers.require(~np.isnan(numbers.values), f"{name} has no default")
    return _arranged(coord.values * length, zcorn.values * length, shape)


def _arranged(coord: Floats, zcorn: Floats, shape: tuple[int, int, int]) -> CornerPoints:
    nz, ny, nx = shape
    depths = zcorn.reshape(nz, 2, ny, 2, nx, 2).transpose(0, 2, 4, 1, 3, 5)
    return CornerPoints(coord.reshape(ny + 1, nx + 1, 2, 3), depths)


def read_egrid(
    content: bytes, named_at: Place, length: float, shape: tuple[int, int, int]
) -> tuple[CornerPoints, Flags]:
    """The grid and its active cells. `length` is its unit unless it states one."""
    arrays = dict(reversed(binary_arrays(content, named_at)))
    if "LGR" in arrays:
        raise StudyError.at(named_at, "this grid file has local refinements")
    for name, kinds in _KINDS.items():
        if name in arrays and not (arrays[name].size and arrays[name].dtype.kind in kinds):
            raise StudyError.at(named_at, f"{name} in this file is damaged")
    if "GRIDHEAD" not in arrays or arrays["GRIDHEAD"].size < 4:
        raise StudyError.at(named_at, "this file has no GRIDHEAD, so it is no EGRID file")
    nx, ny, nz = map(int, arrays["GRIDHEAD"][1:4])
    if shape != (nz, ny, nx):
        ours = " x ".join(map(str, shape[::-1]))
        raise StudyError.at(named_at, f"this file is for a {nx} x {ny} x {nz} grid, not {ours}")
    sizes = {"COORD": 6 * (nx + 1) * (ny + 1), "ZCORN": 8 * nx * ny * nz, "ACTNUM": nx * ny * nz}
    for name, size in sizes.items():
        if name == "ACTNUM":
            arrays.setdefault(name, np.ones(size))
        if name not in arrays or arrays[name].size != size or not np.isfinite(arrays[name]).all():
            raise StudyError.at(named_at, f"{name} in this file must have {size:,} values")
    if "GRIDUNIT" in arrays:
        unit = arrays["GRIDUNIT"][0].decode(errors="replace").strip().upper()
        if unit not in LENGTHS:
            raise StudyError.at(named_at, f"this file's GRIDUNIT {quoted(unit)} is no length")
        length = LENGTHS[unit]
    coord, zcorn = (arrays[name].astype(np.float64) * length for name in ("COORD", "ZCORN"))
    return _arranged(coord, zcorn, (nz, ny, nx)), arrays["ACTNUM"].reshape(nz, ny, nx) > 0
