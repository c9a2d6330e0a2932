"""The PROPS section for a fluid's tables."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.eclipse.units import DeckUnits
from wagopt.compiler.plan.deck import Passage
from wagopt.compiler.plan.fluid import Fluid, PvtCurve, RelativePermeability
from wagopt.runtime.simulate.flow.syntax import columns, number, record, records


def is_live(fluid: Fluid) -> bool:
    return len(fluid.oil) > 1


def longest_table(fluid: Fluid) -> int:
    curves = [curve.pressure for curve in (*fluid.oil, fluid.gas) if curve]
    tables = fluid.water_oil, fluid.gas_oil, fluid.hysteresis and fluid.hysteresis.gas_oil
    saturations = [table.saturation for table in tables if table]
    return max(len(column) for column in (*curves, *saturations, fluid.dissolved_gas))


def fluid_passages(fluid: Fluid, units: DeckUnits, pressure: float) -> list[Passage]:
    """`pressure` is the reservoir's, where constant compressibilities are read off the curves."""
    densities = np.array([fluid.oil_density, fluid.water_density, fluid.gas_density])
    rock = columns(
        fluid.rock_pressure / units.pressure, fluid.rock_compressibility * units.pressure
    )
    imbibition = fluid.hysteresis
    passages = [
        record("DENSITY", columns(*densities / units.density)),
        record("ROCK", rock),
        _slightly_compressible("PVTW", fluid.water, units, pressure),
        _oil(fluid, units, pressure),
        _saturation_tables("SWOF", fluid.water_oil, imbibition.water_oil if imbibition else None),
    ]
    if fluid.gas and fluid.gas_oil:
        passages.append(dry_gas(fluid.gas, units))
        passages.append(
            _saturation_tables("SGOF", fluid.gas_oil, imbibition.gas_oil if imbibition else None)
        )
    if imbibition:
        model = 2 if imbibition.scanning == "killough" else 0
        passages.append(record("EHYSTR", f"1* {model} 1* {number(imbibition.modifier)} KR"))
    return passages


def live_oil(dissolved_gas: Floats, oil: tuple[PvtCurve, ...], units: DeckUnits) -> Passage:
    branches = zip(dissolved_gas * units.liquid / units.gas, oil, strict=True)
    return records("PVTO", (f"{number(rs)} {_curve(curve, units)}" for rs, curve in branches))


def dry_gas(gas: PvtCurve, units: DeckUnits) -> Passage:
    return record("PVDG", _curve(gas, units, units.liquid / units.gas))


def _oil(fluid: Fluid, units: DeckUnits, pressure: float) -> Passage:
    if is_live(fluid):
        return live_oil(fluid.dissolved_gas, fluid.oil, units)
    oil = fluid.oil[0]
    # Flow takes no table of oil that does not shrink or that thins; PVCDO can give such a curve.
    thins = np.diff(oil.viscosity) < -1e-12 * oil.viscosity[1:]
    if thins.any() or (np.diff(oil.volume_factor) >= 0).any():
        return _slightly_compressible("PVCDO", oil, units, pressure)
    return record("PVDO", _curve(oil, units))


def _curve(curve: PvtCurve, units: DeckUnits, volume_factor_unit: float = 1.0) -> str:
    return columns(
        curve.pressure / units.pressure, curve.volume_factor / volume_factor_unit, curve.viscosity
    )


def _slightly_compressible(
    keyword: str, curve: PvtCurve, units: DeckUnits, pressure: float
) -> Passage:
    upper = int(np.clip(np.searchsorted(curve.pressure, pressure), 1, len(curve.pressure) - 1))
    span = slice(upper - 1, upper + 1)
    pressures = curve.pressure[span] / units.pressure
    logs = np.log([curve.volume_factor[span], curve.viscosity[span]])
    volume_factor, viscosity = np.exp(logs.mean(axis=1))
    swelling, thickening = np.diff(logs)[:, 0] / np.diff(pressures)
    return record(
        keyword, columns(pressures.mean(), volume_factor, 0.0 - swelling, viscosity, thickening)
    )


def _saturation_tables(keyword: str, *tables: RelativePermeability | None) -> Passage:
    """Of drainage, and of any imbibition. They have no capillary pressure."""
    rows = [columns(t.saturation, t.phase, t.oil, 0 * t.saturation) for t in tables if t]
    return record(keyword, " /\n".join(rows))
