"""One realization: a grid, its rock, its fluid and the state it starts in."""

from dataclasses import dataclass

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.aquifer import Aquifer
from wagopt.compiler.plan.economics import Economics
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.plan.operations import History, Operations


@dataclass(frozen=True, eq=False)
class CornerPoints:
    """COORD and ZCORN."""

    pillars: Floats  # (ny + 1, nx + 1, 2, 3): x, y and depth of two points on each
    depths: Floats  # (nz, ny, nx, 2, 2, 2): of each cell's corners, by their side along k, j and i


@dataclass(frozen=True, eq=False)
class Grid:
    """Cells in a logical box. Every array over them is (nz, ny, nx)."""

    active: Flags
    dx: Floats
    dy: Floats
    dz: Floats
    depth: Floats  # of the centres
    corners: CornerPoints | None = None  # None for level boxes


@dataclass(frozen=True, eq=False)
class Connections:
    """Pairs of active cells that are no neighbours by index: across faults and pinch-outs."""

    cells: Ints  # (n, 2): indices into the flattened box, the lower first; no pair comes twice
    transmissibility: Floats  # positive
    threshold_pressure: Floats


@dataclass(frozen=True, eq=False)
class Regions:
    """For each cell, which of `fluids` has its tables of each kind. Each kind counts from 0."""

    fluids: tuple[Fluid, ...]  # the first is `Reservoir.fluid`
    pvt: Ints  # volume factors, viscosities and densities
    saturation: Ints  # `water_oil`, `gas_oil`, `stone_exponent` and `hysteresis`
    rock: Ints  # `rock_pressure` and `rock_compressibility`


@dataclass(frozen=True, eq=False)
class Scaling:
    """A curve in each cell: `factor` × its table's value at interp(saturation, cell, table).

    The saturation is the table's own, of water or of gas. Beyond the end points the curve is flat.
    """

    cell: Floats  # (2 or 3, nz, ny, nx): end points that do not fall
    table: Floats  # the same points in the cell's table
    factor: Floats


@dataclass(frozen=True, eq=False)
class EndPoints:
    """End-point scaling, and what SWATINIT does to capillary pressure."""

    connate_water: Floats  # takes the place of the table's in the three-phase rule
    krw: Scaling
    krow: Scaling
    pcow: Scaling
    krg: Scaling | None  # None without gas, like the next two
    krog: Scaling | None
    pcog: Scaling | None
    imbibition: "EndPoints | None" = None  # of the tables in `Fluid.hysteresis`


@dataclass(frozen=True)
class DissolutionLimit:
    """DRSDT."""

    rate: float  # the most by which Rs may rise in a day
    free_gas_only: bool  # whether it holds only in cells with free gas


@dataclass(frozen=True, eq=False)
class InitialState:
    """Oil pressure and what fills the pores on day 0."""

    pressure: Floats
    water_saturation: Floats
    gas_saturation: Floats
    dissolved_gas: Floats
    vaporized_oil: Floats | None = None  # Rv, if the fluid has `wet_gas`
    composition: Floats | None = None  # (nz, ny, nx, components): of all that is not water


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
    connections: Connections | None = None
    # As `transmissibility`. A phase flows by what its potential difference has in excess of this.
    threshold_pressure: Floats | None = None
    regions: Regions | None = None  # None if `fluid` holds everywhere
    end_points: EndPoints | None = None
    dissolution_limit: DissolutionLimit | None = None
    aquifers: tuple[Aquifer, ...] = ()
    net_to_gross: Floats | None = None  # of a reservoir in the language, for writing its deck


@dataclass(frozen=True, eq=False)
class Realization:
    """A member of the ensemble."""

    name: str
    reservoir: Reservoir | None  # None for a deck that only Flow can run
    operations: Operations | None = None  # of a deck that the built-in simulator runs
    history: History | None = None  # likewise; the reservoir starts in its state on the first day
    weight: float = 1.0  # how likely it is, against the others
    economics: Economics | None = None  # of its price scenario
