"""The step of `auto`: the entries of one control share their noisy evidence."""

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.runtime.optimize.auto import tuning
from wagopt.runtime.optimize.covariance import Covariance


def pooled(space: ControlSpace, covariance: Covariance, uphill: Floats, scale: float) -> Floats:
    """Smoothed in time. As the step `scale` falls from 1 to 0, detail counts for more."""
    average = covariance.to_entries(covariance.moving_average(covariance.to_steps(uphill)))
    smooth = uphill + scale * (average - uphill)
    for series in space.series:
        if series.durations:
            # Their mean is fixed, and one grows at the expense of its neighbours.
            smooth[series.entries] = uphill[series.entries]
        else:
            smooth[series.entries] += tuning.SERIES_MEAN * scale * smooth[series.entries].mean()
    return smooth
