"""Analytic aquifers.

Each drives water into a cell by the difference between its own pressure, carried to the cell's
depth by `water_density`, and the pressure of the cell's water.
"""

from dataclasses import dataclass

from wagopt.compiler.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class CarterTracy:
    """AQUCT."""

    time_constant: float  # days
    influx_constant: float  # m3/bar
    time: Floats  # the influence table, dimensionless; linear between its rows and beyond its ends
    pressure: Floats


@dataclass(frozen=True, eq=False)
class Fetkovich:
    """AQUFETP. Its pressure falls by the water that has left over `capacity`."""

    productivity: float  # m3/(day·bar)
    capacity: float  # m3/bar: its volume times its compressibility


@dataclass(frozen=True, eq=False)
class Aquifer:
    """An aquifer and the cells that it feeds."""

    model: CarterTracy | Fetkovich
    cells: Ints  # active, as indices into the flattened box; none comes twice
    shares: Floats  # of the influx
    depth: float
    pressure: float  # at `depth` on day 0
    water_density: float  # in the aquifer
