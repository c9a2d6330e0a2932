"""How the entries of the control vector become periods, targets and valve settings."""

from dataclasses import dataclass

import numpy as np

from wagopt.compiler.arrays import Flags, Floats, Ints
from wagopt.compiler.plan.schedule import Mode, Schedule

# Days are rounded to about 0.1 s, so that switches which should coincide leave no sliver between.
DAY_DECIMALS = 6


@dataclass(frozen=True, eq=False)
class HalfCycles:
    """The injectors whose switches move. Each one's control steps stretch with its half-cycles."""

    wells: Ints
    entries: Ints  # (wells, half-cycles): into the vector
    low: Floats  # (wells, 1), like `high`: the bounds of one half-cycle's length
    high: Floats

    def lengths(self, logits: Floats, lifetime: float) -> Floats:
        """Shifts each injector's logits together until its lengths add up to the lifetime."""
        own = logits[self.entries]
        total = (lifetime - own.shape[1] * self.low) / (self.high - self.low)  # of the shares
        even = np.log(total / (own.shape[1] - total))
        below, above = even - own.max(1, keepdims=True), even - own.min(1, keepdims=True)
        shift = even - own.mean(1, keepdims=True)
        for _ in range(100):  # Newton's method, which bisects when it would leave the bracket
            shares = sigmoid(own + shift)
            miss = shares.sum(1, keepdims=True) - total
            if abs(miss).max() < 1e-13 * own.shape[1]:
                break
            below, above = np.where(miss < 0, shift, below), np.where(miss > 0, shift, above)
            shift = shift - miss / (shares * (1 - shares)).sum(1, keepdims=True)
            shift = np.where((shift >= below) & (shift <= above), shift, (below + above) / 2)
        return self.low + (self.high - self.low) * shares


@dataclass(frozen=True, eq=False)
class FieldLimit:
    """The most that all injectors together may take of one fluid."""

    mode: Mode
    rate: float
    floor: Floats  # per well: the lower bound of its rate, or its fixed rate

    def share_out(self, mode: Ints, target: Floats) -> None:
        """Cuts, in proportion, what the injectors ask above their floors."""
        takes = mode == self.mode
        asked = np.where(takes, target - self.floor, 0.0)
        demand = asked.sum(1)
        room = np.maximum(self.rate - (takes * self.floor).sum(1), 0.0)
        over = demand > room * (1 + 1e-14)
        # The margin keeps the total under the limit through rounding and changes of unit.
        kept = room[over] / demand[over] * (1 - 1e-13)
        target[over] -= asked[over] * (1 - kept[:, None])


@dataclass(frozen=True, eq=False)
class Layout:
    """Every well's settings in each of its control steps, and where the varied ones go."""

    mode: Ints  # (steps, wells)
    injects_gas: Flags  # (steps, wells)
    settings: Floats  # (steps, wells, 1 + zones): the target, then the valves
    slots: Ints  # into `settings`, flattened: one for each entry before the half-cycles'
    low: Floats  # per slot
    high: Floats
    half_cycles: HalfCycles | None
    limits: tuple[FieldLimit, ...]
    drilled: Floats | None = None  # per well, if any is drilled after day 0

    def switches_move(self, well: int) -> bool:
        return self.half_cycles is not None and well in self.half_cycles.wells

    def schedule(self, logits: Floats, step_days: Floats) -> Schedule:
        settings = self.settings.copy()
        shares = sigmoid(logits[: self.slots.size])
        settings.reshape(-1)[self.slots] = self.low + (self.high - self.low) * shares
        days, mode, injects_gas = step_days, self.mode, self.injects_gas
        if self.half_cycles is not None:
            days, step = self._periods(self.half_cycles, logits, step_days)
            at = step * mode.shape[1] + np.arange(mode.shape[1])
            mode, injects_gas = mode.take(at), injects_gas.take(at)
            settings = settings.reshape(-1, settings.shape[2]).take(at, axis=0)
        flowing = mode
        if self.drilled is not None:
            before, days = days, np.union1d(days, self.drilled)
            period = before.searchsorted(days[:-1], side="right") - 1
            mode, injects_gas, settings = mode[period], injects_gas[period], settings[period]
            flowing = np.where(days[:-1, None] < self.drilled, int(Mode.BHP), mode)
        target = np.where(flowing == mode, settings[:, :, 0], 0.0)  # no rate before it is drilled
        for limit in self.limits:
            limit.share_out(flowing, target)
        return Schedule(days, mode, target, injects_gas, settings[:, :, 1:].copy())

    def _periods(
        self, half_cycles: HalfCycles, logits: Floats, step_days: Floats
    ) -> tuple[Floats, Ints]:
        """The edges of all wells' steps together, and the step that each well is in between."""
        lengths = half_cycles.lengths(logits, step_days[-1])
        edges = stretched_steps(lengths.cumsum(1), step_days)
        days = np.union1d(step_days, edges)
        step = np.empty((days.size - 1, self.mode.shape[1]), dtype=np.int64)
        step[:] = step_days.searchsorted(days[:-1], side="right")[:, None] - 1
        for well, own in zip(half_cycles.wells, edges, strict=True):
            step[:, well] = own.searchsorted(days[:-1], side="right") - 1
        return days, step


def stretched_steps(half_cycle_ends: Floats, step_days: Floats) -> Floats:
    """Edges of control steps that part each half-cycle evenly: a row for each row of ends."""
    wells, half_cycles = half_cycle_ends.shape
    ends = half_cycle_ends.round(DAY_DECIMALS)
    starts = np.concatenate([np.zeros((wells, 1)), ends[:, :-1]], axis=1)
    parts = max(1, (step_days.size - 1) // half_cycles)
    edges = starts[:, :, None] + (ends - starts)[:, :, None] * (np.arange(parts) / parts)
    inner = np.minimum(edges.reshape(wells, -1).round(DAY_DECIMALS), step_days[-1])
    return np.concatenate([inner, np.full((wells, 1), step_days[-1])], axis=1)


def sigmoid(logits: Floats) -> Floats:
    shares: Floats = 1 / (1 + np.exp(-logits))
    return shares
