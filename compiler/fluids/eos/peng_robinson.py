"""One phase by Peng and Robinson's equation (1976; Robinson and Peng, 1978), for many at once."""

from typing import Any

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.composition import GAS_CONSTANT, EquationOfState

_ROOT_2 = np.sqrt(2.0)
_HEAVY = 0.49  # the acentric factor above which the correction of 1978 holds
_IMAGINARY = 1e-30


class Isotherm:
    """The equation at one temperature, by default the reservoir's."""

    def __init__(self, eos: EquationOfState, temperature: float | None = None) -> None:
        self.eos, self.temperature = eos, temperature or eos.temperature
        w, reduced = eos.acentric_factor, self.temperature / eos.critical_temperature
        slope = np.where(
            eos.corrected & (w > _HEAVY),
            np.polyval([0.016666, -0.164423, 1.48503, 0.379642], w),
            np.polyval([-0.26992, 1.54226, 0.37464], w),
        )
        root = np.abs(1 + slope * (1 - np.sqrt(reduced))) / reduced
        root = root * np.sqrt(eos.omega_a / eos.critical_pressure)
        # The dimensionless A and B of each pair and component, for each bar.
        self.attraction: Floats = np.outer(root, root) * (1 - eos.interaction)
        self.covolume: Floats = eos.omega_b / (eos.critical_pressure * reduced)
        self.rt = GAS_CONSTANT * self.temperature
        self.shift: Floats = eos.volume_shift * self.covolume * self.rt
        # Wilson's estimate of ln K at 1 bar.
        self.wilson: Floats = np.log(eos.critical_pressure) + 5.373 * (1 + w) * (1 - 1 / reduced)

    def log_fugacity_coefficients(self, x: Floats, pressure: Floats) -> Floats:
        return np.asarray(self._log_coefficients(x, pressure, self._compressibility(x, pressure)))

    def fugacity_slopes(self, x: Floats, pressure: Floats) -> Floats:
        """n·∂ln φi/∂nj, by the complex step."""
        z = self._compressibility(x, pressure)[..., None]
        moles = x[..., None, :] + _IMAGINARY * 1j * np.eye(x.shape[-1])
        moved, pressure = moles / moles.sum(axis=-1, keepdims=True), pressure[..., None]
        z = _refined(z, *self._mixed(moved, pressure))
        return np.asarray(self._log_coefficients(moved, pressure, z).imag / _IMAGINARY)

    def molar_volume(self, x: Floats, pressure: Floats) -> Floats:
        return np.asarray(self._compressibility(x, pressure) * self.rt / pressure - x @ self.shift)

    def density(self, x: Floats, pressure: Floats) -> Floats:
        return np.asarray(x @ self.eos.molar_mass / self.molar_volume(x, pressure))

    def _mixed(self, x: Any, pressure: Floats) -> tuple[Any, Any]:
        return (x @ self.attraction * x).sum(axis=-1) * pressure, x @ self.covolume * pressure

    def _compressibility(self, x: Floats, pressure: Floats) -> Floats:
        """The root of the cubic that has the least Gibbs energy."""
        a, b = self._mixed(x, pressure)
        third, linear, constant = (b - 1) / 3, a - b * (3 * b + 2), b * (b * b + b - a)
        p, q = linear / 3 - third * third, third * (linear / 2 - third * third) - constant / 2
        gap = q * q + p * p * p
        cube = np.cbrt(q + np.copysign(np.sqrt(np.abs(gap)), q))
        z = cube - p / cube - third
        if (three := gap < 0).any():
            z, a3, b3, radius = np.array(z), a[three], b[three], np.sqrt(-p[three])
            angle = np.arccos(np.clip(q[three] / radius**3, -1, 1)) / 3
            roots = 2 * radius * np.cos([angle, angle + 2 * np.pi / 3]) - third[three]
            roots = np.where(roots > b3, roots, roots[0])
            gibbs = roots - np.log(roots - b3) - _attraction_term(roots, a3, b3)
            z[three] = np.where(gibbs[1] < gibbs[0], roots[1], roots[0])
        return np.asarray(_refined(z, a, b))

    def _log_coefficients(self, x: Any, pressure: Floats, z: Any) -> Any:
        pull, own = x @ self.attraction, self.covolume / (x @ self.covolume)[..., None]
        a, b = self._mixed(x, pressure)
        z, free, term = (each[..., None] for each in (z, z - b, _attraction_term(z, a, b)))
        return own * (z - 1) - np.log(free) - term * (2 * pull * (pressure / a)[..., None] - own)


def _attraction_term(z: Any, a: Any, b: Any) -> Any:
    return a / (2 * _ROOT_2 * b) * np.log((z + (1 + _ROOT_2) * b) / (z + (1 - _ROOT_2) * b))


def _refined(z: Any, a: Any, b: Any) -> Any:
    """One step of Newton's method on the cubic."""
    linear = a - b * (3 * b + 2)
    value = ((z + b - 1) * z + linear) * z + b * (b * b + b - a)
    return z - value / ((3 * z + 2 * (b - 1)) * z + linear)
