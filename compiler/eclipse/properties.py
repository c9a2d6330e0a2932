"""Files of grid properties, as Petrel and its like export them."""

import math
from collections.abc import Collection
from pathlib import Path

import numpy as np

from wagopt.compiler.eclipse.grid_file import LENGTHS
from wagopt.compiler.eclipse.items import Item
from wagopt.compiler.eclipse.numbers import Numbers
from wagopt.compiler.eclipse.operators import OPERATORS, operated, read_box
from wagopt.compiler.eclipse.scanner import Scanner
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import Place, StudyError, did_you_mean, listing, quoted

_HEADERS = ("MAPUNITS", "MAPAXES", "GRIDUNIT", "GDORIENT", "FILEUNIT", "COORDSYS", "PINCH")
_PROPERTIES = ("PERMX", "PERMY", "PERMZ", "PORO", "ACTNUM")  # each has a setting that reads it
_NO_EFFECT = ("FIPNUM", "FACIES", "ZONES")
_NO_EFFECT_AT_1 = ("NTG", "SATNUM", "PVTNUM", "EQLNUM", "ROCKNUM", "MULTX", "MULTY", "MULTZ")
_GEOMETRY = ("COORD", "ZCORN", "DX", "DY", "DZ", "TOPS")


def read_properties(
    scanner: Scanner,
    wanted: tuple[str, ...],
    shape: tuple[int, ...],
    problems: Problems,
    has_corners: bool = False,
    length: float = 1.0,
    taken: Collection[tuple[Path, str]] = (),
) -> dict[str, Numbers]:
    """The `wanted` arrays that the file has, which must include the first.

    `has_corners` says that the study has a grid file, and `length` is that file's unit.
    `taken` are arrays that other settings read, each with its file.
    """
    path = scanner.document.path
    found: dict[str, Numbers] = {}
    passed: dict[str, tuple[Item, int]] = {}  # arrays that are read only if an operator needs them

    def array(name: str) -> Numbers | None:
        if name in passed:
            keyword, start = passed.pop(name)
            resume, scanner.offset = scanner.offset, start
            found[name] = scanner.array(keyword, math.prod(shape))
            scanner.offset = resume
        return found.get(name)

    while keyword := scanner.keyword():
        name = keyword.text
        if name in found:
            line = found[name].keyword.place.line
            raise StudyError.at(keyword.place, f"{name} was already given on line {line}")
        if name in wanted and name in _GEOMETRY:
            pillars = 6 * (shape[1] + 1) * (shape[2] + 1)
            found[name] = scanner.numbers(
                keyword, pillars if name == "COORD" else 8 * math.prod(shape)
            )
        elif name in wanted:
            found[name] = scanner.array(keyword, math.prod(shape))
        elif name in OPERATORS:
            box = None
            for record in scanner.records(keyword):
                box = read_box(record, 2, shape, box)  # by default, the last record's
                target = record.required(int(name == "COPY"), "array")
                changed = target.text.upper()
                is_read = changed in (*_PROPERTIES, *wanted) or (path, changed) in taken
                if is_read and changed not in _GEOMETRY:
                    found[changed] = operated(record, box, shape, array)
                elif changed not in _NO_EFFECT:
                    message = f"{name} cannot change {quoted(changed)} here"
                    raise StudyError.at(target.place, message, _advice(changed, wanted[0]))
        elif name in ("SPECGRID", "DIMENS"):
            _check_shape(keyword, scanner, shape)
        elif name == "GRIDUNIT" and "ZCORN" in wanted:
            unit = scanner.record(keyword).required(0, "unit")
            if LENGTHS.get(unit.text.upper()) != length:
                raise StudyError.at(
                    unit.place, f"this file says {quoted(unit.text)}, unlike `units`"
                )
        elif name in _HEADERS and not (name == "PINCH" and "ZCORN" in wanted):
            scanner.record(keyword)
        elif name in _PROPERTIES + _NO_EFFECT + _GEOMETRY or (path, name) in taken:
            passed[name] = keyword, scanner.offset
            scanner.unparsed(keyword)
            if name in _GEOMETRY and not has_corners:
                problems.warn(keyword.place, f"{name} is not used: the study gives the geometry")
        elif name in _NO_EFFECT_AT_1:
            numbers = scanner.array(keyword, math.prod(shape))
            unless = "`net_to_gross` names this file" if name == "NTG" else "the model is a `deck`"
            numbers.require(numbers.values == 1, f"{name} must be 1 unless {unless}")
        elif name not in ("GRID", "END"):
            raise StudyError.at(
                keyword.place,
                f"{quoted(name)} cannot be used in a file of {listing(wanted, 'and')}",
                _advice(name, wanted[0]),
            )
    if wanted[0] not in found:
        raise StudyError.at(Place(path), f"this file has no {wanted[0]}")
    found = {name: numbers for name, numbers in found.items() if name in wanted}
    for name, numbers in found.items():
        if name not in _GEOMETRY and not np.isfinite(numbers.values).all():
            raise StudyError.at(numbers.keyword.place, f"this leaves cells without a usable {name}")
    return found


def _advice(name: str, wanted: str) -> str:
    if name == "SWAT":
        return "to start from it, name this file in `water_saturation`"
    return (
        did_you_mean(name, [wanted])
        or f"give the final values alone, as {wanted}, or give the whole model as a `deck`"
    )


def _check_shape(keyword: Item, scanner: Scanner, shape: tuple[int, ...]) -> None:
    record = scanner.record(keyword)
    stated = [record.required(axis, "cell count").integer() for axis in range(3)]
    if stated != list(shape[::-1]):
        theirs, ours = (" x ".join(map(str, size)) for size in (stated, shape[::-1]))
        raise StudyError.at(record.place, f"this file is for a {theirs} grid, not {ours}")
