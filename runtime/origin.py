"""Where a Plan comes from. Importing this loads neither the language nor the compiler."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING

from wagopt.compiler import compile_study
from wagopt.dsl import read_study
from wagopt.dsl.choices import SimulatorName

if TYPE_CHECKING:
    from wagopt.compiler.plan import Plan
    from wagopt.dsl.study import Study
    from wagopt.runtime.tracking.store import Store


@dataclass(frozen=True)
class Origin:
    """A study, and what the command line changes in it."""

    study: Path
    overrides: Mapping[str, str] = field(default_factory=dict)
    variant: str | None = None
    simulator: SimulatorName | None = None

    def read(self, texts: Mapping[Path, str] | None = None) -> Study:
        return read_study(self.study, overrides=self.overrides, variant=self.variant, texts=texts)


def compile_origin(
    origin: Origin, open_store: Callable[[], Store], optimizing: bool = True
) -> Plan:
    """The store is opened only for a warm start from one of its runs."""
    from wagopt.dsl.study.controls import Run

    study = origin.read()
    source = study.controls.warm_start
    if not isinstance(source, Run):
        return compile_study(study, simulator=origin.simulator, optimizing=optimizing)
    from wagopt.runtime.stored.warm_start import copy_controls

    start = copy_controls(open_store(), source)
    plan = compile_study(study, simulator=origin.simulator, start=start, optimizing=optimizing)
    return replace(plan, sources={**plan.sources, start: start.stem})
