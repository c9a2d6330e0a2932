"""The Plan of a study that may start from a stored run. Importing this is quick."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from wagopt.compiler.plan import Plan
    from wagopt.runtime.origin import Origin
    from wagopt.runtime.tracking.store import Store


def compile_origin(
    origin: Origin, open_store: Callable[[], Store], optimizing: bool = True
) -> Plan:
    """The store is opened only for a warm start from one of its runs."""
    from wagopt.dsl.study.controls import Run

    study = origin.read()
    source = study.controls.warm_start
    if not isinstance(source, Run):
        return origin.compile(study, optimizing=optimizing)
    from wagopt.runtime.stored.warm_start import copy_controls

    start = copy_controls(open_store(), source)
    plan = origin.compile(study, start, optimizing)
    return replace(plan, sources={**plan.sources, start: start.stem})
