"""What a sweep will try and how it ranks the trials, checked before anything is simulated."""

from __future__ import annotations

import json
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from hashlib import sha256
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from wagopt.compiler.plan.stages import Measure, Stage
from wagopt.dsl.diagnostics import Diagnostic, Place, StudyError
from wagopt.dsl.study.sweep import VARIANT, Choices, SweepBlock, SweepRange
from wagopt.dsl.units import System
from wagopt.runtime.origin import Origin
from wagopt.runtime.stored.compiling import compile_origin
from wagopt.runtime.sweep.result import label_of
from wagopt.runtime.sweep.scoring import CompiledPoint, choose_score, traded_stages

if TYPE_CHECKING:
    from wagopt.runtime.tracking.store import Store

Point = dict[str, str]

_MOST_CORNERS = 256


@dataclass(frozen=True)
class Design:
    """A sweep, ready to run."""

    origin: Origin
    name: str
    title: str
    units: System
    axes: tuple[Choices | SweepRange, ...]
    grid: tuple[Point, ...]  # empty if an axis is a range
    trials: int
    repeats: int
    prune: bool
    score: Measure
    maximize: bool
    traded: tuple[Stage, Stage] | None  # where `keeping` is swept: the stage kept, and the next
    seed: int
    key: str  # the same for a sweep that would try the same points with the same results
    sources: frozenset[Path]
    warnings: tuple[Diagnostic, ...]


def design_sweep(origin: Origin, open_store: Callable[[], Store]) -> Design:
    """Compiles every point of a grid, or every corner of the ranges."""
    study = origin.read()
    if study.sweep is None:
        help = "add one, such as `sweep { sigma in [0.01, 0.1, 1] }` after `let sigma = 0.1`"
        raise StudyError.at(Place(origin.study), "the study has no `sweep` block", help)
    sweep = study.sweep
    axes = tuple(_pinned(axis, origin) for axis in sweep.axes)
    searched = any(isinstance(axis, SweepRange) for axis in axes)
    points = _corners(axes) if searched else _grid(axes)
    compiled = _compile_points(origin, sweep, points, open_store)
    seed = compiled[0].stages[0].seed
    if sweep.trials and not searched:  # part of a grid is a fair sample of it
        points = [points[index] for index in np.random.default_rng(seed).permutation(len(points))]
    score, maximize = choose_score(sweep, compiled)
    prune = searched and sweep.prune == "on"
    # Without `trials`, so that raising it goes on with the same sweep.
    identity = [study.name, [axis.model_dump() for axis in axes], sweep.repeats, prune, str(score)]
    identity += [maximize, points, [each.hash for each in compiled]]
    identity += [origin.revision] if origin.revision > 1 else []
    identity += sorted({each.command for each in compiled if each.command})
    return Design(
        origin=origin,
        name=study.name,
        title=study.title,
        units=compiled[0].units,
        axes=axes,
        grid=() if searched else tuple(points),
        trials=sweep.trials if searched and sweep.trials else len(points[: sweep.trials]),
        repeats=sweep.repeats,
        prune=prune,
        score=score,
        maximize=maximize,
        traded=traded_stages(compiled),
        seed=seed,
        key=sha256(json.dumps(identity).encode()).hexdigest(),
        sources=frozenset(path for each in compiled for path in each.sources),
        warnings=tuple(dict.fromkeys(warning for each in compiled for warning in each.warnings)),
    )


def origin_at(origin: Origin, point: Point) -> Origin:
    """The study at one point of its sweep."""
    swept = {name.lower() for name in point}
    overrides = {k: v for k, v in origin.overrides.items() if k.lower() not in swept} | point
    variant = overrides.pop(VARIANT, origin.variant)
    return replace(origin, overrides=overrides, variant=variant)


def _pinned(axis: Choices | SweepRange, origin: Origin) -> Choices | SweepRange:
    """`--set` and `--variant` hold an axis at one value."""
    given = {name.lower(): value for name, value in origin.overrides.items()}
    value = origin.variant if axis.name == VARIANT else given.get(axis.name.lower())
    return axis if value is None else Choices(name=axis.name, values=(value,), origins=axis.origins)


def _ends(axis: Choices | SweepRange) -> tuple[str, ...]:
    return axis.values if isinstance(axis, Choices) else (axis.text(axis.low), axis.text(axis.high))


def _grid(axes: Sequence[Choices | SweepRange]) -> list[Point]:
    names = [axis.name for axis in axes]
    return [dict(zip(names, values, strict=True)) for values in product(*map(_ends, axes))]


def _corners(axes: Sequence[Choices | SweepRange]) -> list[Point]:
    """Of too many corners, the first and those that differ from it along one axis."""
    if math.prod(len(_ends(axis)) for axis in axes) <= _MOST_CORNERS:
        return _grid(axes)
    first = {axis.name: _ends(axis)[0] for axis in axes}
    return [first, *({**first, axis.name: end} for axis in axes for end in _ends(axis)[1:])]


def _compile_points(
    origin: Origin, sweep: SweepBlock, points: Sequence[Point], open_store: Callable[[], Store]
) -> list[CompiledPoint]:
    """Reports each mistake once, with the first point that shows it."""
    compiled: list[CompiledPoint] = []
    mistakes: dict[Diagnostic, Diagnostic] = {}
    for point in points:
        there = origin_at(origin, point)
        try:
            study, plan = there.read(), compile_origin(there, open_store)
            compiled.append(CompiledPoint.of(point, study.sweep, study.economics, plan))
        except StudyError as error:
            note = (f"at the point {label_of(point)} of the sweep at", sweep.place())
            for found in error.diagnostics:
                place = replace(found.place, via=(*found.place.via, note))
                mistakes.setdefault(found, replace(found, place=place))
    if mistakes:
        raise StudyError(mistakes.values())
    return compiled
