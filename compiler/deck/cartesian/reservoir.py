"""One realization's Reservoir."""

from dataclasses import fields

import numpy as np

from wagopt.compiler.deck.cartesian.rock import Rock, read_rock
from wagopt.compiler.deck.cartesian.state import read_fluid, read_state
from wagopt.compiler.deck.header import Header
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.plan.reservoir import Grid, Reservoir


def read_reservoir(
    deck: Assembly,
    header: Header,
    first: tuple[Assembly, Reservoir] | None,
) -> tuple[Reservoir, Rock]:
    """It shares with the `first` realization the grid, fluid and state that they have in common."""
    rock = read_rock(deck, header)

    def as_first(section: str) -> bool:
        return first is not None and first[0].sections[section] == deck.sections[section]

    grid = first[1].grid if first and _same(first[1].grid, rock.grid) else rock.grid
    fluid = first[1].fluid if first and as_first("PROPS") else read_fluid(deck, header)
    if first and grid is first[1].grid and fluid is first[1].fluid and as_first("SOLUTION"):
        initial = first[1].initial
    else:
        initial = read_state(deck, header, grid, fluid)
    return Reservoir(
        grid=grid,
        fluid=fluid,
        initial=initial,
        pore_volume=rock.pore_volume,
        transmissibility=rock.transmissibility,
        permeability=rock.permeability,
        porosity=rock.porosity,
        well_index=(),
    ), rock


def _same(one: Grid, other: Grid) -> bool:
    names = [field.name for field in fields(Grid)]
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in names)
