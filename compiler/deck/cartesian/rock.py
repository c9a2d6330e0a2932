"""The GRID section: boxes, their rock, and how they connect."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.cartesian.arrays import Arrays
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.vocabulary import CELL_SIZES, ROCK_ARRAYS
from wagopt.compiler.eclipse.units import UNITS
from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.reservoir.connections import transmissibility
from wagopt.dsl.diagnostics import Place, StudyError

_LEVEL = 1e-3  # of a cell's size: what rounding in a file can explain


@dataclass(frozen=True, eq=False)
class Rock:
    grid: Grid
    permeability: Floats
    porosity: Floats
    net_to_gross: Floats
    pore_volume: Floats
    transmissibility: Floats


def read_rock(deck: Assembly, header: Header) -> Rock:
    section, units = deck.sections["GRID"][0].place, UNITS[header.units]
    arrays = Arrays(deck.section("GRID"), CELL_SIZES | ROCK_ARRAYS, header.shape)
    if unit := deck.last("GRID", "GRIDUNIT"):
        written = unit.record.required(0, "unit")
        if written.text.upper() != {"field": "FEET", "metric": "METRES"}[header.units]:
            raise beyond_builtin(written.place, "a GRIDUNIT other than the deck's")
    dx, dy, dz, tops = (size * units.length for size in _geometry(arrays, section))
    arrays.require("ACTNUM", np.isin(arrays["ACTNUM"], (0, 1)), "must be 0 or 1", section)
    active = arrays["ACTNUM"] == 1

    def checked(name: str, highest: float = np.inf) -> Floats:
        values = arrays[name]
        rule = "must not be negative" if highest == np.inf else f"must lie in 0..{highest:g}"
        arrays.require(name, ~active | ((values >= 0) & (values <= highest)), rule, section)
        return np.where(active, values, 0.0)

    porosity, net_to_gross = checked("PORO", 1), checked("NTG")
    pore_volume = dx * dy * dz * porosity * net_to_gross * checked("MULTPV")
    least = deck.last("GRID", "MINPV") or deck.last("GRID", "MINPORV")
    threshold = least.record.number(0, "pore volume", 1e-6) if least else 1e-6
    active = active & (pore_volume > 0) & (pore_volume >= threshold * units.liquid)
    if not active.any():
        raise StudyError.at(section, "no cell of the grid is active")
    grid = Grid(active, dx, dy, dz, tops + dz / 2)
    permeability = np.array([checked(f"PERM{axis}") for axis in "XYZ"])
    faces = transmissibility(grid, permeability, net_to_gross)
    for direction, axis in enumerate("XYZ"):
        # MULTX- belongs to the cell on the far side of the face.
        faces[direction] *= checked(f"MULT{axis}") * np.roll(
            checked(f"MULT{axis}-"), -1, 2 - direction
        )
    return Rock(grid, permeability, porosity, net_to_gross, pore_volume * active, faces)


def _geometry(arrays: Arrays, section: Place) -> tuple[Floats, Floats, Floats, Floats]:
    for name in ("DX", "DY", "DZ"):
        size = arrays[name]
        for k in range(1, len(size)):
            np.copyto(size[k], size[k - 1], where=np.isnan(size[k]))
        arrays.require(name, size > 0, "must be positive", section)
    dx, dy, dz, written = (arrays[name] for name in ("DX", "DY", "DZ", "TOPS"))
    arrays.require("TOPS", np.isfinite(written[:1]), "must be given", section)
    tops = written[0] + dz.cumsum(axis=0) - dz
    # Flow joins boxes where they overlap, so a box out of line meets more than six others.
    for name, offset, size, what in (
        ("DX", dx - dx[:1, :1, :], dx, "columns of changing width (DX)"),
        ("DY", dy - dy[:1, :, :1], dy, "rows of changing width (DY)"),
        ("DZ", dz - dz[:, :1, :1], dz, "layers of changing thickness (DZ)"),
        ("TOPS", tops - tops[:, :1, :1], dz, "layers that are not level (TOPS)"),
        ("TOPS", written - tops, dz, "gaps or overlaps between layers (TOPS)"),
    ):
        if (astray := np.abs(offset) > _LEVEL * size).any():
            raise beyond_builtin(arrays.place(name, arrays.first(astray)) or section, what)
    return dx, dy, dz, tops
