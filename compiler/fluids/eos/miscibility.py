"""The minimum miscibility pressure, by Ahmadi and Johns's (2011) multiple mixing cells.

Gas meets oil again and again, each vapor moving on to the next liquid. The flood is miscible at a
pressure if one of the tie lines between them shrinks to nothing.
"""

from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.fluids.eos.flash import TRACE, is_unstable, rachford_rice
from wagopt.compiler.fluids.eos.laboratory import HIGHEST_PRESSURE, saturation_pressure
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.plan.composition import CompositionalFluid

_CONTACTS, _SUBSTITUTIONS = 40, 40
_APPROACH = 0.2  # a tie line nears its last length as the contacts to the minus this
_VANISHED = 0.03  # the length of a tie line, in mole fractions
_PRESSURES = 9  # in each of two rounds


class MinimumMiscibility(NamedTuple):
    """And the evidence for it."""

    pressure: float | None  # None if the flood is not miscible at any pressure in reach
    pressures: Floats
    tie_lines: Floats  # the shortest at each of those


def minimum_miscibility(fluid: CompositionalFluid) -> MinimumMiscibility:
    """With the first stream. It is never below the oil's own saturation pressure."""
    least = np.nan_to_num(saturation_pressure(fluid.eos, fluid.oil[None]).pressure[0])
    pressures = np.geomspace(max(least, 30.0), HIGHEST_PRESSURE, _PRESSURES)
    lengths = shortest_tie_lines(fluid, pressures)
    if lengths.all():
        return MinimumMiscibility(None, pressures, lengths)
    if (first := int(lengths.argmin())) == 0:
        return MinimumMiscibility(float(pressures[0]), pressures[:1], lengths[:1])
    start = max(first - 2, 0)
    finer = np.linspace(pressures[start], pressures[first], 2 * _PRESSURES)
    pressures = np.append(pressures[:start], finer)
    lengths = np.concatenate([lengths[:start], shortest_tie_lines(fluid, finer[:-1]), [0.0]])
    end = int(lengths.argmin()) + 1
    pressures, lengths, found = pressures[:end], lengths[:end], pressures[end - 1]
    if end > 2 and lengths[-2] < lengths[-3]:
        # Near a critical point the square of a tie line is straight in pressure.
        rest = lengths[-2] ** 2 / (lengths[-3] ** 2 - lengths[-2] ** 2)
        found = min(found, pressures[-2] + rest * (pressures[-2] - pressures[-3]))
    return MinimumMiscibility(float(found), np.append(pressures[:-1], found), lengths)


def is_miscible(fluid: CompositionalFluid, pressure: float) -> bool:
    """Far quicker than finding the least pressure at which it is."""
    at = np.array([pressure])
    return not (
        is_unstable(Isotherm(fluid.eos), fluid.oil, at)[0] or shortest_tie_lines(fluid, at)[0]
    )


def shortest_tie_lines(fluid: CompositionalFluid, pressures: Floats) -> Floats:
    """At each pressure, after endless contacts; 0 where one vanishes."""
    isotherm, shortest = Isotherm(fluid.eos), np.zeros(pressures.size)
    at, halfway = np.arange(pressures.size), shortest
    gas, oil = (
        np.tile(np.maximum(z, TRACE), (at.size, 1, 1)) for z in (fluid.streams[0], fluid.oil)
    )
    vapors, liquids = gas, oil
    log_k = 0.5 * isotherm.wilson * np.ones(oil.shape)
    log_k -= (log_k * (gas + oil) / 2).sum(axis=-1, keepdims=True)
    for contact in range(1, _CONTACTS + 1):
        mixtures = (vapors + liquids) / 2
        x, y, log_k = _tie_lines(isotherm, mixtures, pressures[at, None], log_k)
        lengths = np.sqrt(((y - x) ** 2).sum(axis=-1)).min(axis=1)
        left = lengths > _VANISHED
        shortest[at] = np.where(left, lengths, 0.0)
        at, x, y, log_k = at[left], x[left], y[left], log_k[left]
        if contact == _CONTACTS // 2:
            halfway = shortest.copy()
        if not at.size:
            break
        vapors, liquids = np.hstack([gas[at], y]), np.hstack([x, oil[at]])
        log_k = np.hstack([log_k[:, :1], (log_k[:, 1:] + log_k[:, :-1]) / 2, log_k[:, -1:]])
    return np.maximum(shortest - np.maximum(halfway - shortest, 0) / (2**_APPROACH - 1), 0.0)


def _tie_lines(
    isotherm: Isotherm, z: Floats, pressure: Floats, log_k: Floats
) -> tuple[Floats, Floats, Floats]:
    """Through mixtures, which may lie on their extensions. Where there is none, both ends are z."""
    shape = z.shape
    p, z = np.broadcast_to(pressure, shape[:-1]).ravel(), z.reshape(-1, shape[-1])
    log_k, ends, at = log_k.reshape(z.shape).copy(), np.array([z, z]), np.arange(len(z))
    for _ in range(_SUBSTITUTIONS):
        ends[:, at] = z[at]
        at = at[np.minimum(log_k[at].max(axis=1), -log_k[at].min(axis=1)) > 1e-3]
        k = np.exp(log_k[at])
        x = z[at] / np.maximum(1 + rachford_rice(z[at], k)[:, None] * (k - 1), 1e-30)
        both = np.array([x, k * x])
        ends[:, at] = both = both / both.sum(axis=-1, keepdims=True)
        liquid, vapor = isotherm.log_fugacity_coefficients(both, p[at])
        step = liquid - vapor - log_k[at]
        log_k[at] += step
        at = at[(both.sum(axis=0) * step**2).sum(axis=1) > 1e-7]
        if not at.size:
            break
    return ends[0].reshape(shape), ends[1].reshape(shape), log_k.reshape(shape)
