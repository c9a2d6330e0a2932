"""AQUCT and AQUFETP, and the cells that AQUANCON joins them to."""

import numpy as np

from wagopt.compiler import limits
from wagopt.compiler.arrays import Floats
from wagopt.compiler.deck.includes import Assembly
from wagopt.compiler.deck.keyword import beyond_builtin
from wagopt.compiler.deck.model.grid.multipliers import face_of
from wagopt.compiler.deck.model.grid.rock import Rock
from wagopt.compiler.eclipse.items import Record
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.fluids.curves import Curves
from wagopt.compiler.fluids.properties import by_region, extended, shrinkage, water_density
from wagopt.compiler.fluids.table import Table
from wagopt.compiler.plan.aquifer import Aquifer, CarterTracy, Fetkovich
from wagopt.compiler.plan.fluid import Fluid
from wagopt.compiler.plan.reservoir import InitialState, Regions
from wagopt.compiler.reservoir.connections import DARCY
from wagopt.compiler.reservoir.geometry.cells import cell_name, first_cell
from wagopt.compiler.reservoir.hydrostatic import GRAVITY
from wagopt.compiler.reservoir.influence import infinite_aquifer
from wagopt.dsl.diagnostics import StudyError

_SECTIONS = ("GRID", "PROPS", "SOLUTION")


def read_aquifers(
    deck: Assembly,
    rock: Rock,
    regions: Regions,
    curves: Curves,
    initial: InitialState,
    units: DeckUnits,
) -> tuple[Aquifer, ...]:
    records: dict[int, Record] = {}
    for record in (
        each for name in ("AQUCT", "AQUFETP") for each in deck.records(name, *_SECTIONS)
    ):
        if (
            records.setdefault(number := record.required(0, "aquifer").integer(), record)
            is not record
        ):
            raise StudyError.at(record.place, f"aquifer {number} is defined twice")
    owner, weight = _connect(deck, rock, list(records), units)
    aquifers = []
    for number, record in records.items():
        if not (cells := np.flatnonzero((owner == number) & (weight > 0))).size:
            message = f"AQUANCON joins aquifer {number} to no outer face of an active cell"
            raise StudyError.at(record.place, message)
        shares = weight.ravel()[cells] / weight.ravel()[cells].sum()
        depth = record.number(1, "datum depth") * units.length
        if record[2]:
            pressure = record.positive(2, "pressure") * units.pressure
        else:
            capillary = curves.of("pcow", cells)(initial.water_saturation.ravel()[cells])
            own = initial.pressure.ravel()[cells] - capillary
            density = by_region(water_density, regions.fluids, regions.pvt.ravel()[cells], own)
            heads = GRAVITY * density * (rock.grid.depth.ravel()[cells] - depth)
            pressure = float(shares @ (own - heads))
        fluid = _water_table(record, rock, regions)
        model: CarterTracy | Fetkovich
        if record.keyword.text == "AQUCT":
            model = _carter_tracy(deck, record, fluid, pressure, units)
        else:
            size = units.liquid / units.pressure
            capacity = record.positive(3, "volume") * record.positive(4, "compressibility")
            model = Fetkovich(record.positive(5, "productivity") * size, capacity * size)
        weighs = float(water_density(fluid, np.array(pressure)))
        aquifers.append(Aquifer(model, cells, shares, depth, pressure, weighs))
    return tuple(aquifers)


def _connect(
    deck: Assembly, rock: Rock, numbers: list[int], units: DeckUnits
) -> tuple[Floats, Floats]:
    """Each cell's aquifer, and its influx coefficient."""
    grid = rock.grid
    owner, weight = np.full(grid.active.shape, np.nan), np.zeros(grid.active.shape)
    for record in deck.records("AQUANCON", *_SECTIONS):
        if (number := record.required(0, "aquifer").integer()) not in numbers:
            raise StudyError.at(record.place, f"no AQUCT or AQUFETP defines aquifer {number}")
        face = face_of(record.required(7, "face"))
        axis = "XYZ".index(face[0])
        beyond = np.roll(np.pad(grid.active, 1), 1 if "-" in face else -1, 2 - axis)[
            1:-1, 1:-1, 1:-1
        ]
        chosen = np.zeros_like(grid.active)
        chosen[rock.arrays.box(record, 1)] = True
        chosen &= grid.active
        if (inner := record[10]) and inner.text.upper().startswith("Y") and (chosen & beyond).any():
            raise beyond_builtin(inner.place, "an aquifer on faces between active cells (AQUANCON)")
        chosen &= ~beyond
        if (taken := chosen & ~np.isnan(owner) & (owner != number)).any():
            what = f"two aquifers in {cell_name(first_cell(taken))} (AQUANCON)"
            raise beyond_builtin(record.place, what)
        area = np.prod(np.delete([grid.dx, grid.dy, grid.dz], axis, axis=0), axis=0)
        given = record.not_negative(8, "influx coefficient", 0) * units.length**2
        # As in Flow, a cell's second face adds only a coefficient that is written out.
        total = np.where(owner == number, weight + given, given if record[8] else area)
        weight[chosen], owner[chosen] = (
            total[chosen] * record.not_negative(9, "multiplier", 1),
            number,
        )
    return owner, weight


def _water_table(record: Record, rock: Rock, regions: Regions) -> Fluid:
    number = record.number(9 if record.keyword.text == "AQUCT" else 6, "water table", 1)
    if not (users := rock.grid.active & (rock.arrays["PVTNUM"] == number)).any():
        what = f"an aquifer with a PVTW table that no cell has ({record.keyword.text})"
        raise beyond_builtin(record.place, what)
    return regions.fluids[int(regions.pvt[first_cell(users)])]


def _carter_tracy(
    deck: Assembly, record: Record, fluid: Fluid, pressure: float, units: DeckUnits
) -> CarterTracy:
    compressibility = record.positive(5, "compressibility") / units.pressure
    radius = record.positive(6, "inner radius") * units.length
    storage = record.positive(4, "porosity", 1) * compressibility * radius**2
    height = record.positive(7, "thickness") * units.length
    water, at = fluid.water, np.array(pressure)
    viscosity = shrinkage(water, at) / extended(
        at, water.pressure, 1 / (water.volume_factor * water.viscosity)
    )
    return CarterTracy(
        float(viscosity * storage / (DARCY * record.positive(3, "permeability"))),
        float(np.radians(record.positive(8, "angle", 360)) * height * storage),
        *_influence(deck, record),
    )


def _influence(deck: Assembly, record: Record) -> tuple[Floats, Floats]:
    """The first table is that of an infinite aquifer, and AQUTAB has the others."""
    number = int(record.positive(10, "influence table", 1))
    if number == 1:
        return infinite_aquifer()
    keyword = deck.last("PROPS", "AQUTAB")
    tables = []
    if keyword:
        scanner = keyword.scanner()
        while not scanner.at_end():
            tables.append(scanner.numbers(keyword.item, 2 * limits.TABLE_ROWS))
    if not 2 <= number <= len(tables) + 1:
        raise StudyError.at(record.place, f"AQUTAB has no influence table {number}")
    table = Table(tables[number - 2], ("time", "pressure"), rows=2)
    return table["time"], table["pressure"]
