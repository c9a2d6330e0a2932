"""The GRID and EDIT sections: cells, their rock, and how they connect."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid.arrays import Arrays
from wagopt.compiler.deck.model.grid.geometry import read_geometry
from wagopt.compiler.deck.model.grid.pinch import read_pinch
from wagopt.compiler.deck.model.grid.transmissibility import edit_links
from wagopt.compiler.deck.vocabulary import (
    EDITED_CELLS,
    EDITED_FACES,
    FACE_MULTIPLIERS,
    GRID_ARRAYS,
    REGION_ARRAYS,
)
from wagopt.compiler.eclipse.units import UNITS, DeckUnits
from wagopt.compiler.plan.reservoir import Connections, Grid
from wagopt.compiler.reservoir.geometry.cells import first_cell
from wagopt.compiler.reservoir.links import link_cells
from wagopt.dsl.diagnostics import StudyError


@dataclass(frozen=True, eq=False)
class Rock:
    grid: Grid
    permeability: Floats
    porosity: Floats
    net_to_gross: Floats
    pore_volume: Floats
    transmissibility: Floats
    connections: Connections | None
    arrays: Arrays  # up to the REGIONS section, for the later ones to go on with


def read_rock(deck: Assembly, header: Header) -> Rock:
    section, units = deck.sections["GRID"][0].place, UNITS[header.units]
    options = deck.last("RUNSPEC", "GRIDOPTS")
    has_multnum = options is not None and options.record.number(1, "count", 0) > 0
    arrays = Arrays(header.shape, "MULTNUM" if has_multnum else "FLUXNUM")
    arrays.read(deck.section("GRID"), GRID_ARRAYS)
    cells, named = read_geometry(deck, header, arrays)
    porosity = arrays.checked("PORO", named, section, 1)
    net_to_gross = arrays.checked("NTG", named, section)
    pore_volume = _edited(deck, arrays, cells.volume * porosity * net_to_gross, named, units)
    porous = named & (pore_volume > 0)
    active = porous & (cells.volume > 0) & (pore_volume >= _least(deck, arrays) * units.liquid)
    if not active.any():
        raise StudyError.at(section, "no cell of the grid is active")
    grid = Grid(active, cells.dx, cells.dy, cells.dz, cells.depth, cells.points)
    permeability = np.array([arrays.checked(f"PERM{axis}", active, section) for axis in "XYZ"])
    pinch = read_pinch(deck.last("GRID", "PINCH"), grid, porous & ~active, units.length)
    links = link_cells(grid, permeability, net_to_gross, pinch.bridges)
    faces, others = edit_links(deck, arrays, grid, links, pinch, units)
    arrays.read(deck.section("REGIONS"), REGION_ARRAYS)
    return Rock(
        grid, permeability, porosity, net_to_gross, pore_volume * active, faces, others, arrays
    )


def _edited(
    deck: Assembly, arrays: Arrays, pores: Floats, named: Flags, units: DeckUnits
) -> Floats:
    """Pore volumes after the multipliers and the EDIT section."""
    section = deck.sections["GRID"][0].place
    pores = pores * arrays.checked("MULTPV", named, section)
    # The last record for a region takes the place of the others.
    by_region = {
        (arrays.region_array(record[2]), record.required(0, "region").integer()): record
        for record in deck.records("MULTREGP", "GRID", "EDIT")
    }
    for (name, number), record in by_region.items():
        if name not in arrays:
            raise StudyError.at(record.place, f"MULTREGP needs {name}, which the deck lacks")
        pores[arrays[name] == number] *= record.not_negative(1, "multiplier", 1)
    if deck.section("EDIT"):
        twice = "MULTPV" in arrays
        arrays["PORV"], arrays["MULTPV"] = pores / units.liquid, np.ones(arrays.shape)
        arrays.read(deck.section("EDIT"), EDITED_CELLS, others=EDITED_FACES | FACE_MULTIPLIERS)
        if "PORV" in arrays:
            pores = arrays.checked("PORV", named, section) * units.liquid
        if (changed := named & (arrays["MULTPV"] != 1)).any() and (twice or "PORV" in arrays):
            # Versions of Flow differ on which of them count.
            place = arrays.place("MULTPV", first_cell(changed)) or section
            raise beyond_builtin(place, "MULTPV in EDIT beside another edit of pore volumes")
        pores = pores * arrays.checked("MULTPV", named, section)
    return pores


def _least(deck: Assembly, arrays: Arrays) -> Floats | float:
    """The pore volume below which a cell is inactive."""
    if "MINPVV" in arrays:
        return np.nan_to_num(arrays["MINPVV"], nan=1e-6)
    least = deck.last("GRID", "MINPV") or deck.last("GRID", "MINPORV")
    return least.record.number(0, "pore volume", 1e-6) if least else 1e-6
