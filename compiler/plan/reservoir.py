"""One geology: a Cartesian grid, its rock, its fluid and the state it starts in."""

from dataclasses import dataclass

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.plan.operations import Operations


@dataclass(frozen=True, eq=False)
class Grid:
    """Boxes that each touch their six neighbours by index."""

    active: Flags
    dx: Floats
    dy: Floats
    dz: Floats
    depth: Floats  # of the centres


@dataclass(frozen=True, eq=False)
class InitialState:
    """Oil pressure and what fills the pores on day 0."""

    pressure: Floats
    water_saturation: Floats
    gas_saturation: Floats
    dissolved_gas: Floats


@dataclass(frozen=True, eq=False)
class Reservoir:
    """What the built-in simulator needs. Realizations share the objects they have in common."""

    grid: Grid
    fluid: Fluid
    initial: InitialState
    pore_volume: Floats  # at the rock's reference pressure; 0 in inactive cells
    # (3, nz, ny, nx) in m3·cP/(day·bar): to the next cell along x, y and z; 0 if there is none.
    transmissibility: Floats
    permeability: Floats  # (3, nz, ny, nx): along x, y and z
    porosity: Floats
    well_index: tuple[Floats, ...]  # per well and connection, valve open; as `transmissibility`


@dataclass(frozen=True, eq=False)
class Realization:
    """A member of the ensemble."""

    name: str
    reservoir: Reservoir | None  # None for a deck that only Flow can run
    operations: Operations | None = None  # of a deck that the built-in simulator runs
