"""The fastest waves in a fluid, on which explicit transport chooses its steps."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.runtime.simulate.builtin.fluid.resampling import paired_rows
from wagopt.runtime.simulate.builtin.fluid.sampling import fill_cells
from wagopt.runtime.simulate.builtin.fluid.tables import SPEED_INTERVALS, SWEPT_INTERVALS, Tables
from wagopt.runtime.simulate.builtin.numerics.memory import Indices

_SAMPLES = 51  # along each saturation
_SATURATED = 1e30
# A steeper fractional flow is a sliver of the saturation range, which a front crosses at once.
_STEEPEST = 25.0


def fill_wave_speeds(tables: Tables, cells: Indices, swept: bool) -> None:
    """For the regions of some cells, unscaled.

    `swept` is whether a cell can only become as dry as its driest neighbour upstream.
    """
    kinds = np.zeros((1, 2))
    if tables.has_regions:
        kinds, first = np.unique(tables.regions[cells, :2], axis=0, return_index=True)
        cells, tables = cells[first], tables._replace(has_scaling=False)
    speed = np.zeros((len(tables.speed) // SPEED_INTERVALS, 2, SPEED_INTERVALS + 1))
    by_water = np.zeros((len(speed), SWEPT_INTERVALS + 1))
    for cell, region in zip(cells, kinds[:, 0].astype(int), strict=False):
        by_pressure, wetter = _wave_speeds(tables, int(cell))
        speed[region] = np.maximum(speed[region], by_pressure)
        by_water[region] = np.maximum(by_water[region], wetter if swept else wetter.max())
    tables.speed[:] = np.concatenate([paired_rows(*both) for both in speed])
    tables.swept_speed[:] = np.concatenate([paired_rows(one, one) for one in by_water])


def _wave_speeds(tables: Tables, cell: int) -> tuple[Floats, Floats]:
    """The viscous and gravity waves by pressure, and the viscous at each Sw or above."""
    connate = tables.regions[cell, 2] if tables.has_regions else tables.connate_water
    pressure = np.linspace(tables.lowest, tables.highest, SPEED_INTERVALS + 1)[:, None, None]
    step = (1.0 - connate) / (_SAMPLES - 1)
    sw = connate + step * np.arange(_SAMPLES)[:, None]
    states: list[tuple[Floats, float, float]] = [(np.zeros((1, 1)), 0.0, 0.0)]
    if tables.has_gas:
        sg = step * np.arange(_SAMPLES, dtype=np.float64)[None, :]
        surfactants = (0.0, 1.0) if tables.foam_strength else (0.0,)
        states += [(sg, _SATURATED, surfactant) for surfactant in surfactants]
    speeds = []
    for sg, dissolved, surfactant in states:
        possible = np.minimum(sg, 1.0 - sw)
        state = sw, possible, dissolved, _SATURATED, surfactant
        mobility = fill_cells(tables, cell, pressure, *state).mobility
        saturation = np.stack(np.broadcast_arrays(sw, 1 - sw - possible, possible), axis=-1)
        viscous = _viscous(mobility, saturation, step)
        speeds.append((viscous.max(axis=1), _gravity(mobility, step)))
    # Waves are slow where water has swept, which is where the flow is fastest.
    wetter = np.maximum.accumulate(viscous.max(axis=0)[::-1])[::-1]
    by_water = np.interp(np.linspace(0.0, 1.0, SWEPT_INTERVALS + 1), sw[:, 0], wetter)
    return np.max(speeds, axis=0), by_water


def _viscous(mobility: Floats, saturation: Floats, step: float) -> Floats:
    """By pressure and Sw: the largest eigenvalue of the fractional flows' Jacobian."""
    flow = mobility / np.maximum(mobility.sum(axis=-1, keepdims=True), 1e-30)
    with_water = np.diff(flow, axis=1, append=flow[:, -1:]) / step
    with_gas = np.diff(flow, axis=2, append=flow[:, :, -1:]) / step
    a, b, c, d = with_water[..., 0], with_gas[..., 0], with_water[..., 2], with_gas[..., 2]
    fastest = np.abs(a + d) / 2 + np.sqrt(np.abs((a - d) ** 2 / 4 + b * c))
    # No phase may leave faster than it is there, or a mass would turn negative.
    draining = (flow / np.maximum(saturation, step)).max(axis=-1)
    bound: Floats = np.maximum(np.minimum(fastest, _STEEPEST), draining).max(axis=2)
    return np.maximum(bound, 1.0)


def _gravity(mobility: Floats, step: float) -> Floats:
    """By pressure: the steepest slope of λ·λ'/(λ + λ'), against the most mobile other phase."""
    peak = mobility.max(axis=(1, 2), keepdims=True)
    other = np.maximum(np.roll(peak, 1, axis=-1), np.roll(peak, 2, axis=-1))
    counterflow = mobility * other / np.maximum(mobility + other, 1e-30)
    slopes = [np.abs(np.diff(counterflow, axis=axis)) for axis in (1, 2)]
    bound: Floats = np.max([s.max(axis=(1, 2, 3), initial=0.0) for s in slopes], axis=0) / step
    return bound
