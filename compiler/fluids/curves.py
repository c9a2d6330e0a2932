"""Relative permeability and capillary pressure cell by cell, by region and with end points."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.fluid import Fluid, RelativePermeability
from wagopt.compiler.plan.reservoir import EndPoints, Scaling

_IMMOBILE = 1e-6  # TOLCRIT's default: a smaller relative permeability is not yet flow


@dataclass(frozen=True, eq=False)
class Curve:
    """One curve in each of some cells. Saturations may have leading axes."""

    tables: list[tuple[Floats, Floats]]  # saturation and value
    number: Ints  # of each cell's table
    scaling: tuple[Floats, Floats, Floats] | None  # as Scaling's fields

    def __call__(self, saturation: Floats) -> Floats:
        if self.scaling is None:
            return self._look_up(saturation, self.tables)
        cell, table, factor = self.scaling
        return factor * self._look_up(_mapped(saturation, cell, table), self.tables)

    @property
    def ends(self) -> tuple[Floats, Floats]:
        """The lowest and the highest saturation."""
        if self.scaling is not None:
            return self.scaling[0][0], self.scaling[0][-1]
        low, high = np.array([rows[[0, -1]] for rows, _ in self.tables])[self.number].T
        return low, high

    def inverse(self, value: Floats, sign: int) -> Floats:
        """The saturation at which a curve that rises (1) or falls (-1) has a value."""
        low, high = self.ends
        turned = [(sign * values, rows) for rows, values in self.tables]
        if self.scaling is None:
            inside = self._look_up(sign * value, turned)
        else:
            cell, table, factor = self.scaling
            unscaled = self._look_up(sign * value / np.where(factor == 0, 1, factor), turned)
            inside = _mapped(unscaled, table, cell)
        inside = np.where(sign * value >= sign * self(high), high, inside)
        return np.where(sign * value <= sign * self(low), low, inside)

    def _look_up(self, x: Floats, tables: list[tuple[Floats, Floats]]) -> Floats:
        found = np.zeros(x.shape)
        for number, table in enumerate(tables):
            mine = self.number == number
            found[..., mine] = np.interp(x[..., mine], *table)
        return found


@dataclass(frozen=True, eq=False)
class Curves:
    """The saturation tables of a grid."""

    fluids: tuple[Fluid, ...]
    region: Ints  # over the grid: which of `fluids` has each cell's tables
    end_points: EndPoints | None

    def of(self, name: str, cells: Ints | Flags) -> Curve:
        """The curve that has this name in EndPoints, in cells of the flattened grid."""
        tables = []
        for fluid in self.fluids:
            table = fluid.water_oil if name.endswith("w") else fluid.gas_oil
            assert table is not None
            if name.startswith("pc"):
                values = table.capillary_pressure
            else:
                values = table.oil if name.startswith("kro") else table.phase
            tables.append((table.saturation, 0 * table.saturation if values is None else values))
        scaling = None
        if self.end_points:
            whole = getattr(self.end_points, name)
            cell, own = (
                part.reshape(len(part), -1)[:, cells] for part in (whole.cell, whole.table)
            )
            scaling = cell, own, whole.factor.ravel()[cells]
        return Curve(tables, self.region.ravel()[cells], scaling)


def has_capillarity(fluids: tuple[Fluid, ...]) -> bool:
    tables = (table for fluid in fluids for table in (fluid.water_oil, fluid.gas_oil))
    return any(table and table.capillary_pressure is not None for table in tables)


def critical_saturation(table: RelativePermeability) -> float:
    """The highest at which the table's own phase does not flow."""
    return float(table.saturation[table.phase <= _IMMOBILE][-1])


def residual_oil_at(table: RelativePermeability) -> float:
    """The lowest saturation of the table's own phase at which oil does not flow."""
    return float(table.saturation[table.oil <= _IMMOBILE][0])


def unscaled(saturation: Floats, scaling: Scaling) -> Floats:
    """Each cell's saturation for its table's."""
    return _mapped(saturation, scaling.table, scaling.cell)


def _mapped(x: Floats, source: Floats, target: Floats) -> Floats:
    """Interpolation between points that differ from cell to cell."""
    mapped = np.broadcast_to(target[0], x.shape)
    for at in range(len(source) - 1):
        share = np.clip((x - source[at]) / np.maximum(source[at + 1] - source[at], 1e-12), 0, 1)
        mapped = mapped + share * (target[at + 1] - target[at])
    return mapped
