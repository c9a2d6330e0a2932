"""Where a Plan comes from. Importing this loads neither the language nor the compiler."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from wagopt.compiler import compile_study
from wagopt.compiler.run import REVISION
from wagopt.dsl import read_study
from wagopt.dsl.choices import SimulatorName

if TYPE_CHECKING:
    from wagopt.compiler.plan import Plan
    from wagopt.dsl.study import Study


@dataclass(frozen=True)
class Origin:
    """A study, and what the command line changes in it."""

    study: Path
    overrides: Mapping[str, str] = field(default_factory=dict)
    variant: str | None = None
    simulator: SimulatorName | None = None
    revision: int = REVISION  # of the rules, which a stored run or sweep keeps
    schedule_only: bool = False  # as in `compile_study`

    def read(self, texts: Mapping[Path, str] | None = None) -> Study:
        return read_study(self.study, overrides=self.overrides, variant=self.variant, texts=texts)

    def compile(self, study: Study, start: Path | None = None, optimizing: bool = True) -> Plan:
        return compile_study(
            study,
            simulator=self.simulator,
            start=start,
            optimizing=optimizing,
            revision=self.revision,
            schedule_only=self.schedule_only,
        )
