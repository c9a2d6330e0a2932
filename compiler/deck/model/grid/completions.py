"""Well indices from COMPDAT."""

import numpy as np

from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid.rock import Rock
from wagopt.compiler.deck.schedule.state import word
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.deck import Cell
from wagopt.compiler.plan.reservoir import Grid
from wagopt.compiler.reservoir.connections import DARCY, peaceman_radius
from wagopt.dsl.diagnostics import StudyError
from wagopt.dsl.units import FOOT

# The two axes across a connection and the one along it, for each direction of COMPDAT.
_AXES = {"X": [1, 2, 0], "Y": [2, 0, 1], "Z": [0, 1, 2]}


def connection_factor(record: Record, cell: Cell, rock: Rock, units: DeckUnits) -> float:
    if record.number(6, "saturation table", 0) not in (0, rock.arrays["SATNUM"][cell[::-1]]):
        raise beyond_builtin(record.place, "a connection's own saturation table (COMPDAT)")
    if record.number(11, "D-factor", 0):
        raise beyond_builtin(record.place, "non-Darcy flow (the D-factor of COMPDAT)")
    if (given := record.number(7, "connection factor", 0)) > 0:
        return given * units.liquid / units.pressure
    axes = _AXES.get(word(record, 12, "Z"))
    if axes is None:
        raise StudyError.at(record.place, "a connection's direction must be X, Y or Z")
    grid, at = rock.grid, cell[::-1]
    sizes = np.array([grid.dx[at], grid.dy[at], grid.dz[at] * rock.net_to_gross[at]])[axes]
    permeability = rock.permeability[:, *at][axes]
    # The cell alone, turned so that the well runs down it.
    dx, dy, dz = sizes.reshape(3, 1, 1, 1)
    turned = Grid(np.ones((1, 1, 1), dtype=bool), dx, dy, dz, dz)
    origin = np.zeros((1, 3), dtype=np.int64)
    radius = record.number(13, "radius", 0) * units.length
    if radius <= 0:
        radius = float(peaceman_radius(turned, permeability.reshape(3, 1, 1, 1), origin)[0])
    capacity = record.number(9, "Kh", 0) * units.length
    if capacity <= 0:
        capacity = float(np.sqrt(permeability[0] * permeability[1]) * sizes[2])
    diameter = record.number(8, "diameter", FOOT / units.length) * units.length
    skin = record.number(10, "skin", 0)
    if diameter <= 0 or (resistance := np.log(2 * radius / diameter) + skin) <= 0:
        raise StudyError.at(
            record.place, "this diameter and skin give no positive connection factor"
        )
    return float(2 * np.pi * DARCY * capacity / resistance)
