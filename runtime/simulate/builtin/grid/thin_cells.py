"""Thin cells borrow pore volume from the thick ones above or below them.

A layer of a few centimetres passes on all that crosses it, so explicit transport would need
thousands of substeps there. Yet its fluids follow the thick neighbour's within the step anyway, and
it makes next to no difference which of the two holds them. Shorter steps borrow less.
"""

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.reservoir import Reservoir

_THIN = 0.03  # of the lender's pore volume: the most that a cell is brought up to
_MOST_LENT = 0.1  # of the lender's, in all
_MOST_CHANGED = 0.003  # of the lender's: a loan fills with the borrower's fluids, not the lender's
_SETTLING = 0.03  # bar/(m·cP): buoyancy times mobility, as of water in a light oil


def thickened(reservoir: Reservoir, days: float) -> Floats:
    """The pore volumes for time steps of so many days. Each column's sum is kept."""
    volume, initial = reservoir.pore_volume, reservoir.initial
    loan, lender = np.zeros(volume.shape), np.zeros(volume.shape, np.int64)
    for downwards in True, False:
        layer, link = _lenders(volume, reservoir.transmissibility[2], downwards)

        def difference(values: Floats, layer: Ints = layer) -> Floats:
            return np.nan_to_num(np.abs(np.take_along_axis(values, layer, 0) - values))

        thick = np.take_along_axis(volume, layer, 0)
        settles = link * difference(reservoir.grid.depth) * _SETTLING * days
        unlike = difference(initial.water_saturation) + difference(initial.gas_saturation)
        wanted = np.minimum(_THIN * thick, settles) - volume
        wanted = np.minimum(wanted, _MOST_CHANGED * thick / (unlike + 1e-9))
        loan, lender = np.maximum(wanted, loan), np.where(wanted > loan, layer, lender)
    at, lent = (lender, *np.indices(volume.shape)[1:]), np.zeros(volume.shape)
    np.add.at(lent, at, loan)
    granted = np.minimum(_MOST_LENT * volume / (lent + 1e-30), 1.0)
    volumes: Floats = volume + loan * granted[at] - lent * granted
    return volumes


def _lenders(volume: Floats, below: Floats, downwards: bool) -> tuple[Ints, Floats]:
    """For each cell, the layer of the last thick one on the way to it, and the weakest link."""
    count = len(volume)
    layer, link = np.indices(volume.shape)[0], np.zeros(volume.shape)
    for k in range(1, count) if downwards else range(count - 2, -1, -1):
        last = k - 1 if downwards else k + 1
        thick = np.take_along_axis(volume, layer[last][None], 0)[0]
        passes_on = (volume[last] < _THIN * thick) & (link[last] > 0)
        layer[k] = np.where(passes_on, layer[last], last)
        link[k] = np.minimum(below[min(k, last)], np.where(passes_on, link[last], np.inf))
    return layer, link
