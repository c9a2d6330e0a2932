"""What multiplies a transmissibility: MULTX and its like, MULTFLT and MULTREGT."""

from fnmatch import fnmatchcase

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid.arrays import Arrays
from wagopt.compiler.eclipse.items import Item
from wagopt.compiler.eclipse.operators import Box
from wagopt.compiler.reservoir.links import Links
from wagopt.dsl.diagnostics import StudyError, quoted

_AXES = {"X": "X", "Y": "Y", "Z": "Z", "I": "X", "J": "Y", "K": "Z"}


def face_of(item: Item) -> str:
    """`I+` is X, and `J-` is Y-."""
    axis, side = _AXES.get(item.text[:1].upper()), item.text[1:]
    if axis is None or side not in ("", "+", "-"):
        raise StudyError.at(item.place, f"{quoted(item.text)} is not a face, such as I+ or J-")
    return axis + side.strip("+")


def multiply_faults(deck: Assembly, arrays: Arrays, multipliers: dict[str, Floats]) -> None:
    """`multipliers` are by face, as `face_of` names it."""
    faults: dict[str, list[tuple[str, Box]]] = {}
    for record in deck.records("FAULTS", "GRID"):
        segment = face_of(record.required(7, "face")), arrays.box(record, 1)
        faults.setdefault(record.required(0, "name").text, []).append(segment)
    values: dict[str, float] = {}
    for record in deck.records("MULTFLT", "GRID", "EDIT"):
        name = record.required(0, "fault")
        if not (named := [fault for fault in faults if fnmatchcase(fault, name.text)]):
            raise StudyError.at(name.place, f"FAULTS defines no fault {quoted(name.text)}")
        values |= dict.fromkeys(named, record.not_negative(1, "multiplier", 1))
    for fault, value in values.items():
        for face, box in faults[fault]:
            multipliers[face][box] *= value


def least_on_the_way(multiplier: Floats, links: Links) -> Floats:
    """Of the cells from each upper one down to, but not including, the lower."""
    layer, values = multiplier[0].size, multiplier.ravel()
    least, cells = values[links.first], links.first + layer
    going = np.flatnonzero(cells < links.second)
    while going.size:
        least[going] = np.minimum(least[going], values[cells[going]])
        cells[going] += layer
        going = going[cells[going] < links.second[going]]
    return least


def between_regions(deck: Assembly, arrays: Arrays, links: Links, axis: str) -> Floats:
    """MULTREGT. The last record for a pair of regions takes the place of the others."""
    multiplier = np.ones(links.first.size)
    used = None
    for record in deck.records("MULTREGT", "GRID", "EDIT"):
        name = used if used and not record[5] else arrays.region_array(record[5])
        if name not in arrays:
            raise StudyError.at(record.place, f"MULTREGT needs {name}, which the deck lacks")
        if used not in (None, name):
            raise beyond_builtin(record.place, f"MULTREGT by both {used} and {name}")
        if (kind := record[4]) and kind.text.upper() not in ("ALL", "NOAQUNNC"):
            raise beyond_builtin(kind.place, f"{kind.text} as item 5 of MULTREGT")
        used, source, target = name, record.number(0, "region", -1), record.number(1, "region", -1)
        if source == target >= 0:
            raise beyond_builtin(record.place, "MULTREGT within one region")
        one, other = (arrays[name].ravel()[cells] for cells in (links.first, links.second))
        chosen = (one != other) & (
            (_is(one, source) & _is(other, target)) | (_is(other, source) & _is(one, target))
        )
        along = axis in (item.text.upper() if (item := record[3]) else "XYZ")
        multiplier[chosen] = record.not_negative(2, "multiplier") if along else 1
    return multiplier


def _is(regions: Floats, number: float) -> Flags:
    return np.asarray((regions == number) | (number < 0))
