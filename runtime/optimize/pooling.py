"""The step of `auto`: the entries of one control share their noisy evidence."""

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.runtime.optimize.covariance import Covariance

SERIES = 1.8  # the weight of the mean over the lifetime, at full breadth


def pooled(space: ControlSpace, covariance: Covariance, uphill: Floats, breadth: float) -> Floats:
    """Smoothed in time. As `breadth` falls from 1 to 0, detail counts for more."""
    average = covariance.to_entries(covariance.moving_average(covariance.to_steps(uphill)))
    smooth = uphill + breadth * (average - uphill)
    for series in space.series:
        if series.control == "half_cycle":
            # Neighbouring half-cycles inject different fluids, and their mean length is fixed.
            smooth[series.entries] = uphill[series.entries]
        else:
            smooth[series.entries] += SERIES * breadth * smooth[series.entries].mean()
    return smooth
