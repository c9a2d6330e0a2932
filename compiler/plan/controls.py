"""The control vector, and the schedule that each value of it stands for."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Floats, Ints
from wagopt.compiler.plan.layout import Layout
from wagopt.compiler.plan.schedule import FOLLOW, Schedule

LOGIT_LIMIT = 7.0


@dataclass(frozen=True, eq=False)
class Series:
    """One varied control of one well through time: a run of entries in the vector."""

    well: int
    control: str  # as in a controls file (`bhp`, `gas_rate`, `icv2`), or `half_cycle`
    entries: slice
    start_day: Floats  # per entry, under the study's starting half-cycles
    end_day: Floats
    segment: Ints  # per entry: entries may share one value only within a segment (a half-cycle)
    low: float
    high: float
    perturbation: float | None  # the `vary` statement's own; None takes the stage's
    correlation: float | None  # days; likewise
    durations: bool = False  # the entries add up to the lifetime, and stretch their well's steps
    group: Ints | None = None  # per entry: those of different groups are uncorrelated


@dataclass(frozen=True, eq=False)
class ControlSpace:
    """The varied controls as logits within ±LOGIT_LIMIT. Fixed and idle ones are not in it."""

    series: tuple[Series, ...]
    start: Floats
    step_days: Floats  # edges of the control steps, from 0 to the lifetime
    switches_move: bool  # half-cycle lengths vary, so switches fall anywhere
    layout: Layout
    cycle_days: Floats | None = None  # the edges of WAG cycles whose half-cycles a design sizes

    def schedule(self, logits: Floats) -> Schedule:
        """The schedule for a vector: within every bound and field limit, and one lifetime long."""
        return self.layout.schedule(logits, self.step_days)

    def deck_schedule(self) -> Schedule:
        """Every well follows the deck, with its valves open."""
        shape = self.layout.settings.shape
        return Schedule(
            days=self.step_days,
            mode=np.full(shape[:2], FOLLOW),
            target=np.zeros(shape[:2]),
            injects_gas=np.zeros(shape[:2], dtype=np.bool_),
            valves=np.ones((*shape[:2], shape[2] - 1)),
        )
