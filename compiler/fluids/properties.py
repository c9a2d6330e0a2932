"""What a fluid's tables say at a pressure: how much dissolves, and what each phase weighs."""

from collections.abc import Callable

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.fluid import Fluid, PvtCurve


def by_region(
    quantity: Callable[..., Floats], fluids: tuple[Fluid, ...], region: Ints, *state: Floats
) -> Floats:
    """One of the functions here, with each cell's own fluid."""
    values = np.zeros(region.shape)
    for number, fluid in enumerate(fluids):
        if (mine := region == number).any():
            values[mine] = quantity(fluid, *(each[mine] for each in state))
    return values


def extended(x: Floats, nodes: Floats, values: Floats) -> Floats:
    """Linear interpolation that carries on beyond both ends."""
    inside: Floats = np.interp(x, nodes, values)
    if nodes.size == 1:
        return inside
    slope = np.diff(values) / np.diff(nodes)
    beyond = slope[0] * np.minimum(x - nodes[0], 0) + slope[-1] * np.maximum(x - nodes[-1], 0)
    return np.asarray(inside + beyond)


def shrinkage(curve: PvtCurve, pressure: Floats) -> Floats:
    """1/B, continued in a straight line past the ends of the table."""
    inverse = 1 / curve.volume_factor
    slope = np.diff(inverse) / np.diff(curve.pressure)
    left = np.clip(np.searchsorted(curve.pressure, pressure) - 1, 0, slope.size - 1)
    return inverse[left] + slope[left] * (pressure - curve.pressure[left])


def saturated_oil(fluid: Fluid, pressure: Floats) -> Floats:
    """The most Rs."""
    return np.maximum(extended(pressure, _bubble_points(fluid), fluid.dissolved_gas), 0)


def saturated_gas(fluid: Fluid, pressure: Floats) -> Floats:
    """The most Rv."""
    if fluid.gas is None or fluid.wet_gas is None:
        return np.zeros_like(pressure)
    return np.maximum(extended(pressure, fluid.gas.pressure, fluid.wet_gas.saturated), 0)


def water_density(fluid: Fluid, pressure: Floats) -> Floats:
    return fluid.water_density * shrinkage(fluid.water, pressure)


def oil_density(fluid: Fluid, pressure: Floats, dissolved: Floats) -> Floats:
    """Between two branches, oil is compared at the same height above its bubble point."""
    bubble_points, last = _bubble_points(fluid), len(fluid.oil) - 1
    excess = pressure - extended(dissolved, fluid.dissolved_gas, bubble_points)
    position = extended(dissolved, fluid.dissolved_gas, np.arange(last + 1.0))
    left = np.clip(np.floor(position), 0, max(last - 1, 0))
    inverse = np.zeros_like(pressure)
    for branch in range(int(left.min()), min(int(left.max()) + 1, last) + 1):
        share = np.where(left == branch, 1 - (position - branch), 1 + (position - branch))
        weight = share * ((left == branch) | (left == branch - 1))
        inverse += weight * shrinkage(fluid.oil[branch], bubble_points[branch] + excess)
    return (fluid.oil_density + dissolved * fluid.gas_density) * inverse


def gas_density(fluid: Fluid, pressure: Floats, vaporized: Floats) -> Floats:
    assert fluid.gas is not None
    if (wet := fluid.wet_gas) is None:
        return fluid.gas_density * shrinkage(fluid.gas, pressure)
    most = saturated_gas(fluid, pressure)
    fraction = np.divide(vaporized, most, out=np.ones_like(most), where=most > 0)
    row, down = _interval(fluid.gas.pressure, pressure)
    column, across = _interval(wet.fraction, fraction)
    above, below = (
        (1 - across) * wet.shrinkage[at, column] + across * wet.shrinkage[at, column + 1]
        for at in (row, row + 1)
    )
    inverse: Floats = (1 - down) * above + down * below
    return (fluid.gas_density + vaporized * fluid.oil_density) * inverse


def _interval(nodes: Floats, x: Floats) -> tuple[Ints, Floats]:
    left = np.clip(np.searchsorted(nodes, x) - 1, 0, nodes.size - 2)
    return left, (x - nodes[left]) / np.diff(nodes)[left]


def _bubble_points(fluid: Fluid) -> Floats:
    return np.array([curve.pressure[0] for curve in fluid.oil])
