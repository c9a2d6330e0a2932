"""From a fluid's tables, as its author spaced them, to `Tables`."""

import numpy as np

from wagopt.compiler.arrays import Flags, Floats
from wagopt.compiler.plan.fluid import Fluid, Foam, Miscibility, PvtCurve
from wagopt.runtime.simulate.builtin.fluid.tables import (
    DISSOLVED_GAS_INTERVALS,
    GRAVITY,
    LOWEST_PRESSURE,
    OIL_PRESSURE_INTERVALS,
    PRESSURE_INTERVALS,
    SATURATION_INTERVALS,
    SPEED_INTERVALS,
    SWEPT_INTERVALS,
    VAPORIZED_OIL_INTERVALS,
    Tables,
)
from wagopt.runtime.simulate.builtin.numerics.memory import Singles, as_rows, zeros

_Single = np.float32
_SUBSTEP = 0.04  # the saturation that a phase may gain or lose within a substep
_DRAINING = 0.02  # likewise, towards the steep end of a capillary curve


def resample(
    fluid: Fluid,
    foam: Foam | None,
    miscibility: Miscibility | None,
    datum: float,
    highest: float,
    most_gas: float,
) -> Tables:
    """Tables up to the pressure `highest` and the Rs `most_gas`, without their wave speeds."""
    pressure = np.linspace(LOWEST_PRESSURE, highest, PRESSURE_INTERVALS + 1)
    water_volume, water_fluidity = _volume_and_fluidity(*_sample(fluid.water, pressure))
    gas_volume, gas_fluidity = _volume_and_fluidity(*_sample(fluid.gas or fluid.water, pressure))
    saturated = _saturated_gas(fluid, pressure)
    pvt = np.column_stack([water_volume, gas_volume, saturated, gas_fluidity])
    oil_volume, oil_fluidity = _oil_surfaces(fluid, highest, most_gas)
    foam = foam or Foam(0.0, 0.0, 1.0, 0.0, 0.0, None)
    mixing = miscibility or Miscibility(0.0, 1.0, 0.0)
    transition = max(mixing.transition, 1e-3)
    span = highest - LOWEST_PRESSURE
    scalars = {
        "datum": datum,
        "lowest": LOWEST_PRESSURE - datum,
        "highest": highest - datum,
        "per_bar": 1 / span,
        "per_dissolved_gas": 1 / most_gas,
        "water_fluidity": np.interp(datum, pressure, water_fluidity),
        "water_fluidity_slope": (water_fluidity[-1] - water_fluidity[0]) / span,
        "connate_water": fluid.water_oil.saturation[0],
        "water_weight": GRAVITY * fluid.water_density,
        "oil_weight": GRAVITY * fluid.oil_density,
        "gas_weight": GRAVITY * fluid.gas_density,
        "rock_pressure": fluid.rock_pressure - datum,
        "rock_compressibility": fluid.rock_compressibility,
        "foam_strength": foam.strength,
        "foam_concentration": foam.concentration / foam.critical_concentration,
        "dry_out_saturation": foam.dry_out_saturation,
        "dry_out_sharpness": foam.dry_out_sharpness,
        "per_oil_limit": 1 / foam.oil_limit if foam.oil_limit else 0.0,
        "immiscible_pressure": mixing.pressure - transition - datum,
        "per_transition": 1 / transition,
        "mixing": mixing.mixing,
    }
    return Tables(
        pvt=as_rows(pvt[:-1]),
        pvt_rise=as_rows(np.diff(pvt, axis=0)),
        oil_volume=_bilinear_rows(oil_volume),
        oil_fluidity=_bilinear_rows(oil_fluidity),
        curves=_curves(fluid),
        speed=zeros(SPEED_INTERVALS, 4),
        swept_speed=zeros(SWEPT_INTERVALS, 4),
        has_gas=fluid.gas is not None,
        miscible=miscibility is not None,
        **{name: _Single(value) for name, value in scalars.items()},  # type: ignore[arg-type]
    )


def most_dissolved_gas(fluid: Fluid, highest: float) -> float:
    """The Rs that tables up to a pressure must reach."""
    pressure = np.linspace(LOWEST_PRESSURE, highest, PRESSURE_INTERVALS + 1)
    return max(float(_saturated_gas(fluid, pressure).max()), 1.0)


def wet_gas_tables(fluid: Fluid, highest: float) -> tuple[Singles, Singles, Singles]:
    """`vapor`, `gas_volume` and `gas_fluidity`."""
    gas, wet = fluid.gas, fluid.wet_gas
    assert gas is not None
    assert wet is not None

    pressure = np.linspace(LOWEST_PRESSURE, highest, PRESSURE_INTERVALS + 1)
    # Oil and gas are one phase at Rs·Rv = 1, which straight lines reach far beyond a table.
    critical = 0.9 / np.maximum(_saturated_gas(fluid, pressure), 1e-9)
    vapor = np.clip(_extended(pressure, gas.pressure, wet.saturated), 0.0, critical)
    pressure = np.linspace(LOWEST_PRESSURE, highest, OIL_PRESSURE_INTERVALS + 1)
    fraction = np.linspace(0.0, 1.0, VAPORIZED_OIL_INTERVALS + 1)
    hats = np.array([_extended(pressure, gas.pressure, hat) for hat in np.eye(gas.pressure.size)])
    shrinkage, over_viscosity = (
        hats.T @ [np.interp(fraction, wet.fraction, row) for row in table]
        for table in (wet.shrinkage, wet.shrinkage_over_viscosity)
    )
    volume, fluidity = _volume_and_fluidity(shrinkage, over_viscosity)
    return (
        paired_rows(vapor, vapor),
        _bilinear_rows(volume / volume[:, -1:]),
        _bilinear_rows(fluidity / fluidity[:, -1:]),
    )


