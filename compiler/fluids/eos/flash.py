"""Michelsen's (1982) stability test and two-phase flash, for many mixtures at once.

Both go downhill in Gibbs energy: by substitution at first, then by Newton's method, which is what
converges near a critical point. The built-in simulator's faster flash is tested against this one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.fluids.eos.peng_robinson import Isotherm
from wagopt.compiler.plan.composition import EquationOfState

TRACE = 1e-20  # stands in for a component that is absent
_SUBSTITUTIONS, _MOST_ITERATIONS, _HALVINGS = 4, 100, 30
_TOLERANCE = 1e-9  # of ln fugacity
_UNSTABLE = -1e-10  # the tangent-plane distance below which a mixture splits


class FlashError(ArithmeticError):
    """A flash did not converge."""


class Split(NamedTuple):
    """A mixture at equilibrium. One phase is both `liquid` and `vapor`."""

    two_phases: Flags
    vapor_fraction: Floats  # by moles; of one phase, 1 if it is above its pseudo-critical point
    liquid: Floats
    vapor: Floats


def pseudo_critical_temperature(eos: EquationOfState, x: Floats) -> Floats:
    """By Li's (1971) rule. Of two phases, the liquid has the higher."""
    volumes = x * eos.critical_volume
    return np.asarray(volumes @ eos.critical_temperature / volumes.sum(axis=-1))


def flash(isotherm: Isotherm, mixtures: Floats, pressure: Floats | float) -> Split:
    """Mixtures and pressures broadcast together."""
    z, p, shape = _in_rows(mixtures, pressure)
    distance, trial = _least_distance(isotherm, z, p)
    two, eos = distance < _UNSTABLE, isotherm.eos
    fraction = (pseudo_critical_temperature(eos, z) < isotherm.temperature).astype(float)
    liquid, vapor = z.copy(), z.copy()
    if two.any():
        share, x, y = _split(isotherm, z[two], p[two], trial[two] - np.log(z[two]))
        turned = pseudo_critical_temperature(eos, x) < pseudo_critical_temperature(eos, y)
        fraction[two] = np.where(turned, 1 - share, share)
        liquid[two], vapor[two] = np.where(turned[:, None], (y, x), (x, y))
    liquid, vapor = (each.reshape(*shape, -1) for each in (liquid, vapor))
    return Split(two.reshape(shape), fraction.reshape(shape), liquid, vapor)


def is_unstable(isotherm: Isotherm, mixtures: Floats, pressure: Floats) -> Flags:
    z, p, shape = _in_rows(mixtures, pressure)
    return (_least_distance(isotherm, z, p)[0] < _UNSTABLE).reshape(shape)


def mixture_volume(isotherm: Isotherm, split: Split, pressure: Floats) -> Floats:
    """Of a kmol."""
    liquid, vapor = (isotherm.molar_volume(x, pressure) for x in (split.liquid, split.vapor))
    return liquid + split.vapor_fraction * (vapor - liquid)


def rachford_rice(z: Floats, k: Floats) -> Floats:
    """The vapor fraction, which may lie outside 0..1. Some K must lie on each side of 1."""
    excess = k - 1
    first, last = -1 / excess.max(axis=-1), -1 / excess.min(axis=-1)
    low, high, share = first, last, np.full(first.shape, 0.5)
    for _ in range(_MOST_ITERATIONS):
        terms = excess / (1 + share[..., None] * excess)
        value, slope = (z * terms).sum(axis=-1), (z * terms * terms).sum(axis=-1)
        low, high = np.where(value > 0, share, low), np.where(value > 0, high, share)
        # Multiplied by the distances to both poles, the function is nearly straight.
        step = value / (slope - value * (1 / (share - first) - 1 / (last - share)))
        settled = np.abs(step) <= 1e-13 * (1 + np.abs(share))
        inside = settled | ((share + step > low) & (share + step < high))
        share = np.where(inside, share + step, (low + high) / 2)
        if (settled | (high - low < 1e-13)).all():
            break
    return share


def _in_rows(mixtures: Floats, pressure: Floats | float) -> tuple[Floats, Floats, tuple[int, ...]]:
    shape, count = np.broadcast_shapes(mixtures.shape[:-1], np.shape(pressure)), mixtures.shape[-1]
    z = np.maximum(np.broadcast_to(mixtures, (*shape, count)).reshape(-1, count), TRACE)
    return z / z.sum(axis=1, keepdims=True), np.broadcast_to(pressure, shape).ravel(), shape


