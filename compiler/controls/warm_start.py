"""Earlier controls as the start of another study, whatever its steps and process."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from wagopt.compiler.arrays import Floats
from wagopt.compiler.controls.rows import INJECTS_GAS, Row, neighbours
from wagopt.compiler.controls.space import logits_of
from wagopt.compiler.plan.controls import LOGIT_LIMIT, ControlSpace, Series
from wagopt.compiler.plan.layout import stretched_steps
from wagopt.compiler.problems import Problems
from wagopt.dsl.diagnostics import Place, StudyError


def warm_start(
    space: ControlSpace, rows: list[Row], named_at: Place, problems: Problems
) -> ControlSpace:
    """Each step starts at the rows' mean over its days, or at the nearest row if none covers it.

    A control of which the file says nothing keeps its `from` value.
    """
    by_control, by_well = defaultdict(list), defaultdict(list)
    for row in rows:
        by_control[row.well, row.control].append(row)
        by_well[row.well].append(row)
    for before, row in neighbours(rows):
        if row.start > before.end and row.control not in INJECTS_GAS:
            message = f"there is a gap before this row, from day {before.end:g}"
            problems.warn(row.place("start_day"), message, "the nearest row stands in for it")
    start, step_edges, used = space.start.copy(), {}, False
    for series in reversed(space.series):  # half-cycles first: they place an injector's steps
        if series.control == "half_cycle":
            values = _half_cycles(series, by_well[series.well], space, named_at, problems)
            if values is not None:
                step_edges[series.well] = stretched_steps(values.cumsum()[None], space.step_days)[0]
        else:
            edges = step_edges.get(series.well, space.step_days)
            steps = space.step_days.searchsorted(series.start_day)
            values = _averages(
                by_control[series.well, series.control], edges[steps], edges[steps + 1]
            )
        if values is None:
            continue
        used = True
        slack = 1e-9 * (series.high - series.low)
        if ((values < series.low - slack) | (values > series.high + slack)).any():
            problems.warn(
                named_at,
                f"the warm start has `{series.control.rstrip('0123456789')}` outside this study's "
                "bounds, and starts it at the nearest bound",
            )
        start[series.entries] = _logits(series, values)
    if not used:
        raise StudyError.at(
            named_at, "the warm start has none of the controls that this study varies"
        )
    return replace(space, start=start)


def _logits(series: Series, values: Floats) -> Floats:
    if series.control != "half_cycle":
        return logits_of(values, series.low, series.high)
    # Only differences between these logits count, so centring them keeps the most within the limit.
    logits = logits_of(values, series.low, series.high, limit=2 * LOGIT_LIMIT)
    logits -= (logits.max() + logits.min()) / 2
    return logits.clip(-LOGIT_LIMIT, LOGIT_LIMIT)


def _averages(rows: list[Row], start: Floats, end: Floats) -> Floats | None:
    if not rows:
        return None
    first, last, values = np.array([(row.start, row.end, row.value) for row in rows]).T
    averages = np.empty(start.size)
    for step in range(start.size):
        overlap = np.minimum(last, end[step]) - np.maximum(first, start[step])
        weights = np.maximum(overlap, 0) if overlap.max() > 0 else overlap == overlap.max()
        averages[step] = np.average(values, weights=weights)
    return averages


def _half_cycles(
    series: Series, rows: list[Row], space: ControlSpace, named_at: Place, problems: Problems
) -> Floats | None:
    """The file's lengths, stretched to this lifetime, if it has as many as the study."""
    starts = [row.start for row in rows if row.control == "half_cycle"]
    rates = [row for row in rows if row.control in INJECTS_GAS]
    if not starts:
        starts = [
            row.start
            for n, row in enumerate(rates)
            if n == 0 or row.control != rates[n - 1].control
        ]
    if len(starts) != series.segment.size:
        if starts:
            message = "the warm start has another number of half-cycles, so they start equally long"
            problems.warn(named_at, message)
        return None
    lengths = np.diff([*starts, max(row.end for row in rows)])
    stretched: Floats = lengths * space.step_days[-1] / lengths.sum()
    return stretched
