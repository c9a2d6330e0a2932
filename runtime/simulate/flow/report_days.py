"""The days on which Flow's report steps end."""

from itertools import pairwise

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.plan import Plan
from wagopt.compiler.plan.schedule import FOLLOW

# Flow keeps time in whole seconds and reports it in single precision. Multiples of 675 s are
# exact in both, so a thousand steps still end on the last day.
TICK = 1 / 128  # days
_LONGEST_STEP = 30.0  # days
_MONTH = 31.0  # a deck's own steps stand up to this length
_FEWEST_STEPS = 48


def on_ticks(days: Floats, deck_days: Floats) -> Floats:
    """Each day as the nearest tick, or as the deck's own report day if one is as near."""
    after = np.searchsorted(deck_days, days - TICK / 2).clip(max=deck_days.size - 1)
    near = np.abs(deck_days[after] - days) <= TICK / 2
    return np.unique(np.where(near, deck_days[after], np.round(days / TICK) * TICK))


def report_days(plan: Plan, deck_days: Floats) -> Floats:
    """Days that do not move with the controls: a changing count of steps would be noise in NPV.

    A study that sets no well's target and no `time_step` adds no steps to its deck's.
    """
    edges = on_ticks(plan.controls.step_days, deck_days)
    edges = np.union1d(edges, deck_days[deck_days < edges[-1]])
    longest = plan.execution.max_step
    if longest is None and (plan.controls.layout.mode == FOLLOW).all():
        return edges
    usual = min(_LONGEST_STEP, edges[-1] / _FEWEST_STEPS)
    own = np.diff(deck_days, append=np.inf)[deck_days.searchsorted(edges[:-1], "right") - 1]
    limits = [longest or (_MONTH if length <= _MONTH else usual) for length in own]
    days = [
        np.linspace(start, end, max(1, int(np.ceil((end - start - TICK) / limit))) + 1)
        for (start, end), limit in zip(pairwise(edges), limits, strict=True)
    ]
    return on_ticks(np.concatenate(days), deck_days)
