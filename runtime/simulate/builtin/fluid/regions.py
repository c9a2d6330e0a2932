"""The full build's tables: every region's end to end, and what each cell has of its own."""

from collections.abc import Sequence

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.reservoir import EndPoints, Regions, Reservoir, Scaling
from wagopt.runtime.simulate.builtin.fluid.resampling import wet_gas_tables
from wagopt.runtime.simulate.builtin.fluid.tables import KROG, PCOW, Tables
from wagopt.runtime.simulate.builtin.grid.mesh import PaddedBox
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, as_rows, zeros

_BY_PVT = "pvt", "pvt_rise", "oil_volume", "oil_fluidity"
_BY_SATURATION = "speed", "swept_speed"
_MOST_STRETCH = 4.0  # a curve squeezed further is a sliver, which a front crosses at once


def regions_of(reservoir: Reservoir) -> Regions:
    """Also for a reservoir that has only one."""
    first = np.zeros(reservoir.pore_volume.shape, np.int64)
    return reservoir.regions or Regions((reservoir.fluid,), first, first, first)


def has_capillarity(reservoir: Reservoir) -> bool:
    """Whether any table has a capillary pressure."""
    curves = [c for fluid in regions_of(reservoir).fluids for c in (fluid.water_oil, fluid.gas_oil)]
    return any(curve is not None and curve.capillary_pressure is not None for curve in curves)


def has_water_zone(reservoir: Reservoir) -> bool:
    """Whether oil that dissolves gas lies beside cells that start with water alone."""
    water = reservoir.initial.water_saturation[reservoir.pore_volume > 0]
    return len(reservoir.fluid.oil) > 1 and bool((water > 0.999).any())


def join_regions(reservoir: Reservoir, each: Sequence[Tables], highest: float) -> Tables:
    """From the lean tables of each of a reservoir's fluids."""
    regions, fluid, limit = regions_of(reservoir), reservoir.fluid, reservoir.dissolution_limit
    active, ends = reservoir.pore_volume > 0, reservoir.end_points
    box = PaddedBox(*active.shape)
    pvt, saturation, rock = (
        np.where(active, index, 0) for index in (regions.pvt, regions.saturation, regions.rock)
    )
    by_pvt, by_saturation = slice(pvt.max() + 1), slice(saturation.max() + 1)

    def by_cell(index: Ints, *names: str) -> list[Floats]:
        return [np.array([getattr(tables, name) for tables in each])[index] for name in names]

    def rows(*columns: Floats | Ints) -> Singles:
        return as_rows(box.field(np.array(columns, float)).T)

    joined = {
        name: as_rows([getattr(tables, name) for tables in each[used]])
        for names, used in ((_BY_PVT, by_pvt), (_BY_SATURATION, by_saturation))
        for name in names
    }
    curves = np.concatenate([tables.curves for tables in each[by_saturation]], axis=1)
    vapor = gas_volume = gas_fluidity = zeros(1, 4)
    if fluid.wet_gas is not None:
        parts = zip(*(wet_gas_tables(f, highest) for f in regions.fluids[by_pvt]), strict=True)
        vapor, gas_volume, gas_fluidity = map(as_rows, parts)
    (connate,) = by_cell(saturation, "connate_water")
    scaling, steepness = zeros(1, 1, 1, 4), zeros(1)
    if ends is not None:
        scaling, steepness = _scaling(box, active, ends, connate)
        connate = np.where(active, ends.connate_water, 0.0)
    exponent = np.array([f.stone_exponent for f in regions.fluids])[saturation]
    weights = by_cell(pvt, "water_weight", "oil_weight", "gas_weight")
    water = by_cell(pvt, "water_fluidity", "water_fluidity_slope")
    return each[0]._replace(
        **joined,  # type: ignore[arg-type]
        curves=as_rows(curves).reshape(curves.shape),
        has_damping=True,
        has_regions=len(each) > 1 or ends is not None or fluid.stone_exponent != 1,
        regions=rows(saturation, pvt, connate, exponent),
        weights=rows(*weights, 0 * pvt),
        constants=rows(*water, *by_cell(rock, "rock_pressure", "rock_compressibility")),
        has_scaling=ends is not None,
        scaling=scaling,
        steepness=steepness,
        has_stone_1=fluid.three_phase == "stone1",
        has_stone_2=fluid.three_phase == "stone2",
        has_capillarity=has_capillarity(reservoir),
        has_wet_gas=fluid.wet_gas is not None,
        vapor=vapor,
        gas_volume=gas_volume,
        gas_fluidity=gas_fluidity,
        has_water_zone=has_water_zone(reservoir),
        has_dissolution_limit=limit is not None,
        dissolution_rate=float(limit.rate) if limit else 0.0,
        limits_free_gas_only=bool(limit and limit.free_gas_only),
    )


def _scaling(
    box: PaddedBox, active: Flags, ends: EndPoints, table_connate: Floats
) -> tuple[Singles, Singles]:
    """`Tables.scaling` and `Tables.steepness`."""
    curves = [ends.krw, ends.krg, ends.krow, ends.krog, ends.pcow, ends.pcog]
    if ends.imbibition:
        curves += [ends.imbibition.krg, ends.imbibition.krow]
    rows, steepness = zeros(len(curves), 2, box.size, 4), np.ones(active.shape)
    for number, curve in enumerate(curves):
        if curve is None:
            continue
        if number == KROG:
            curve = Scaling(
                curve.cell + ends.connate_water, curve.table + table_connate, curve.factor
            )
        cell, table = _three_points(curve.cell), _three_points(curve.table)
        slopes = np.diff(table, axis=0) / np.maximum(np.diff(cell, axis=0), 1e-6)
        columns = [[cell[1], table[1], *slopes], [table[0], table[2], curve.factor, curve.factor]]
        rows[number] = box.field(np.where(active, columns, 0.0)).transpose(0, 2, 1)
        if number < PCOW:
            stretch = np.minimum(slopes.max(axis=0), _MOST_STRETCH)
            steepness = np.fmax(steepness, stretch * np.maximum(curve.factor, 1.0))
    return rows, box.field(np.where(active, steepness, 0.0))


def _three_points(points: Floats) -> Floats:
    return points if len(points) == 3 else np.array([points[0], points.mean(axis=0), points[1]])