def _least_distance(isotherm: Isotherm, z: Floats, p: Floats) -> tuple[Floats, Floats]:
    """The least tangent-plane distance from four trial phases, and ln of its mole numbers."""
    wilson = isotherm.wilson - np.log(p)[:, None]
    starts = np.log(z) + np.multiply.outer([1, -1, 1 / 3, -1 / 3], wilson)
    plane = np.log(z) + isotherm.log_fugacity_coefficients(z, p)
    plane, p = np.tile(plane, (len(starts), 1)), np.tile(p, len(starts))

    def energy(u: Floats, at: Ints) -> tuple[Floats, Floats]:
        moles = np.exp(u)
        slope = u + isotherm.log_fugacity_coefficients(_fractions(moles), p[at]) - plane[at]
        return 1 + (moles * (slope - 1)).sum(axis=1), slope

    def curvature(u: Floats, at: Ints) -> tuple[Floats, Floats]:
        moles = np.exp(u)
        slopes = isotherm.fugacity_slopes(_fractions(moles), p[at])
        return slopes / moles.sum(axis=1)[:, None, None], np.sqrt(moles)

    def substitute(u: Floats, slope: Floats, at: Ints) -> Floats:
        return u - slope

    found, distance = _descend(starts.reshape(plane.shape), energy, curvature, substitute)
    distance, each = distance.reshape(len(starts), -1), np.arange(len(z))
    best = distance.argmin(axis=0)
    return distance[best, each], found.reshape(starts.shape)[best, each]


def _split(
    isotherm: Isotherm, z: Floats, p: Floats, log_k: Floats
) -> tuple[Floats, Floats, Floats]:
    """The unknowns are the logarithms of each component's moles in one phase over the other."""

    def phases(u: Floats, at: Ints) -> Floats:
        return np.asarray(z[at] / (1 + np.exp([u, -u])))

    def energy(u: Floats, at: Ints) -> tuple[Floats, Floats]:
        x = _fractions(moles := phases(u, at))
        potential = np.log(x) + isotherm.log_fugacity_coefficients(x, p[at])
        return (moles * potential).sum(axis=(0, 2)), potential[1] - potential[0]

    def curvature(u: Floats, at: Ints) -> tuple[Floats, Floats]:
        moles = phases(u, at)
        slopes = isotherm.fugacity_slopes(_fractions(moles), p[at]) - 1
        slopes = (slopes / moles.sum(axis=2)[..., None, None]).sum(axis=0)
        return slopes, np.sqrt(moles[0] * moles[1] / z[at])

    def balanced(log_k: Floats, at: Ints) -> Floats:
        with np.errstate(all="ignore"):
            share = np.nan_to_num(rachford_rice(z[at], np.exp(log_k)), nan=0.5)
        share = np.clip(share, 1e-12, 1 - 1e-12)[:, None]
        return np.asarray(log_k + np.log(share / (1 - share)))

    def substitute(u: Floats, slope: Floats, at: Ints) -> Floats:
        totals = phases(u, at).sum(axis=2, keepdims=True)
        return balanced(u - np.log(totals[1] / totals[0]) - slope, at)

    everywhere = np.arange(len(z))
    found, _ = _descend(balanced(log_k, everywhere), energy, curvature, substitute)
    moles = phases(found, everywhere)
    liquid, vapor = _fractions(moles)
    return moles[1].sum(axis=1), liquid, vapor


def _descend(
    u: Floats,
    energy: Callable[[Floats, Ints], tuple[Floats, Floats]],
    curvature: Callable[[Floats, Ints], tuple[Floats, Floats]],
    substitute: Callable[[Floats, Floats, Ints], Floats],
) -> tuple[Floats, Floats]:
    """Each row's minimum, and its energy there.

    `energy` also gives its slope by moles. `curvature` gives the Hessian without its ideal
    diagonal, and the scale that makes that diagonal 1.
    """
    value, slope = energy(u, np.arange(len(u)))
    for iteration in range(_MOST_ITERATIONS):
        at = np.flatnonzero(~(np.abs(slope).max(axis=1) < _TOLERANCE))
        if not at.size:
            return u, value
        if not np.isfinite(slope).all():
            break
        if iteration < _SUBSTITUTIONS or iteration % 10 == 0:
            u[at] = substitute(u[at], slope[at], at)
            value[at], slope[at] = energy(u[at], at)
            continue
        step = _newton_step(slope[at], *curvature(u[at], at))
        for _ in range(_HALVINGS):
            lower, new_slope = energy(u[at] + step, at)
            better = lower <= value[at] + 1e-13 * (1 + np.abs(value[at]))
            u[at[better]] += step[better]
            value[at[better]], slope[at[better]] = lower[better], new_slope[better]
            at, step = at[~better], step[~better] / 2
            if not at.size:
                break
    raise FlashError("a flash did not converge")


def _newton_step(slope: Floats, coupling: Floats, scale: Floats) -> Floats:
    """Where the Hessian is not positive, it is raised until it is."""
    unit = np.eye(slope.shape[1])
    hessian = unit + coupling * scale[:, :, None] * scale[:, None, :]
    lift = np.maximum(1e-12 - 1.5 * np.linalg.eigvalsh(hessian)[:, :1], 0.0)
    scaled = np.linalg.solve(hessian + lift[..., None] * unit, -(scale * slope)[..., None])
    # Put back into the equations, so that traces keep their digits.
    step = -(slope + (coupling @ (scale[..., None] * scaled))[..., 0]) / (1 + lift)
    return np.asarray(step / np.maximum(np.abs(step).max(axis=1, keepdims=True) / 4, 1.0))


def _fractions(moles: Floats) -> Floats:
    return np.asarray(moles / moles.sum(axis=-1, keepdims=True))
