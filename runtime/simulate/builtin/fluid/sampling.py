"""The fluid at stated saturations: a reservoir's first masses, and the fastest waves in it."""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.runtime.simulate.builtin.fluid.mobility import mobilities
from wagopt.runtime.simulate.builtin.fluid.phases import flash, look_up_pvt, pore_factor
from wagopt.runtime.simulate.builtin.fluid.tables import (
    SPEED_INTERVALS,
    SWEPT_INTERVALS,
    Tables,
    paired_rows,
)
from wagopt.runtime.simulate.builtin.numerics.jit import entry
from wagopt.runtime.simulate.builtin.numerics.lanes import WIDTH, broadcast, minimum
from wagopt.runtime.simulate.builtin.numerics.memory import (
    Singles,
    gather,
    load,
    run,
    scatter,
    zeros,
)

_SAMPLES = 51  # along each saturation
_SATURATED = 1e30
# A steeper fractional flow is a sliver of the saturation range, which a front crosses at once.
_STEEPEST = 25.0


class Sample(NamedTuple):
    """By state, then by water, oil, gas and surfactant."""

    mass: Floats  # in a unit of reference pore volume
    mobility: Floats


def sample(tables: Tables, pressure: Floats, *state: Floats | float) -> Sample:
    """`state` is Sw, Sg, Rs and surfactant; all broadcast together."""
    columns = np.broadcast_arrays(pressure, *state)
    shape, count = columns[0].shape, columns[0].size
    pressures = zeros(count + WIDTH)
    states, mass, mobility = zeros(3, count + WIDTH, 4)
    pressures[:count] = columns[0].ravel()
    states[:count] = np.stack(columns[1:], axis=-1).reshape(count, 4)
    _fill(tables, pressures, states, mass, mobility)
    return Sample(*(rows[:count].reshape(*shape, 4).astype(float) for rows in (mass, mobility)))


@entry
def _fill(
    tables: Tables, pressures: Singles, states: Singles, masses: Singles, mobility: Singles
) -> None:
    for at in range(0, pressures.size - WIDTH, WIDTH):
        pressure = load(pressures, at)
        sw, sg, dissolved, surfactant = gather(states, run(at))
        pvt = look_up_pvt(tables, pressure)[0]
        dissolved, one = minimum(dissolved, pvt[2]), broadcast(1.0)
        oil_factor = flash(tables, (one, one, dissolved, one), pressure, pvt).oil_factor
        pores = pore_factor(tables, pressure)
        water, oil = pores * sw / pvt[0], pores * (1.0 - sw - sg) / oil_factor
        mass = water, oil, pores * sg / pvt[1] + dissolved * oil, surfactant * water
        scatter(masses, run(at), mass)
        phases = flash(tables, mass, pressure, pvt)
        scatter(mobility, run(at), mobilities(tables, phases, mass, pressure, pvt))


def fill_wave_speeds(tables: Tables) -> None:
    """Set the bounds on which explicit transport chooses its steps."""
    pressure = np.linspace(tables.lowest, tables.highest, SPEED_INTERVALS + 1)[:, None, None]
    step = (1.0 - tables.connate_water) / (_SAMPLES - 1)
    sw = tables.connate_water + step * np.arange(_SAMPLES)[:, None]
    states: list[tuple[Floats, float, float]] = [(np.zeros((1, 1)), 0.0, 0.0)]
    if tables.has_gas:
        sg = step * np.arange(_SAMPLES, dtype=np.float64)[None, :]
        surfactants = (0.0, 1.0) if tables.foam_strength else (0.0,)
        states += [(sg, _SATURATED, surfactant) for surfactant in surfactants]
    speeds = []
    for sg, dissolved, surfactant in states:
        possible = np.minimum(sg, 1.0 - sw)
        mobility = sample(tables, pressure, sw, possible, dissolved, surfactant).mobility[..., :3]
        saturation = np.stack(np.broadcast_arrays(sw, 1 - sw - possible, possible), axis=-1)
        viscous = _viscous(mobility, saturation, step)
        speeds.append((viscous.max(axis=1), _gravity(mobility, step)))
    tables.speed[:] = paired_rows(*np.max(speeds, axis=0))
    if not tables.has_gas:
        # Waves are slow where water has swept, which is where the flow is fastest.
        wetter = np.maximum.accumulate(viscous.max(axis=0)[::-1])[::-1]
        swept = np.interp(np.linspace(0.0, 1.0, SWEPT_INTERVALS + 1), sw[:, 0], wetter)
        tables.swept_speed[:] = paired_rows(swept, swept)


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