def paired_rows(first: Floats, second: Floats) -> Singles:
    """Two curves as rows of value, rise, value, rise."""
    return as_rows(np.column_stack([first[:-1], np.diff(first), second[:-1], np.diff(second)]))


def _bilinear_rows(nodes: Floats) -> Singles:
    along, across = np.diff(nodes, axis=1), np.diff(nodes, axis=0)
    terms = nodes[:-1, :-1], along[:-1], across[:, :-1], np.diff(along, axis=0)
    return as_rows(np.stack(terms, axis=-1))


def _extended(x: Floats, nodes: Floats, values: Floats) -> Floats:
    """Linear interpolation that carries on beyond both ends."""
    left = np.clip(np.searchsorted(nodes, x) - 1, 0, nodes.size - 2)
    slope = np.diff(values) / np.diff(nodes)
    line: Floats = values[left] + slope[left] * (x - nodes[left])
    return line


def _sample(curve: PvtCurve, pressure: Floats) -> tuple[Floats, Floats]:
    """1/B and 1/(Bµ), the two that tables are linear in."""
    shrinkage = 1 / curve.volume_factor
    return (
        _extended(pressure, curve.pressure, shrinkage),
        _extended(pressure, curve.pressure, shrinkage / curve.viscosity),
    )


def _volume_and_fluidity(shrinkage: Floats, over_viscosity: Floats) -> tuple[Floats, Floats]:
    # Far outside its table a straight line can cross zero; no fluid does.
    shrinkage = np.maximum(shrinkage, 1e-3 * shrinkage.max())
    return 1 / shrinkage, np.maximum(over_viscosity, 1e-5 * over_viscosity.max()) / shrinkage


def _bubble_points(fluid: Fluid) -> Floats:
    return np.array([curve.pressure[0] for curve in fluid.oil])


def _saturated_gas(fluid: Fluid, pressure: Floats) -> Floats:
    if len(fluid.oil) == 1:
        return np.full_like(pressure, fluid.dissolved_gas[0] if fluid.gas else 0.0)
    return np.maximum(_extended(pressure, _bubble_points(fluid), fluid.dissolved_gas), 0.0)


def _oil_surfaces(fluid: Fluid, highest: float, most_gas: float) -> tuple[Floats, Floats]:
    """Bo and 1/µo over (pressure, Rs). Branches blend at equal height above their bubble points."""
    pressure = np.linspace(LOWEST_PRESSURE, highest, OIL_PRESSURE_INTERVALS + 1)[:, None]
    dissolved = np.linspace(0.0, most_gas, DISSOLVED_GAS_INTERVALS + 1)
    if len(fluid.oil) == 1:
        return _volume_and_fluidity(*_sample(fluid.oil[0], pressure + 0 * dissolved))
    bubble_points = _bubble_points(fluid)
    above = pressure - _extended(dissolved, fluid.dissolved_gas, bubble_points)
    blend = np.zeros((2, *above.shape))
    for curve, bubble_point, hat in zip(
        fluid.oil, bubble_points, np.eye(len(fluid.oil)), strict=True
    ):
        weight = _extended(dissolved, fluid.dissolved_gas, hat)
        near = weight != 0
        blend[:, :, near] += weight[near] * np.array(_sample(curve, bubble_point + above[:, near]))
    return _volume_and_fluidity(blend[0], blend[1])


def _curves(fluid: Fluid) -> Singles:
    saturation = np.linspace(0.0, 1.0, SATURATION_INTERVALS + 1)
    water, gas = fluid.water_oil, fluid.gas_oil or fluid.water_oil
    run = saturation - saturation[:, None]
    per_run, near = 1 / np.where(run == 0, np.inf, np.abs(run)), np.abs(run) <= _SUBSTEP

    def curve(nodes: Floats, values: Floats | None, reach: Flags, first: float = 0.0) -> Singles:
        """Its steepness is that of the steepest chord, since a tangent would miss a step nearby."""
        if values is None:
            return zeros(SATURATION_INTERVALS, 4)
        values = np.interp(saturation - first, nodes, values)
        return paired_rows(values, (np.abs(values - values[:, None]) * per_run * reach).max(axis=1))

    curves = [
        curve(water.saturation, water.phase, near),
        curve(gas.saturation, gas.phase, near),
        curve(water.saturation, water.oil, near),
        curve(gas.saturation, gas.oil, near, water.saturation[0]),
        curve(water.saturation, water.capillary_pressure, run >= -_DRAINING),
        curve(gas.saturation, gas.capillary_pressure, run <= _DRAINING),
    ]
    if imbibition := fluid.hysteresis:
        water, gas = imbibition.water_oil, imbibition.gas_oil or imbibition.water_oil
        curves += [curve(gas.saturation, gas.phase, near), curve(water.saturation, water.oil, near)]
    return as_rows(curves).reshape(len(curves), -1, 4)
