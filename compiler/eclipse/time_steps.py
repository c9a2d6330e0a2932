"""Days as the steps of a TSTEP."""

import numpy as np

from wagopt.compiler.arrays import Floats

_SECONDS = 86400
_EXACT = 675  # seconds: multiples of it are short decimals of a day


def steps_between(days: Floats) -> Floats:
    """Flow cuts each step down to whole seconds, which would put every later date a day back.

    So a step that has no short decimal is rounded up, by less than a tenth of a second.
    """
    seconds = np.maximum(np.diff(np.round(days * _SECONDS)), 1)
    steps = seconds / _SECONDS
    rounded: Floats = np.where(seconds % _EXACT == 0, steps, np.floor(steps * 1e6 + 1) / 1e6)
    return rounded
