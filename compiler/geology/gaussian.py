"""Stationary Gaussian fields on a map, by circulant embedding: no covariance matrix is formed."""

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.geology.map import Map

_MOST_PADDING = 2000  # cells; a range longer than this, or than twice the map, is met roughly


class GaussianField:
    """Zero mean, unit variance, and a spherical variogram along and across `azimuth`."""

    def __init__(self, area: Map, ranges: tuple[float, float], azimuth: float = 0.0) -> None:
        self._area = area
        x = _wrapped_lags(area.nx, area.dx, max(ranges))[None, :]
        y = _wrapped_lags(area.ny, area.dy, max(ranges))[:, None]
        along, across = area.turned(x, y, azimuth)
        lag = np.minimum(np.hypot(along / ranges[0], across / ranges[1]), 1.0)
        self._torus = lag.shape
        power = np.maximum(np.fft.fft2(1 - 1.5 * lag + 0.5 * lag**3).real, 0.0)
        self._amplitude = np.sqrt(power / power.mean())[:, : lag.shape[1] // 2 + 1]

    def draw(self, random: np.random.Generator) -> Floats:
        noise = np.fft.rfft2(random.standard_normal(self._torus))
        field = np.fft.irfft2(noise * self._amplitude, self._torus)
        return field[: self._area.ny, : self._area.nx].copy()


def _wrapped_lags(cells: int, size: float, reach: float) -> Floats:
    """Signed distances round a ring so long that no correlation gets round the back of it."""
    # Rounded, so that a study gives the same field in feet as in metres.
    padding = int(np.ceil(round(min(reach / size, 2 * cells, _MOST_PADDING), 6)))
    ring = max(cells, padding) + padding
    lags: Floats = np.fft.fftfreq(ring, 1 / ring) * size
    return lags
