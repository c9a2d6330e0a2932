"""The step of `auto`: controls that tend to want the same change share their noisy evidence."""

from string import digits

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.controls import ControlSpace
from wagopt.runtime.optimize.covariance import Covariance


def pooled(space: ControlSpace, covariance: Covariance, uphill: Floats, share: float) -> Floats:
    """Smoothed in time, plus `share` of its series' mean and of its peers' mean at that time."""
    series, peers, lengths = _groups(space)
    smooth = covariance.to_entries(covariance.moving_average(covariance.to_steps(uphill)))
    smooth += share * _mean_of(series, smooth)
    # Neighbouring half-cycles inject different fluids, and their mean length is fixed.
    smooth[lengths] = uphill[lengths]
    smooth += share * _mean_of(peers, smooth)
    return covariance.to_entries(covariance.to_steps(smooth))


def _groups(space: ControlSpace) -> tuple[Ints, Ints, Ints]:
    """Each entry's series and peer group, and the entries that are lengths of half-cycles.

    Peers are the same kind of control at the same time, in wells with the same kinds of control.
    """
    kinds: dict[int, set[str]] = {}
    for each in space.series:
        kinds.setdefault(each.well, set()).add(each.control.rstrip(digits))
    groups: dict[tuple[str, frozenset[str]], int] = {}
    series, peers, lengths = np.zeros((3, space.start.size), dtype=np.int64)
    for number, each in enumerate(space.series):
        key = each.control.rstrip(digits), frozenset(kinds[each.well])
        group = groups.setdefault(key, len(groups))
        series[each.entries] = number
        peers[each.entries] = group * space.step_days.size
        peers[each.entries] += space.step_days.searchsorted(each.start_day)
        lengths[each.entries] = each.control == "half_cycle"
    return series, peers, np.flatnonzero(lengths)


def _mean_of(groups: Ints, vector: Floats) -> Floats:
    return np.asarray(np.bincount(groups, vector)[groups] / np.bincount(groups)[groups])
