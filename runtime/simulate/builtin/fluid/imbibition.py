"""What `Tables` gain with hysteresis, and the gas that a finished simulation has trapped."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.fluids.curves import critical_saturation, residual_oil_at, unscaled
from wagopt.compiler.plan.fluid import Fluid, RelativePermeability
from wagopt.compiler.plan.reservoir import EndPoints, Reservoir
from wagopt.runtime.simulate.builtin.fluid.regions import regions_of
from wagopt.runtime.simulate.builtin.fluid.tables import GAS, OIL, RISING, Tables
from wagopt.runtime.simulate.builtin.grid.mesh import PaddedBox
from wagopt.runtime.simulate.builtin.numerics.memory import Indices, Singles, zeros


def with_imbibition(tables: Tables, reservoir: Reservoir) -> Tables:
    """Every cell starts on its drainage curves."""
    if (hysteresis := reservoir.fluid.hysteresis) is None:
        return tables
    regions, active = regions_of(reservoir), reservoir.pore_volume > 0
    box = PaddedBox(*active.shape)

    def rows(columns: Floats) -> Singles:
        laid_out = zeros(*columns.shape[:-4], box.size, 4)
        laid_out[:] = box.field(np.where(active, columns, 0.0)).swapaxes(-1, -2)
        return laid_out

    drained, imbibed = _ends(reservoir, False), _ends(reservoir, True)
    ends = np.stack([drained[:, 0], imbibed[:, 0], drained[:, 1], imbibed[:, 1]], axis=1)
    scanning = zeros(4 if hysteresis.three_phase else 2, box.size, 4)
    scanning[[GAS, OIL]] = -1, 0, 1, 1
    wag = zeros(1, 4)
    if hysteresis.three_phase:
        scanning[RISING] = -1, 0, 0, 1
        models = [fluid.hysteresis and fluid.hysteresis.three_phase for fluid in regions.fluids]
        each = [(m.land, m.reduction, m.threshold, m.linear_fraction) for m in models if m]
        wag = rows(np.moveaxis(np.array(each)[regions.saturation], -1, 0))
    return tables._replace(
        has_hysteresis=True,
        killough=hysteresis.scanning == "killough",
        larsen_skauge=hysteresis.three_phase is not None,
        trapping_modifier=np.float32(hysteresis.modifier),  # type: ignore[arg-type]
        hysteresis_ends=rows(ends),
        wag_hysteresis=wag,
        scanning=scanning,
    )


def idle_hysteresis(tables: Tables) -> Tables:
    """Tables without hysteresis, in the types of those with it, so that one build serves both."""
    if tables.has_hysteresis:
        return tables
    return tables._replace(
        has_hysteresis=False,
        killough=False,
        larsen_skauge=False,
        trapping_modifier=np.float32(0),  # type: ignore[arg-type]
        hysteresis_ends=zeros(1, 1, 4),
        wag_hysteresis=zeros(1, 4),
        scanning=zeros(1, 1, 4),
    )


def steepening(reservoir: Reservoir) -> float:
    """How much shorter than drainage an imbibition curve is, and so how much steeper."""
    if reservoir.fluid.hysteresis is None:
        return 1.0
    active = reservoir.pore_volume > 0
    drained, imbibed = (
        np.diff(_ends(reservoir, way), axis=1)[..., active] for way in (False, True)
    )
    return float(np.clip(drained / np.maximum(imbibed, 1e-3), 1.0, 4.0).mean(axis=-1).max())


def trapped_gas_saturation(tables: Tables, reservoir: Reservoir, cells: Indices) -> Floats:
    """In the active cells: where their gas would stop flowing if it were displaced now."""
    if not tables.has_hysteresis:
        critical: Floats = _ends(reservoir, False)[GAS, 0][reservoir.pore_volume > 0]
        return critical
    _, offset, stretch, _ = tables.scanning[GAS, cells].astype(float).T
    if tables.larsen_skauge:
        return np.asarray(offset)
    return np.asarray((tables.hysteresis_ends[GAS, cells, 1] - offset) / stretch)


def _ends(reservoir: Reservoir, imbibing: bool) -> Floats:
    """(gas and oil, 2, nz, ny, nx): the saturations between which each phase's curve rises."""
    regions, scaled = regions_of(reservoir), reservoir.end_points
    by_region = np.array([_table_ends(fluid, imbibing) for fluid in regions.fluids])
    gas, water = np.moveaxis(by_region[regions.saturation], (-2, -1), (0, 1))
    if ends := _of_way(scaled, imbibing):
        gas, water = unscaled(gas, ends.krg) if ends.krg else gas, unscaled(water, ends.krow)
    return np.array([gas, 1 - water])


def _of_way(ends: EndPoints | None, imbibing: bool) -> EndPoints | None:
    return ends.imbibition if ends and imbibing else ends


def _table_ends(fluid: Fluid, imbibing: bool) -> tuple[tuple[float, float], tuple[float, float]]:
    """Oil's are water saturations."""
    tables = fluid.hysteresis if imbibing and fluid.hysteresis else fluid
    water: RelativePermeability = tables.water_oil
    gas = tables.gas_oil
    of_gas = (critical_saturation(gas), gas.saturation[-1]) if gas else (0.0, 1.0)
    return of_gas, (residual_oil_at(water), water.saturation[0])
